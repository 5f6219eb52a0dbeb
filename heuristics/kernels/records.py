"""The records that a plan under change is made of, and the marks by which a trial is kept or undone."""

from typing import Any

import numpy as np

from tidyroute.problem.jit import inlined

UNROUTED = 2**32 - 1
NOWHERE: Any = np.uint32(0)  # no customer and no route's depot has this number
CLOCK, OFFERED = range(2)  # the counters of the scratch space
# `arc` is the cost of the way to `succ`.
NODE_FIELDS = [("succ", "u4"), ("pred", "u4"), ("route", "u4"), ("dirty", "u4"), ("arc", "f8")]
ROUTE_FIELDS = [
    *[(name, "u4") for name in ("depot", "dirty")],
    *[(name, "i8") for name in ("size", "load", "kind")],
    *[(name, "f8") for name in ("pairs", "sum_x", "sum_y")],
]
TOTALS_FIELDS = [
    *[(name, "f8") for name in ("cost", "value", "excess", "width_limit")],
    *[(name, "i8") for name in ("empty", "dirty_nodes", "dirty_routes", "tracking")],
]


@inlined
def mark_node(state: Any, node: int | np.uint32) -> None:
    if not state.nodes[node].dirty:
        state.nodes[node].dirty = 1
        state.dirty_nodes[state.totals[0].dirty_nodes] = node
        state.totals[0].dirty_nodes += 1


@inlined
def mark_route(state: Any, number: int) -> None:
    if not state.routes[number].dirty:
        state.routes[number].dirty = 1
        state.dirty_routes[state.totals[0].dirty_routes] = number
        state.totals[0].dirty_routes += 1


@inlined
def set_arc(state: Any, tail: int, arc: float) -> None:
    state.totals[0].cost += arc - state.nodes[tail].arc
    state.nodes[tail].arc = arc


@inlined
def offer_route(scratch: Any, number: int | np.uint32) -> bool:
    """List a route as one to try the current stop in. Returns False if it is listed already."""
    if scratch.seen[number] == scratch.counters[CLOCK]:
        return False
    scratch.seen[number] = scratch.counters[CLOCK]
    scratch.offered[scratch.counters[OFFERED]] = number
    scratch.counters[OFFERED] += 1
    return True
