"""How each criterion follows a change of route. A new criterion needs a case in these functions and nowhere else.

A route's `pairs` field sums a weight over its pairs. For `dmin` that weight marks the pairs wider than a limit,
because the maximum itself gives a search no slope. For `mssc` the field holds the route's sum of squares.
"""

from typing import Any

import numpy as np

from tidyroute.heuristics.data import DMIN, MSC, MSSC, MSSC_BY_PAIRS, Data, dissimilarity
from tidyroute.problem.jit import helper, inlined


@inlined
def route_value(data: Data, pairs: float, size: int) -> float:
    if size < 2:
        return 0.0
    return pairs / size if data.kind == MSSC_BY_PAIRS else pairs


@inlined
def added_pairs(data: Data, nodes: np.ndarray, route: Any, stop: int, width_limit: float) -> float:
    """What `pairs` gains when `stop` joins a route that it is not on."""
    if route.size == 0:
        return 0.0
    if data.kind == MSSC:
        dx = data.xy[stop, 0] - data.xy[0, 0] - route.sum_x / route.size
        dy = data.xy[stop, 1] - data.xy[0, 1] - route.sum_y / route.size
        return (dx * dx + dy * dy) * route.size / (route.size + 1)
    total = 0.0
    other = nodes[route.depot].succ
    while other <= data.n:
        d = dissimilarity(data, stop, other)
        if data.kind == MSC:
            total += d
        elif data.kind == DMIN:
            total += d > width_limit
        else:
            total += d * d
        other = nodes[other].succ
    return total


@helper
def diameter(data: Data, nodes: np.ndarray, routes: np.ndarray) -> float:
    """The true value of `dmin`."""
    widest = 0.0
    for route in routes:
        stop = nodes[route.depot].succ
        while stop <= data.n:
            other = nodes[stop].succ
            while other <= data.n:
                widest = max(widest, dissimilarity(data, stop, other))
                other = nodes[other].succ
            stop = nodes[stop].succ
    return widest
