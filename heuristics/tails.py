"""Moves that reconnect whole stretches of routes, which removing short strings reaches only slowly."""

import numpy as np

from tidyroute.heuristics.data import Data, cost
from tidyroute.heuristics.state import UNROUTED, State, relocate, reverse_segment
from tidyroute.problem.jit import helper, inlined


@helper
def exchange_tails(data: Data, state: State, first: int, second: int) -> None:
    """Swap all that follows the node `first` with all that follows the node `second`, on another route."""
    nodes = state.nodes
    old_tail, before = nodes[first].succ, first
    while nodes[second].succ <= data.n:
        stop = nodes[second].succ
        relocate(data, state, stop, before)
        before = stop
    before = second
    while old_tail <= data.n:
        stop, old_tail = old_tail, nodes[old_tail].succ
        relocate(data, state, stop, before)
        before = stop


@inlined
def _load_after(data: Data, state: State, node: int) -> int:
    load, stop = 0, state.nodes[node].succ
    while stop <= data.n:
        load += data.demand[stop]
        stop = state.nodes[stop].succ
    return load


@inlined
def _comes_after(data: Data, state: State, stop: int, other: int) -> bool:
    while stop <= data.n and stop != other:
        stop = state.nodes[stop].succ
    return stop == other


@helper
def link_neighbours(data: Data, state: State, stop: int, near: int, flip: bool, slack: float, penalty: float) -> bool:
    """Make `near` follow `stop`, by a reversal within a route or a tail exchange between two.

    With `flip` the route of `near` is turned round first. Nothing is done if the four arcs and the change in overload
    alone cost more than `slack`. Returns whether the plan changed.
    """
    nodes = state.nodes
    own, other = nodes[stop].route, nodes[near].route
    if other == UNROUTED:
        return False
    loose = nodes[near].succ if flip or own == other else nodes[near].pred
    change = cost(data, stop, near) + cost(data, loose, nodes[stop].succ) - nodes[stop].arc - cost(data, loose, near)
    if change > slack or nodes[stop].succ == near:
        return False
    if own == other:
        first, last = (stop, near) if _comes_after(data, state, stop, near) else (near, stop)
        reverse_segment(data, state, nodes[first].succ, last)
        return True
    own_load, other_load = state.routes[own].load, state.routes[other].load
    behind = _load_after(data, state, near)
    gained = (other_load - behind if flip else behind + data.demand[near]) - _load_after(data, state, stop)
    overload = max(0, own_load + gained - data.capacity) + max(0, other_load - gained - data.capacity)
    overload -= max(0, own_load - data.capacity) + max(0, other_load - data.capacity)
    if change + penalty * overload > slack:
        return False
    if flip:
        depot = state.routes[other].depot
        reverse_segment(data, state, nodes[depot].succ, nodes[depot].pred)
    exchange_tails(data, state, np.uint32(stop), nodes[near].pred)  # type: ignore[arg-type]
    return True
