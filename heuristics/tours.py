"""Plans between kernel calls: tours, and members of a population.

A *tour* is a plan in one int32 array. Each route is followed by its kind of vehicle, negated: 0 for equal vehicles.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from tidyroute.heuristics.kernels.data import Data
from tidyroute.heuristics.kernels.state import State, load_tour
from tidyroute.heuristics.request import Draft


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


def tour_of(routes: Iterable[Sequence[int] | np.ndarray], kinds: Iterable[int] | None = None) -> np.ndarray:
    pairs = zip(routes, repeat(0) if kinds is None else kinds)
    return np.concatenate([[], *(part for route, kind in pairs for part in (route, [-kind]))]).astype(np.int32)


def routes_of(tour: np.ndarray) -> list[np.ndarray]:
    return [piece[:-1] for piece in pieces_of(tour)]


def pieces_of(tour: np.ndarray) -> list[np.ndarray]:
    """Each route as a tour of its own."""
    ends = (np.flatnonzero(tour <= 0) + 1).tolist()
    return [tour[start:end] for start, end in zip([0, *ends], ends)]


def route_count(tour: np.ndarray) -> int:
    """Empty routes included."""
    return int((tour <= 0).sum())


def without_empty_routes(tour: np.ndarray) -> np.ndarray:
    return tour[(tour > 0) | (np.append(0, tour[:-1]) > 0)]


def with_route_count(tour: np.ndarray, count: int) -> np.ndarray:
    """The tour with empty routes added."""
    return np.append(tour, np.zeros(count - route_count(tour), np.int32))


def draft_of(tour: np.ndarray) -> Draft:
    tour = without_empty_routes(tour)
    return Draft([route.tolist() for route in routes_of(tour)], (-tour[tour <= 0]).tolist())


def route_numbers(tour: np.ndarray) -> np.ndarray:
    """For each entry of a tour, the route that it belongs to or ends."""
    ends = tour <= 0
    return np.cumsum(ends) - ends
