"""Where a stop may be inserted under `Schedules`, and at what price. Each position is priced in constant time."""

from typing import Any

import numpy as np

from tidyroute.heuristics import settings
from tidyroute.heuristics.kernels.random import below, uniform
from tidyroute.heuristics.kernels.records import NOWHERE, UNROUTED, offer_route
from tidyroute.heuristics.kernels.rules.segments import at_stop, head_of, joined, overtime, tail_of
from tidyroute.heuristics.kernels.rules.sums import limit_excess, way, way_into
from tidyroute.problem.jit import inlined, lowest_bit


@inlined
def offer_routes(data: Any, state: Any, scratch: Any, stop: int, must_open: bool) -> None:
    """The routes of the stop's partners, those just changed, a sample, and one empty route that stands for all.

    Each route's bit mask `near` notes which of the partners it has.
    """
    routes = state.routes
    partners = data.rules.partners[stop]
    for rank in range(0 if must_open else len(partners)):
        number = state.nodes[partners[rank]].route
        if number != UNROUTED:
            is_new = offer_route(scratch, number)
            routes[number].near = (0 if is_new else routes[number].near) | 1 << rank
    changed = min(state.totals[0].dirty_routes, settings.ROUTES_SAMPLED)
    sampled = min(len(routes), settings.FAR_ROUTES)
    first = below(scratch.stream, len(routes) - sampled + 1)
    for turn in range(0 if must_open else changed + sampled):
        number = state.dirty_routes[turn] if turn < changed else np.uint32(first + turn - changed)
        if routes[number].size and offer_route(scratch, number):
            routes[number].near = 0
    if state.totals[0].empty:
        spare = len(routes) - 1
        while routes[spare].size:
            spare -= 1
        offer_route(scratch, np.uint32(spare))


@inlined
def _price_after(
    data: Any, nodes: np.ndarray, route: Any, before: int, stop: int, limit: float, penalty: float
) -> float:
    """The price of `stop` right after the node `before`, or anything from `limit` on if it is not below that."""
    rules = data.rules
    kind = rules.kinds[route.kind]
    node = nodes[before]
    there = way_into(data, kind, before, stop)
    onward = way(data, kind, stop, node.succ)
    extra = kind.unit_cost * (there[0] + onward[0] - node.arc)
    relief = penalty * route.past_limits if data.least_detour < 0 else 0.0  # the most that a shortcut can save
    if extra - relief >= limit:
        return limit
    late = 0.0
    if rules.timed:
        up_to_stop = joined(head_of(node), there[1], at_stop(rules.stops[stop]))
        late = overtime(joined(up_to_stop, onward[1], tail_of(nodes[node.succ])), kind)
    length = route.length + there[2] + onward[2] - node.length
    return extra + penalty * (limit_excess(rules, kind, late, length) - route.past_limits)


@inlined
def best_position(
    data: Any, nodes: np.ndarray, route: Any, stream: np.ndarray, stop: int, terms: tuple[float, float, float]
) -> tuple[float, int]:
    """Beside the depot and the stop's partners. On a small instance everyone is a partner."""
    limit, penalty, blink = terms
    partners = data.rules.partners[stop]
    best = NOWHERE
    waiting = route.near
    beside = route.depot
    while True:
        for before in (beside, nodes[beside].pred):
            price = _price_after(data, nodes, route, before, stop, limit, penalty)
            if price < limit and uniform(stream) >= blink:
                limit = price
                best = before
        if waiting == 0:
            return limit, best
        beside = partners[lowest_bit(waiting)]
        waiting &= waiting - 1
