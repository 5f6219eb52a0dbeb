"""Clarke and Wright's savings construction."""

import numpy as np

from tidyroute.heuristics.data import Data, cost
from tidyroute.problem.jit import kernel

ALL_PAIRS_UP_TO = 1000


def savings_tour(data: Data, fewest_routes: int) -> np.ndarray:
    """Merge routes end to end by descending saving, while they fit and more than `fewest_routes` are left.

    With `fewest_routes` 0 the fleet is free, and only merges that save something are made.
    """
    customers = np.arange(1, data.n + 1, dtype=np.uint32)
    partners = np.tile(customers, (data.n, 1)) if data.n <= ALL_PAIRS_UP_TO else data.neighbours[1:]
    pairs = np.column_stack([np.repeat(customers, partners.shape[1]), partners.ravel()])
    savings = _savings(data, pairs)
    order = np.argsort(-savings, kind="stable")
    return _merge(data, pairs[order if fewest_routes else order[savings[order] >= 0]], fewest_routes)


@kernel
def _savings(data: Data, pairs: np.ndarray) -> np.ndarray:
    savings = np.empty(len(pairs))
    for index in range(len(pairs)):
        i, j = pairs[index, 0], pairs[index, 1]
        savings[index] = cost(data, i, 0) + cost(data, 0, j) - cost(data, i, j)
    return savings


@kernel
def _merge(data: Data, pairs: np.ndarray, fewest_routes: int) -> np.ndarray:
    links = np.zeros((data.n + 1, 2), np.int64)  # the two sides of a stop; without symmetry, before and after
    far_end, load, routes = np.arange(data.n + 1), data.demand.copy(), data.n
    for index in range(len(pairs)):
        i, j = int(pairs[index, 0]), int(pairs[index, 1])
        side_i = 0 if data.symmetric and links[i, 1] else 1
        side_j = 1 if data.symmetric and links[j, 0] else 0
        if i == j or links[i, side_i] or links[j, side_j] or far_end[i] == j or load[i] + load[j] > data.capacity:
            continue
        if routes <= fewest_routes:
            break
        links[i, side_i], links[j, side_j] = j, i
        start, end = far_end[i], far_end[j]
        far_end[start], far_end[end] = end, start
        load[start] = load[end] = load[i] + load[j]
        routes -= 1
    tour, done, length = np.zeros(data.n + routes, np.int32), np.zeros(data.n + 1, np.bool_), 0
    for start in range(1, data.n + 1):
        if done[start] or (links[start, 0] and (links[start, 1] or not data.symmetric)):
            continue
        before, stop = 0, start
        while stop:
            tour[length], done[stop] = stop, True
            length += 1
            before, stop = stop, links[stop, 0] + links[stop, 1] - before
        length += 1
    return tour
