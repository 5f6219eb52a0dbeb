"""What a search is given, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import Routes


@dataclass(frozen=True)
class SearchRequest:
    seed: int = 0
    generations: int | None = None  # without a count the search runs until the budget is spent
    workers: int = 1
    max_extra_cost: float | None = None
    starts: Sequence[Routes] = ()  # feasible plans with the required number of routes


@dataclass(frozen=True)
class SearchResult:
    plans: list[Routes]  # feasible and mutually non-dominated; empty if nothing feasible was found
    vehicles: int
    generations: int


def tiny_like(instance: Instance) -> Instance:
    """Something to search while the kernels for `instance` compile."""
    tiny = Instance(coordinates=np.array([[0, 0], [1, 2], [3, 1], [2, 4]]), demands=np.array([0, 1, 1, 1]), capacity=2)
    return replace(tiny, coordinates=None, costs=tiny.matrix(tiny.cost)) if instance.coordinates is None else tiny
