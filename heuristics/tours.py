"""Plans between kernel calls: tours, and members of a population."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tidyroute.heuristics.kernels.data import Data
from tidyroute.heuristics.kernels.state import State, load_tour


@dataclass(eq=False)
class Member:
    tour: np.ndarray
    cost: float
    value: float
    excess: float  # by how much it breaks the rules
    attempts: int = 0  # searches so far for the next tidier plan


def measured(data: Data, state: State, tour: np.ndarray) -> Member:
    """A member whose numbers are computed afresh. `state` is left holding the tour."""
    value = load_tour(data, state, tour, not data.tracker.by_limit, math.inf, True)
    totals = state.totals[0]
    return Member(tour.copy(), float(totals["cost"]), value, float(totals["excess"]))


def tour_of(routes: Iterable[Sequence[int] | np.ndarray]) -> np.ndarray:
    return np.concatenate([part for route in routes for part in (route, [0])]).astype(np.int32)


def routes_of(tour: np.ndarray) -> list[np.ndarray]:
    ends = np.flatnonzero(tour == 0).tolist()
    return [tour[start + 1 : end] for start, end in zip([-1, *ends], ends)]


def route_numbers(tour: np.ndarray) -> np.ndarray:
    """For each entry of a tour, the route that it belongs to or ends."""
    ends = tour == 0
    return np.cumsum(ends) - ends
