"""The routes that the search has seen, by customer set."""

from typing import NamedTuple

import numpy as np

from tidyroute.heuristics.data import Data, cost
from tidyroute.heuristics.random import scrambled
from tidyroute.heuristics.tracking import value_of_stops
from tidyroute.problem.jit import hot_kernel

TABLE_SIZE = 2**16
LONGEST_ROUTE = 32


class RoutePool(NamedTuple):
    """A hash table in which the newer route wins a collision. Good routes recur, so they come back."""

    keys: np.ndarray
    costs: np.ndarray
    values: np.ndarray
    sizes: np.ndarray  # 0 marks a free slot
    stops: np.ndarray  # (TABLE_SIZE, LONGEST_ROUTE)


def new_pool() -> RoutePool:
    keys, sizes = np.zeros(TABLE_SIZE, np.uint64), np.zeros(TABLE_SIZE, np.int32)
    stops = np.zeros((TABLE_SIZE, LONGEST_ROUTE), np.int32)
    return RoutePool(keys, np.zeros(TABLE_SIZE), np.zeros(TABLE_SIZE), sizes, stops)


@hot_kernel
def collect(data: Data, pool: RoutePool, tours: np.ndarray) -> None:
    """Take in every route of `tours` that fits, also from plans that are overloaded elsewhere."""
    for tour in tours:
        key, route_cost, load, start, before = np.uint64(0), 0.0, 0, 0, 0
        for end, stop in enumerate(tour):
            route_cost += cost(data, before, stop)
            load, before = load + data.demand[stop], stop
            if stop:
                key ^= scrambled(np.uint64(stop))
                continue
            slot, size = key % np.uint64(TABLE_SIZE), end - start
            fits = 0 < size <= LONGEST_ROUTE and load <= data.capacity
            if fits and (pool.keys[slot] != key or route_cost < pool.costs[slot]):
                pool.keys[slot], pool.costs[slot], pool.sizes[slot] = key, route_cost, size
                pool.values[slot] = value_of_stops(data, tour[start:end])
                for position in range(size):
                    pool.stops[slot, position] = tour[start + position]
            key, route_cost, load, start = np.uint64(0), 0.0, 0, end + 1


@hot_kernel
def subtract_duals(pool: RoutePool, duals: np.ndarray, prices: np.ndarray) -> None:
    """Turn `prices` into reduced costs. `duals[0]` is that of the fleet, the others those of the customers."""
    for slot in range(TABLE_SIZE):
        prices[slot] -= duals[0]
        for position in range(pool.sizes[slot]):
            prices[slot] -= duals[pool.stops[slot, position]]
