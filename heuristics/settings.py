"""What a search is given, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from tidyroute.problem.plan import Routes


@dataclass(frozen=True)
class SearchSettings:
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
