"""How plans are held between calls of the kernels.

A *tour* is a giant tour with delimiters, in one int32 array. Each route is followed by the index of its vehicle type,
negated. So with identical vehicles, the routes (1, 2) and (3,) are the tour [1, 2, 0, 3, 0]. A tour
omits the customers who are left out. A customer before whom the vehicle reloads has `RELOAD_BIT` set.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import repeat

import numpy as np

from tidyroute.heuristics.kernels.data import Data
from tidyroute.heuristics.kernels.records import RELOAD_BIT, State, customers_of
from tidyroute.heuristics.kernels.state import load_tour
from tidyroute.heuristics.request import Draft


@dataclass(eq=False)
class Individual:
    """A plan in a population or an archive, with its objectives."""

    tour: np.ndarray
    cost: float
    value: float
    excess: float  # by how much it breaks the rules
    attempts: int = 0  # searches so far for the next tidier plan

    def by_cost(self) -> tuple[float, float]:
        """A key that sorts feasible plans first, and then cheap ones."""
        return self.excess, self.cost

    @cached_property
    def routes(self) -> dict[bytes, None]:
        """Each route that has stops, as the bytes of its part of the tour. A dict is a set that keeps its order."""
        return dict.fromkeys(piece.tobytes() for piece in pieces_of(self.tour) if len(piece) > 1)


def measured(data: Data, state: State, tour: np.ndarray) -> Individual:
    """The individual of a tour, with its objectives computed afresh. `state` is left holding the tour."""
    tour = tour[: np.flatnonzero(tour <= 0)[: len(state.routes)][-1] + 1] if data.service.may_leave_out else tour
    data.drivers.assign_drivers(state, tour)
    value = load_tour(data, state, tour, not data.tracker.is_maximum, math.inf, True)
    if data.service.may_leave_out:
        value += data.service.mark_left_out(data, state, omitted(data.n, tour))
    data.tracker.check(state)
    totals = state.totals[0]
    return Individual(tour.copy(), float(totals["cost"]), value, float(totals["excess"]))


def points_of(data: Data, members: Iterable[Individual]) -> list[tuple[float, float]]:
    """The cost and the criterion of each, as the user knows them."""
    return [(member.cost, member.value - data.tracker.offset) for member in members]


def tour_of(
    routes: Iterable[Sequence[int] | np.ndarray], types: Iterable[int] | None = None, reloads: Sequence[int] = ()
) -> np.ndarray:
    pairs = zip(routes, repeat(0) if types is None else types)
    parts = (part for route, type_index in pairs for part in (route, [-type_index]))
    tour = np.concatenate([[], *parts]).astype(np.int32)
    tour[np.isin(tour, reloads)] |= RELOAD_BIT
    return tour


def routes_of(tour: np.ndarray) -> list[np.ndarray]:
    return [customers_of(piece[:-1]) for piece in pieces_of(tour)]


def pieces_of(tour: np.ndarray) -> list[np.ndarray]:
    """Each route as a tour of its own."""
    ends = (np.flatnonzero(tour <= 0) + 1).tolist()
    return [tour[start:end] for start, end in zip([0, *ends], ends)]


def route_count(tour: np.ndarray) -> int:
    """The number of routes, with the empty ones."""
    return int((tour <= 0).sum())


def without_empty_routes(tour: np.ndarray) -> np.ndarray:
    return tour[(tour > 0) | (np.append(0, tour[:-1]) > 0)]


def with_route_count(tour: np.ndarray, count: int) -> np.ndarray:
    """The tour with empty routes added."""
    return np.append(tour, np.zeros(count - route_count(tour), np.int32))


def draft_of(tour: np.ndarray) -> Draft:
    tour = without_empty_routes(tour)
    reloads = customers_of(tour[tour >= RELOAD_BIT]).tolist()
    numbers = _numbers_up_to(int(customers_of(tour).max(initial=0)))
    return Draft([numbers[route].tolist() for route in routes_of(tour)], (-tour[tour <= 0]).tolist(), reloads)


@lru_cache(maxsize=1)
def _numbers_up_to(last: int) -> np.ndarray:
    """Python's ints take 32 bytes each, so the plans of a front share them."""
    return np.arange(last + 1).astype(object)


def omitted(n: int, tour: np.ndarray) -> np.ndarray:
    """The customers that the tour lacks."""
    return np.flatnonzero(np.bincount(customers_of(tour), minlength=n + 1)[1:] == 0) + 1


def without(tour: np.ndarray, stops: Sequence[int] | np.ndarray) -> np.ndarray:
    """The others stay in their trips."""
    customers, trips = customers_of(tour), np.cumsum(tour >= RELOAD_BIT)
    is_kept = ~np.isin(customers, stops) | (tour <= 0)
    reloads = np.diff(trips[is_kept], prepend=0) > 0
    return np.where(tour[is_kept] > 0, customers[is_kept] | RELOAD_BIT * reloads, tour[is_kept]).astype(np.int32)


def route_numbers(tour: np.ndarray) -> np.ndarray:
    """For each entry of a tour, the route that it belongs to or ends."""
    ends = tour <= 0
    return np.cumsum(ends) - ends
