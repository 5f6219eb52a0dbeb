"""`mssc` in the search: by the route's centroid where d is the straight line, and otherwise by pairs."""

from typing import Any

import numpy as np

from tidyroute.heuristics.kernels.trackers.tracker import Tracker
from tidyroute.problem.instance import Instance


class Centroid(Tracker):
    """`pairs` holds the route's sum of squares. Positions are measured from the depot, to keep their sums small."""

    def gain(self, data: Any, nodes: np.ndarray, route: Any, stop: int, limit: float) -> float:
        """Welford's update."""
        if route.size == 0:
            return 0.0
        dx = data.xy[stop, 0] - data.xy[0, 0] - route.sum_x / route.size
        dy = data.xy[stop, 1] - data.xy[0, 1] - route.sum_y / route.size
        return (dx * dx + dy * dy) * route.size / (route.size + 1)

    def note(self, data: Any, route: Any, stop: int, sign: int) -> None:
        route.sum_x += sign * (data.xy[stop, 0] - data.xy[0, 0])
        route.sum_y += sign * (data.xy[stop, 1] - data.xy[0, 1])


class SquaredPairs(Tracker):
    def pair_weight(self, distance: float, limit: float) -> float:
        return distance * distance

    def route_value(self, pairs: float, size: int) -> float:
        return pairs / size if size > 1 else 0.0


def tracker(instance: Instance) -> Tracker:
    return SquaredPairs() if instance.plane is None else Centroid(constant_time=True)
