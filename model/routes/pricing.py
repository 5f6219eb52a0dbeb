"""The walk for one kind of vehicle, in the terms of the master."""

import math
from functools import lru_cache

import numpy as np

from tidyroute.model.routes import settings
from tidyroute.model.routes.columns import Prices, customers_in
from tidyroute.model.routes.sets import new_sets
from tidyroute.model.routes.tours import best_tour, new_tours, relaxed_tours, with_one_table
from tidyroute.model.routes.walk import walk
from tidyroute.problem.problem import Problem


class Pricer:
    """An arc above `dearest_arc` counts as that much, so that it cannot drown the others in rounding."""

    def __init__(self, problem: Problem, kind: int, halt: np.ndarray, dearest_arc: float, memory: int) -> None:
        self._problem, self._kind = problem, kind
        self._costs = np.minimum(problem.costs_by_kind[kind], dearest_arc)
        shifted, self._constant = _with_even_depot(problem, kind, self._costs)
        self._sets = new_sets(problem, kind)
        self.tours = with_one_table(new_tours(problem, kind, shifted, halt), problem, memory)
        self._relaxed = relaxed_tours(self.tours)
        self.tour_of = lru_cache(maxsize=settings.MOST_TOURS_CACHED)(self._tour_of)

    def price(
        self, prices: Prices, weights: np.ndarray, epsilon: float, threshold: float, effort: int, found: np.ndarray
    ) -> tuple[int, bool]:
        """As `walk`, with these weights of pairs."""
        duals = prices.duals.copy()
        duals[0] += prices.kind_duals[self._kind] - prices.cost_weight * self._constant
        sets, prices = self._sets._replace(weights=weights), prices._replace(duals=duals)
        count, complete = walk(sets, self.tours, self._relaxed, prices, epsilon, threshold, effort, found)
        found["cost"][:count] += self._constant
        found["kind"][:count] = self._kind
        return count, complete

    def column(self, mask: int) -> tuple[int, float, float, int] | None:
        if (tour := self.tour_of(mask)) is None:
            return None
        return mask, math.fsum(self._costs[[0, *tour], [*tour, 0]]), self._problem.value([tour]), self._kind

    def _tour_of(self, mask: int) -> tuple[int, ...] | None:
        """None if the set has no feasible tour, or the budget ran out before one was found."""
        stops = np.array(customers_in(mask))
        if best_tour(self.tours, stops, math.inf) == math.inf:
            return None
        order = tuple(self.tours.order[: len(stops)].tolist())
        return order if sorted(order) == stops.tolist() else None


def _with_even_depot(problem: Problem, kind: int, costs: np.ndarray) -> tuple[np.ndarray, float]:
    """Costs that differ from the true ones by a constant for each route, which is returned too.

    The bounds take the cheaper of an arc's two directions, and allow shortcuts through the depot. A fixed cost on the
    way out, or a way back that is free or leads elsewhere, would leave them with nothing.
    """
    vehicle, shifted = problem.instance.garage.kinds[kind], costs.copy()
    fixed = min(vehicle.fixed_cost, float(costs[0, 1:].min()))
    toll = float(costs[1:, 1:].max()) if vehicle.open_route or vehicle.end != vehicle.depot else 0.0
    shifted[0, 1:] += toll - fixed
    shifted[1:, 0] += toll
    return shifted, fixed - 2 * toll
