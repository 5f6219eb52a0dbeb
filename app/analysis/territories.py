"""Numbers routes so that route k is the same territory in every plan of a front."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import Plan


def aligned(instance: Instance, plans: Sequence[Plan]) -> tuple[Plan, ...]:
    """The first plan's routes go round the depot, and each later plan's follow those that they overlap most."""
    from scipy.optimize import linear_sum_assignment

    first = plans[0]
    if instance.coordinates is not None:
        offsets = instance.coordinates - instance.coordinates[0]
        by_angle = sorted(first.routes, key=lambda route: np.arctan2(*offsets[list(route)].mean(axis=0)[::-1]))
        first = replace(first, routes=tuple(by_angle))
    result, fleet = [first], len(first.routes)
    for plan in plans[1:]:
        overlap, numbers = np.zeros((fleet, fleet), np.float32), _route_numbers(plan)
        # The cheapest plan counts most, since every other one is shown beside it.
        for other, weight in ((first, 1.0), (result[-1], 0.3)):
            np.add.at(overlap, (_route_numbers(other), numbers), weight)
        order = linear_sum_assignment(overlap, maximize=True)[1]
        result.append(replace(plan, routes=tuple(plan.routes[index] for index in order)))
    return tuple(result)


def _route_numbers(plan: Plan) -> np.ndarray:
    numbers = np.repeat(np.arange(len(plan.routes)), [len(route) for route in plan.routes])
    return numbers[np.argsort(np.concatenate(plan.routes))]
