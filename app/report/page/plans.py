"""The plans in the page's data."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tidyroute.analysis.continuity import moves_from
from tidyroute.analysis.metrics import Metrics, crossings, visual_metrics
from tidyroute.files.front_json import arcs_used
from tidyroute.files.instance_json import Json, plain
from tidyroute.files.plans.solution import cost_text
from tidyroute.files.plans.visits import route_rows, shows_vehicles
from tidyroute.problem.front import FrontData
from tidyroute.problem.plan import Plan
from tidyroute.problem.route import Route, numbered_routes, vehicle_numbers
from tidyroute.problem.timetable import Timetable, drivers_margin, timetables
from tidyroute.report.colours import Colouring
from tidyroute.report.geometry import positions, start_spot
from tidyroute.report.scene import Scene
from tidyroute.report.text.facts import Facts
from tidyroute.report.text.plain_words import PlainWords
from tidyroute.report.text.wording import highlights


class PagePlans:
    """Each plan as the page holds it. Neighbours on a front share most of their routes, and so most of the work."""

    def __init__(self, front: FrontData, words: PlainWords) -> None:
        self._front, self._instance, self._words = front, front.instance, words
        self.scene = Scene(front.instance, arcs_used(front))
        self._colouring = Colouring(positions(front.instance), front.instance.n)
        self._margin = drivers_margin(front.instance)
        # Timetables are large, so only those of about the last two plans are kept.
        self._table_of = lru_cache(2 * len(front.cheapest.routes))(self._timetable)
        self.reasons: dict[tuple[str, str], int] = {}  # why a stop is unserved and what would serve it, numbered
        self.itineraries: dict[tuple, int] = {}  # a route's end and its steps, numbered
        if words.earlier is not None:
            self._colouring.of(words.earlier)

    def _timetable(self, route: Route) -> Timetable:
        return timetables(self._instance, [route], self._margin)[0]

    def _tables(self, plan: Plan) -> list[Timetable]:
        return list(map(self._table_of, numbered_routes(self._instance, plan.vehicle_routes)))

    def _itinerary_numbers(self, plan: Plan) -> list[int] | None:
        """None where the page can work out the times from the departures alone."""
        if self._instance.travels_alike and not self._instance.schedule_rules:
            return None
        numbers = []
        for table in self._tables(plan):
            steps = tuple((step.kind, step.node, step.arrival, step.start, step.departure) for step in table.steps)
            numbers.append(self.itineraries.setdefault((table.end, steps), len(self.itineraries)))
        return numbers

    def of_front(self, metrics: Sequence[Metrics]) -> list[Json]:
        words, technical_names, names = self._words, highlights(self._front), self._words.names()
        return [
            {
                **self._choice(plan, metrics[index], words.facts[index]),
                "proven": plan.proven,
                "name": names.get(index, ""),
                "technicalName": technical_names.get(index, ""),
                "headline": words.title(index),
                "detail": words.detail(index),
            }
            for index, plan in enumerate(self._front)
        ]

    def starts(self) -> list[Json]:
        front, words = self._front, self._words
        return [
            {
                **self._drawn(start.plan, metrics, facts),
                "name": start.name,
                "isOfOtherOrders": start.is_of_other_orders,
                "spot": None
                if start.is_of_other_orders
                else dict(zip(("cost", "value", "pulledIn"), start_spot(front, start))),
            }
            for start, metrics, facts in zip(front.starts, words.start_metrics, words.start_facts)
        ]

    def edited(self) -> Json | None:
        if (edited := self._front.edited) is None:
            return None
        metrics = visual_metrics(self._instance, edited.plan.routes, self._front.convention, edited.plan.reloads)
        headline, detail = self._words.edited_words()
        choice = self._choice(edited.plan, metrics, self._words.facts_of(edited.plan))
        faults = "; ".join(edited.faults)
        alert = f"IT BREAKS THE RULES: {faults}. " * bool(faults) + choice["alert"]
        return choice | {"headline": headline, "detail": detail, "faults": faults, "alert": alert}

    def _choice(self, plan: Plan, metrics: Metrics, facts: Facts) -> Json:
        """A plan that can be chosen and downloaded."""
        instance, words, tables = self._instance, self._words, self._tables(plan)
        workloads = words.workloads.of(plan) if self._front.from_plan else []
        return {
            **self._drawn(plan, metrics, facts),
            "routeCosts": [table.cost for table in tables],
            "workloads": [(load.route - 1, words.workloads.time_words(load)) for load in workloads] or None,
            "solCost": cost_text(instance, plan.cost),
            "vehicleRows": route_rows(instance, plan, tables) if shows_vehicles(instance) else None,
            "alert": words.unserved(plan),
            "moves": moves_from(words.earlier, plan) if words.earlier else [],
        }

    def _drawn(self, plan: Plan, metrics: Metrics, facts: Facts) -> Json:
        instance = self._instance
        places = instance.coordinates
        points = np.empty((0, 2)) if places is None else crossings(places, plan.routes, plan.reloads)
        return {
            "cost": plain(plan.cost),
            "value": plain(plan.value),
            "routes": plan.routes,
            "reloads": plan.reloads,
            "itineraries": self._itinerary_numbers(plan),
            "labels": plan.labels,
            "unserved": [
                (stop, self.reasons.setdefault((reason, remedy), len(self.reasons)))
                for stop, reason, remedy in self._words.reasons.of(plan)
            ],
            "drivenBy": vehicle_numbers(instance, plan.vehicle_routes),
            "departures": [table.departure for table in self._tables(plan)] if shows_vehicles(instance) else [],
            "colours": self._colouring.of(plan),
            "metrics": metrics,
            "figures": [[name, round(amount, 3), text] for name, amount, text in self._words.figures(facts)],
            "crossings": self.scene.from_plane(points).tolist() if len(points) else [],
        }
