"""Put removed stops back, one at a time, each where it adds least to the penalised objective."""

import math

import numpy as np

from tidyroute.heuristics.data import Data, cost, detour
from tidyroute.heuristics.random import below, uniform
from tidyroute.heuristics.ruin import Scratch
from tidyroute.heuristics.state import UNROUTED, State, insert
from tidyroute.heuristics.tracking import added_pairs, route_value
from tidyroute.problem.jit import helper, inlined

LONGEST_FULL_SCAN = 50
NEAR = 20
ROUTES_SAMPLED = 24


@inlined
def _sort_removed(data: Data, scratch: Scratch, count: int) -> None:
    """At random, heaviest first, farthest first or nearest first."""
    rule = uniform(scratch.stream) * 11
    for index in range(count):
        stop, key = scratch.removed[index], uniform(scratch.stream)
        if rule >= 10:
            key = cost(data, 0, stop)
        elif rule >= 8:
            key = -cost(data, 0, stop)
        elif rule >= 4:
            key -= data.demand[stop]
        while index and scratch.keys[index - 1] > key:
            scratch.keys[index], scratch.removed[index] = scratch.keys[index - 1], scratch.removed[index - 1]
            index -= 1
        scratch.keys[index], scratch.removed[index] = key, stop


@inlined
def _cheapest_position(
    data: Data, state: State, stream: np.ndarray, stop: int, number: int, limit: float, blink: float
) -> tuple[float, int]:
    """The best position below `limit` in one route, or 0. Each position is overlooked with probability `blink`."""
    nodes, route = state.nodes, state.routes[number]
    best, before = np.uint32(0), route.depot
    if route.size <= LONGEST_FULL_SCAN:
        for _ in range(route.size + 1):
            extra = detour(data, before, stop, nodes[before].succ) - nodes[before].arc
            if extra < limit and uniform(stream) >= blink:
                limit, best = extra, before
            before = nodes[before].succ
        return limit, best  # type: ignore[return-value]
    for rank in range(-1, NEAR):
        near = route.depot if rank < 0 else data.neighbours[stop, rank]
        if nodes[near].route == number:
            for before in (near, nodes[near].pred):
                extra = detour(data, before, stop, nodes[before].succ) - nodes[before].arc
                if extra < limit and uniform(stream) >= blink:
                    limit, best = extra, before
    return limit, best  # type: ignore[return-value]


@inlined
def _best_insertion(
    data: Data, state: State, scratch: Scratch, stop: int, weight: float, penalty: float, blink: float, must_open: bool
) -> int:
    """The node to insert after, or 0. Routes just changed come first: they set a limit that rules out most others."""
    totals, fleet = state.totals[0], len(state.routes)
    scratch.seen[fleet] += 1
    changed = min(totals.dirty_routes, ROUTES_SAMPLED)
    whole_fleet = must_open or fleet <= NEAR + ROUTES_SAMPLED
    near = 0 if whole_fleet else NEAR
    offset = 0 if whole_fleet else below(scratch.stream, fleet - ROUTES_SAMPLED + 1)
    least, best = math.inf, np.uint32(0)
    for turn in range(changed + near + (fleet if whole_fleet else ROUTES_SAMPLED)):
        if turn < changed:
            number = state.dirty_routes[turn]
        elif turn < changed + near:
            number = state.nodes[data.neighbours[stop, turn - changed]].route
        else:
            number = np.uint32(offset + turn - changed - near)
        if number == UNROUTED or scratch.seen[number] == scratch.seen[fleet]:
            continue
        scratch.seen[number] = scratch.seen[fleet]
        route = state.routes[number]
        price = penalty * min(data.demand[stop], max(0, route.load + data.demand[stop] - data.capacity))
        if price + data.least_detour >= least or (must_open and route.size):
            continue
        if weight > 0:
            pairs = route.pairs + added_pairs(data, state.nodes, route, stop, totals.width_limit)
            price += weight * (route_value(data, pairs, route.size + 1) - route_value(data, route.pairs, route.size))
            if price + data.least_detour >= least:
                continue
        extra, before = _cheapest_position(data, state, scratch.stream, stop, number, least - price, blink)
        if before:
            least, best = price + extra, before  # type: ignore[assignment]
    return best  # type: ignore[return-value]


@helper
def recreate(
    data: Data, state: State, scratch: Scratch, count: int, weight: float, penalty: float, free_fleet: bool
) -> None:
    """Insert the first `count` stops of `scratch.removed`. Unless the fleet is free, no route is left empty."""
    _sort_removed(data, scratch, count)
    blink = 0.01 if uniform(scratch.stream) < 0.95 else 0.25
    for index in range(count):
        stop, before = scratch.removed[index], 0
        must_open = not free_fleet and state.totals[0].empty >= count - index
        while before == 0:
            before = _best_insertion(data, state, scratch, stop, weight, penalty, blink, must_open)
        insert(data, state, stop, np.uint32(before))  # type: ignore[arg-type]
