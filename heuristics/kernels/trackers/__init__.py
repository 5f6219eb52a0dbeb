"""How each criterion follows a change of route."""

from collections.abc import Callable

from tidyroute.heuristics.kernels.trackers import border, dmin, msc, mssc
from tidyroute.heuristics.kernels.trackers.tracker import Tracker
from tidyroute.problem.instance import Instance

TRACKERS: dict[str, Callable[[Instance], Tracker]] = {
    "dmin": dmin.tracker,
    "msc": msc.tracker,
    "mssc": mssc.tracker,
    "border": border.tracker,
}
