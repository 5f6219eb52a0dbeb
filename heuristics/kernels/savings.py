"""The savings construction of Clarke and Wright (1964)."""

import numpy as np

from tidyroute.heuristics import settings
from tidyroute.heuristics.kernels.data import NEAREST, Data
from tidyroute.problem.jit import hot_kernel


def savings_tour(data: Data, fewest_routes: int) -> np.ndarray:
    """Merge routes end to end by descending saving, while they fit and more than `fewest_routes` are left.

    With `fewest_routes` 0 the fleet is free, and only merges that save something are made.
    """
    pairs, nodes = _pairs(data), np.arange(data.n + 1)
    tails, heads = pairs.T
    savings = _costs(data, nodes, 0)[tails] + _costs(data, 0, nodes)[heads] - _costs(data, tails, heads)
    order = np.argsort(-savings, kind="stable")
    pairs = pairs[order if fewest_routes else order[savings[order] >= 0]]
    links, far_end, load = np.zeros((data.n + 1, 2), np.uint32), np.arange(data.n + 1), data.rules.demand.copy()
    _merge(pairs, links, far_end, load, data.rules.capacity, data.symmetric, data.n - fewest_routes)
    return _followed(links.tolist(), data.symmetric)


def _pairs(data: Data) -> np.ndarray:
    """The links (m, 2) to try. Under symmetry, a link that fails one way would fail the other way too."""
    if data.n > settings.ALL_SAVINGS_UP_TO:
        customers = np.arange(1, data.n + 1, dtype=np.uint32)
        return np.column_stack([np.repeat(customers, data.neighbours.shape[1]), data.neighbours[1:].ravel()])
    every = np.ones((data.n, data.n), bool)
    return 1 + np.argwhere(np.triu(every) if data.symmetric else every).astype(np.uint32, order="C")


def _costs(data: Data, tails: np.ndarray | int, heads: np.ndarray | int) -> np.ndarray:
    if len(data.cost_from):
        return data.cost_from[tails, heads]
    lengths = np.sqrt(((data.xy[tails] - data.xy[heads]) ** 2).sum(axis=1))
    return np.floor(lengths + 0.5) if data.rounding == NEAREST else lengths


@hot_kernel
def _merge(
    pairs: np.ndarray,
    links: np.ndarray,
    far_end: np.ndarray,
    load: np.ndarray,
    capacity: int,
    symmetric: bool,
    most: int,
) -> None:
    """Link at most `most` of the `pairs` (m, 2), in their order.

    `links` (n + 1, 2) gets the two sides of each stop: without symmetry, before and after. `far_end` and `load`
    (n + 1,) are kept true at the ends of each route.
    """
    for index in range(len(pairs)):
        i = pairs[index, 0]
        j = pairs[index, 1]
        side_i = 0 if symmetric and links[i, 1] else 1
        side_j = 1 if symmetric and links[j, 0] else 0
        if i == j or links[i, side_i] or links[j, side_j] or far_end[i] == j or load[i] + load[j] > capacity:
            continue
        if most <= 0:
            break
        links[i, side_i] = j
        links[j, side_j] = i
        start = far_end[i]
        end = far_end[j]
        far_end[start] = end
        far_end[end] = start
        load[start] = load[end] = load[i] + load[j]
        most -= 1


def _followed(links: list[list[int]], symmetric: bool) -> np.ndarray:
    """The tour that the `links` of `_merge` make."""
    tour: list[int] = []
    far_ends = set()
    for start, (one_side, other_side) in enumerate(links):
        if start == 0 or start in far_ends or (one_side and (other_side or not symmetric)):
            continue
        before, stop = 0, start
        while stop:
            tour.append(stop)
            before, stop = stop, sum(links[stop]) - before
        far_ends.add(before)
        tour.append(0)
    return np.array(tour, np.int32)
