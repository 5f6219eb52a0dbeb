"""Checks and scores a plan from anywhere."""

from dataclasses import dataclass

from tidyroute.analysis.metrics import Metrics, visual_metrics
from tidyroute.files.plans.reading import PlanSource, read_plan
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import plan_faults, route_load, routes_cost


@dataclass(frozen=True)
class Evaluation:
    routes: list[list[int]]
    faults: list[str]  # empty if the plan is feasible
    cost: float
    stated_cost: float | None  # what a `.sol` file claims
    values: dict[str, float]  # by criterion
    metrics: Metrics
    loads: list[float]

    @property
    def feasible(self) -> bool:
        return not self.faults


def evaluate(
    instance: Instance,
    plan: PlanSource,
    *,
    vehicles: int | None = None,
    convention: str = "text",
    route_column: str | None = None,
) -> Evaluation:
    """Score routes, a `.sol` file or a stop list with a route column. K defaults to the instance's, if it has one."""
    solution = read_plan(plan, instance, route_column)
    routes = solution.routes
    if not routes:
        raise InputError("the plan has no routes")
    return Evaluation(
        routes=routes,
        faults=plan_faults(instance, routes, instance.vehicles if vehicles is None else vehicles),
        cost=routes_cost(instance, routes),
        stated_cost=solution.stated_cost,
        values={name: criterion.value(instance, routes) for name, criterion in CRITERIA.items()},
        metrics=visual_metrics(instance, routes, convention),
        loads=[route_load(instance, route) for route in routes],
    )
