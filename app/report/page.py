"""The page to choose a plan on: one HTML file that needs no network."""

from collections.abc import Sequence
from importlib.resources import files

import numpy as np
from jinja2 import Environment
from markupsafe import Markup

from tidyroute.analysis.metrics import Metrics, crossings
from tidyroute.files.atomic import safe_name
from tidyroute.files.front_json import arcs_used
from tidyroute.files.instance_json import plain
from tidyroute.files.plans.exports import csv_line
from tidyroute.files.plans.solution import cost_text, number_offset
from tidyroute.files.plans.visits import details, headings, load_names, shows_vehicles
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.front import FrontData
from tidyroute.problem.plan import Plan, timetables
from tidyroute.report.geometry import positions, start_spot, street_shapes
from tidyroute.report.style import ROUTE_COLOURS
from tidyroute.report.wording import advice, cost_label, highlights, problem_sentence, start_sentence, status_sentence

SCRIPTS = ("map.js", "chart.js", "timetable.js", "timeline.js", "page.js")
GRID = 100_000  # positions are whole numbers up to this, which keeps the page small


def page_html(front: FrontData, metrics: Sequence[Metrics]) -> str:
    assets = {
        kind: (files("tidyroute.report") / "page_assets" / kind).read_text("utf-8")
        for kind in ("page.html", "page.css", *SCRIPTS)
    }
    return (
        Environment(autoescape=True)
        .from_string(assets["page.html"])
        .render(
            front=front,
            status=status_sentence(front),
            rules=problem_sentence(front),
            shows_vehicles=shows_vehicles(front.instance),
            notes=[advice(front), *(start_sentence(front, start) for start in front.starts)],
            data=_data(front, metrics),
            style=Markup(assets["page.css"]),
            script=Markup("\n".join(assets[name] for name in SCRIPTS)),
        )
    )


def _data(front: FrontData, metrics: Sequence[Metrics]) -> dict:
    instance, places, names = front.instance, positions(front.instance), highlights(front)
    low, span = places.min(axis=0), float(np.ptp(places, axis=0).max()) or 1.0

    def on_grid(points: np.ndarray) -> list:
        return np.round((points - low) / span * GRID).astype(int).tolist()

    plans = [
        {
            "cost": plain(plan.cost),
            "value": plain(plan.value),
            "proven": plan.proven,
            "name": names.get(index, ""),
            "routes": plan.routes,
            "drivenBy": plan.driven_by,
            "departures": _departures(front, plan),
            "solCost": cost_text(instance, plan.cost),
            "metrics": measures,
            "crossings": [] if instance.coordinates is None else on_grid(crossings(places, plan.routes)),
        }
        for index, (plan, measures) in enumerate(zip(front, metrics))
    ]
    return {
        "file": safe_name(instance.name),
        "criterion": front.criterion,
        "criterionTitle": CRITERIA[front.criterion].title,
        "costLabel": cost_label(front),
        "vehicles": _vehicles(front),
        "showsVehicles": shows_vehicles(instance),
        "depots": instance.depot_nodes,
        "times": _times(front) if instance.has_timetable else None,
        "solOffset": number_offset(instance),
        "colours": ROUTE_COLOURS,
        "first": front.plans.index(front.recommended),
        "places": on_grid(places),
        "ids": instance.ids,
        "loads": [list(map(plain, demands)) for demands in instance.loads.T],
        "loadNames": load_names(instance) if instance.demands.ndim > 1 else ["load"],
        "streets": {f"{i}-{j}": on_grid(path) for (i, j), path in street_shapes(instance, arcs_used(front)).items()},
        "starts": [
            {"name": start.name + " (off the scale)" * pulled_in, "cost": cost, "value": value}
            for start in front.starts
            for cost, value, pulled_in in [start_spot(front, start)]
        ],
        "plans": plans,
        # Quoted here, so that the page's download and `tidyroute export` give the same file.
        "csvHead": csv_line(headings(instance)),
        "csvIds": [csv_line([name]) for name in instance.ids],
        "csvRest": [csv_line([0, *details(instance, stop)])[1:] for stop in range(instance.n + 1)],
    }


def _vehicles(front: FrontData) -> dict[int, dict]:
    """By number, those that drive in some plan."""
    instance, vehicles = front.instance, {}
    for number in {number for plan in front for number in plan.driven_by or range(1, len(plan.routes) + 1)}:
        vehicle, name = instance.garage.kinds[instance.garage.kind_of(number)], instance.garage.label(number)
        capacity = list(map(plain, vehicle.capacity))
        vehicles[number] = {
            "name": name,
            "csvName": csv_line([name]),
            "capacity": capacity,
            "ends": instance.ends_of(vehicle),
        }
    return vehicles


def _departures(front: FrontData, plan: Plan) -> list[float] | None:
    if not front.instance.has_timetable:
        return None
    return [table.departure for table in timetables(front.instance, plan.routes, plan.driven_by)]


def _times(front: FrontData) -> dict:
    """The page works each timetable out from these and the departures, which keeps it small."""
    instance, arcs = front.instance, arcs_used(front)
    windows = np.tile([0, np.inf], (len(instance.ids), 1)) if instance.windows is None else instance.windows
    return {
        "clock": instance.clock,
        "windows": [[opens, closes if closes < np.inf else None] for opens, closes in windows.tolist()],
        "service": [0] * len(windows) if instance.service is None else instance.service.tolist(),
        "legs": {f"{i}-{j}": leg for (i, j), leg in zip(arcs, instance.travel_time(*np.array(arcs).T).tolist())},
    }
