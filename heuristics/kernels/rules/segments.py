"""A stretch of a route in time, which joins another in constant time (Vidal, Crainic, Gendreau and Prins 2013).

A segment is (duration, lateness, earliest, latest): its least duration with waiting, the time that it would have to
turn back to keep its windows, and the first and last start that achieve both.
"""

from typing import Any

from tidyroute.problem.jit import inlined

Segment = tuple[float, float, float, float]
# Each node keeps the segment from its route's start up to itself, and the one from itself to the end.
SEGMENT_FIELDS = [
    (f"{side}_{name}", "f8") for side in ("head", "tail") for name in ("duration", "late", "first", "last")
]


@inlined
def joined(first: Segment, travel: float, second: Segment) -> Segment:
    duration, lateness, earliest, latest = first
    offset = duration - lateness + travel
    waiting = max(second[2] - offset - latest, 0.0)
    late = max(earliest + offset - second[3], 0.0)
    return (
        duration + travel + waiting + second[0],
        lateness + late + second[1],
        max(second[2] - offset, earliest) - waiting,
        min(second[3] - offset, latest) + late,
    )


@inlined
def at_stop(stop: Any) -> Segment:
    return stop.service, 0.0, stop.opens, stop.closes


@inlined
def at_depot(kind: Any) -> Segment:
    return 0.0, 0.0, kind.opens, kind.closes


@inlined
def overtime(route: Segment, kind: Any) -> float:
    """By how much a whole route breaks its windows, its shift and its longest duration."""
    return route[1] + max(route[0] - route[1] - kind.max_duration, 0.0)


@inlined
def head_of(node: Any) -> Segment:
    return node.head_duration, node.head_late, node.head_first, node.head_last


@inlined
def tail_of(node: Any) -> Segment:
    return node.tail_duration, node.tail_late, node.tail_first, node.tail_last


@inlined
def set_head(node: Any, segment: Segment) -> None:
    node.head_duration, node.head_late, node.head_first, node.head_last = segment


@inlined
def set_tail(node: Any, segment: Segment) -> None:
    node.tail_duration, node.tail_late, node.tail_first, node.tail_last = segment
