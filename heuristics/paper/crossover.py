"""PMX and OX on giant tours, and the split of a giant tour into exactly K routes."""

import numpy as np

from tidyroute.heuristics.data import Data, cost
from tidyroute.problem.jit import kernel


@kernel
def partially_mapped(first: np.ndarray, second: np.ndarray, start: int, end: int) -> np.ndarray:
    """PMX: `first[start:end]` stays in place, and the rest comes from `second` through the segment's mapping."""
    image = np.zeros(len(first) + 1, np.int32)
    for position in range(start, end):
        image[first[position]] = second[position]
    child = first.copy()
    for position in range(len(first)):
        if not start <= position < end:
            stop = second[position]
            while image[stop]:
                stop = image[stop]
            child[position] = stop
    return child


@kernel
def order_crossover(first: np.ndarray, second: np.ndarray, start: int, end: int) -> np.ndarray:
    """OX: `first[start:end]` stays in place, and the rest follows in the cyclic order of `second` from `end`."""
    n, child, kept = len(first), first.copy(), np.zeros(len(first) + 1, np.bool_)
    for stop in first[start:end]:
        kept[stop] = True
    position = end
    for step in range(n):
        stop = second[(end + step) % n]
        if not kept[stop]:
            child[position % n] = stop
            position += 1
    return child


@kernel
def split(data: Data, order: np.ndarray, vehicles: int) -> np.ndarray:
    """Cut a giant tour into exactly `vehicles` routes: least overload first, then least cost."""
    n = len(order)
    overload, costs = np.full(n + 1, np.inf), np.zeros(n + 1)
    cut = np.zeros((vehicles, n + 1), np.int32)
    overload[0] = 0
    for route in range(vehicles):
        next_overload, next_costs = np.full(n + 1, np.inf), np.zeros(n + 1)
        for start in range(route, n):
            if overload[start] == np.inf:
                continue
            load, path, before = 0, 0.0, 0
            for end in range(start + 1, n + 1):
                stop = order[end - 1]
                load, path, before = load + data.demand[stop], path + cost(data, before, stop), stop
                label = overload[start] + max(0, load - data.capacity), costs[start] + path + cost(data, stop, 0)
                if label < (next_overload[end], next_costs[end]):
                    next_overload[end], next_costs[end], cut[route, end] = label[0], label[1], start
                # Routes that each stop at their first overload already reach the end, if the fleet can carry the total.
                if load > 2 * data.capacity:
                    break
        overload, costs = next_overload, next_costs
    tour, end = np.zeros(n + vehicles, np.int32), n
    for route in range(vehicles - 1, -1, -1):
        for position in range(cut[route, end], end):
            tour[position + route] = order[position]
        end = cut[route, end]
    return tour
