"""`border` in the search. A move is priced in time proportional to a stop's neighbours, about six."""

from typing import Any

import numpy as np

from tidyroute.heuristics.kernels.trackers.tracker import Tracker
from tidyroute.problem.criteria.border import neighbours_of
from tidyroute.problem.instance import Instance


class CutEdges(Tracker):
    """`pairs` holds half the edges that leave the route."""

    def gain(self, data: Any, nodes: np.ndarray, route: Any, stop: int, limit: float) -> float:
        starts, neighbours = self.graph
        number = nodes[route.depot].route
        shared = 0
        for index in range(starts[stop], starts[stop + 1]):
            shared += nodes[neighbours[index]].route == number
        return -self.least_gain(stop) - shared

    def least_gain(self, stop: int) -> float:
        starts = self.graph[0]
        return -0.5 * (starts[stop + 1] - starts[stop])

    def route_value(self, pairs: float, size: int) -> float:
        return pairs


def tracker(instance: Instance) -> Tracker:
    graph = neighbours_of(instance)
    return CutEdges(constant_time=True, graph=(graph.indptr.astype(np.int64), graph.indices.astype(np.uint32)))
