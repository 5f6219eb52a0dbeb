"""Plans, and the check that every reported plan passes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import fsum

import numpy as np

from tidyroute.problem.criteria import criterion_named
from tidyroute.problem.instance import Instance

Routes = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Plan:
    """Routes of customers 1..n without the depot, their cost and criterion value, and whether they are proven."""

    routes: tuple[tuple[int, ...], ...]
    cost: float
    value: float
    proven: bool = False

    @property
    def point(self) -> tuple[float, float]:
        return self.cost, self.value


def scored(instance: Instance, criterion: str, routes: Routes) -> Plan:
    """A plan whose numbers are computed from its routes."""
    frozen = tuple(tuple(int(stop) for stop in route) for route in routes)
    return Plan(frozen, routes_cost(instance, frozen), criterion_named(criterion).value(instance, frozen))


def routes_cost(instance: Instance, routes: Routes) -> float:
    walk = np.array([0, *(stop for route in routes for stop in (*route, 0))])
    return fsum(instance.cost(walk[:-1], walk[1:]).tolist())


def route_load(instance: Instance, route: Sequence[int]) -> float:
    return float(f"{fsum(instance.demands[list(route)]):.12g}")


def coverage_faults(instance: Instance, routes: Routes) -> list[str]:
    """Why the routes do not visit each customer exactly once."""
    visits = Counter(stop for route in routes for stop in route)
    customers = range(1, instance.n + 1)
    groups = {
        f"not a customer (1..{instance.n})": [str(stop) for stop in visits if stop not in customers],
        "never visited": [instance.ids[stop] for stop in customers if stop not in visits],
        "visited more than once": [instance.ids[stop] for stop in customers if visits[stop] > 1],
    }
    return [f"{cause}: {listed(stops)}" for cause, stops in groups.items() if stops]


def plan_faults(instance: Instance, routes: Routes, vehicles: int | None) -> list[str]:
    """Every reason why the routes are not a feasible plan; none if they are one."""
    faults = coverage_faults(instance, routes)
    if vehicles is not None and len(routes) != vehicles:
        faults.append(f"{len(routes)} routes where {vehicles} are required")
    demands, capacity = instance.units
    for number, route in enumerate(routes, 1):
        stops = [stop for stop in route if 1 <= stop <= instance.n]
        if not len(route):
            faults.append(f"route {number} is empty")
        elif demands[stops].sum() > capacity:
            load = route_load(instance, stops)
            faults.append(f"route {number} carries {load:.12g}, above the capacity of {instance.capacity:.12g}")
    return faults


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items for a message, and how many more there are."""
    names = [str(item) for item in items]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
