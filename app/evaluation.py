"""Checks and scores a plan from anywhere."""

from dataclasses import dataclass
from typing import Any

from tidyroute.analysis.metrics import Metrics, visual_metrics
from tidyroute.files.plans.reading import PlanSource, read_plan
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import plan_faults, route_count, routes_cost, timetables
from tidyroute.problem.schedule import Timetable, route_loads


@dataclass(frozen=True)
class Evaluation:
    routes: list[list[int]]
    faults: list[str]  # empty if the plan is feasible
    cost: float
    stated_cost: float | None  # what a `.sol` file claims
    values: dict[str, float]  # by criterion
    metrics: Metrics
    loads: list[Any]  # of each route: a number, or one for each kind of load
    driven_by: tuple[int, ...] | None
    timetables: list[Timetable]

    @property
    def feasible(self) -> bool:
        return not self.faults


def evaluate(
    instance: Instance,
    plan: PlanSource,
    *,
    vehicles: int | None = None,
    max_vehicles: int | None = None,
    convention: str = "text",
    route_column: str | None = None,
) -> Evaluation:
    """Score routes, a `.sol` file or a stop list with a route column. K defaults to the instance's, if it has one."""
    solution = read_plan(plan, instance, route_column)
    routes, driven_by = solution.routes, solution.driven_by
    if not routes:
        raise InputError("the plan has no routes")
    count = route_count(instance, vehicles, max_vehicles) or route_count(instance, instance.vehicles, None)
    loads = [route_loads(instance, route) for route in routes]
    return Evaluation(
        routes=routes,
        faults=plan_faults(instance, routes, count, driven_by),
        cost=routes_cost(instance, routes, driven_by),
        stated_cost=solution.stated_cost,
        values={name: each.value(instance, routes) for name, each in CRITERIA.items() if each.applies_to(instance)},
        metrics=visual_metrics(instance, routes, convention),
        loads=[each[0] if len(each) == 1 else each for each in loads],
        driven_by=None if driven_by is None else tuple(driven_by),
        timetables=timetables(instance, routes, driven_by),
    )
