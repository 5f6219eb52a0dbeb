"""`dmin` in the search. A maximum gives no slope, so the pairs that are wider than a limit are counted."""

from typing import Any

from tidyroute.heuristics.kernels.trackers.tracker import Tracker
from tidyroute.problem.instance import Instance


class WidePairs(Tracker):
    def pair_weight(self, distance: float, limit: float) -> float:
        return 1.0 if distance > limit else 0.0

    def true_value(self, data: Any, state: Any) -> float:
        nodes = state.nodes
        widest = 0.0
        for route in state.routes:
            stop = nodes[route.depot].succ
            while stop <= data.n:
                other = nodes[stop].succ
                while other <= data.n:
                    widest = max(widest, data.dissimilarity(stop, other))
                    other = nodes[other].succ
                stop = nodes[stop].succ
        return widest


def tracker(instance: Instance) -> Tracker:
    return WidePairs(by_limit=True)
