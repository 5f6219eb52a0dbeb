"""What the kernels ask of a criterion. A route's field `pairs` is the tracker's running total."""

from typing import Any, NamedTuple

import numpy as np

from tidyroute.problem.jit import with_kernel_methods


@with_kernel_methods
class Tracker(NamedTuple):
    """As it stands, it sums the distances of a route's pairs. A criterion overrides what differs."""

    by_limit: bool = False  # the tracked value counts breaches of a limit on the true one
    constant_time: bool = False  # whether a move is priced without a walk along the route
    graph: Any = ()  # for a criterion of some pairs only: where each stop's partners start, and the partners

    def pair_weight(self, distance: float, limit: float) -> float:
        return distance

    def gain(self, data: Any, nodes: np.ndarray, route: Any, stop: int, limit: float) -> float:
        """What `pairs` gains when `stop` joins a route that it is not on."""
        total = 0.0
        other = nodes[route.depot].succ
        while other <= data.n:
            total += self.pair_weight(data.dissimilarity(stop, other), limit)
            other = nodes[other].succ
        return total

    def least_gain(self, stop: int) -> float:
        """No route's value gains less from `stop`."""
        return 0.0

    def note(self, data: Any, route: Any, stop: int, sign: int) -> None:
        """Count `stop` into (+1) or out of (−1) whatever else `gain` reads from the route."""

    def route_value(self, pairs: float, size: int) -> float:
        return pairs if size > 1 else 0.0

    def true_value(self, data: Any, state: Any) -> float:
        """The criterion of a tracked plan."""
        return max(0.0, state.totals[0].value)
