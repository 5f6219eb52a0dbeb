"""`msc` in the search: the plain sum over pairs."""

from tidyroute.heuristics.kernels.trackers.tracker import Tracker
from tidyroute.problem.instance import Instance


def tracker(instance: Instance) -> Tracker:
    return Tracker()
