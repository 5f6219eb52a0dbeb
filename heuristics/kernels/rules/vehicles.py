"""Which kind of vehicle drives a route, in a mixed fleet."""

import math
from typing import Any

import numpy as np

from tidyroute.heuristics import settings
from tidyroute.heuristics.kernels.random import below, uniform
from tidyroute.heuristics.kernels.records import NOWHERE, mark_route
from tidyroute.heuristics.kernels.rules.segments import at_depot, at_stop, joined, overtime
from tidyroute.heuristics.kernels.rules.sums import limit_excess, load_excess, refresh, way
from tidyroute.problem.jit import helper, inlined

NO_KIND = -1


@inlined
def is_available(kinds: np.ndarray, routes: np.ndarray, kind: int) -> bool:
    free = kinds[kind].count
    if free < len(routes):
        for number in range(len(routes)):
            free -= routes[number].kind == kind and routes[number].size > 0
    return free > 0


@inlined
def _set_kind(state: Any, number: int, kind: int) -> None:
    mark_route(state, number)
    state.routes[number].kind = kind
    state.routes[number].stale = 1


@helper
def opening_price(data: Any, state: Any, stop: int, number: int, limit: float, penalty: float) -> float:
    """The least price below `limit` of `stop` alone on an empty route, or infinity. The route notes which kind it is.

    One stop never pays for a large vehicle, so the move's favoured kind has its fixed cost waived here.
    """
    rules = data.rules
    route = state.routes[number]
    favour = settings.FAVOUR if data.n > settings.TINY_UP_TO else 0.0
    least = math.inf
    for index in range(len(rules.kinds)):
        kind = rules.kinds[index]
        out = way(data, kind, route.depot, stop)
        back = way(data, kind, stop, route.depot)
        price = kind.unit_cost * (out[0] + back[0])
        price = favour * price if index == state.totals[0].favoured else price + kind.fixed_cost
        if price >= min(limit, least):
            continue
        alone = joined(joined(at_depot(kind), out[1], at_stop(rules.stops[stop])), back[1], at_depot(kind))
        excess = limit_excess(rules, kind, overtime(alone, kind), out[2] + back[2])
        price += penalty * (excess + load_excess(rules, route, index, stop))
        if price < min(limit, least) and is_available(rules.kinds, state.routes, index):
            least = price
            route.wanted = index
    return least


@helper
def vary(data: Any, state: Any, stream: np.ndarray) -> None:
    """Perhaps favour a kind for a new route, and give a ruined route a random kind: a free one, or another's."""
    kinds = data.rules.kinds
    routes = state.routes
    totals = state.totals[0]
    totals.favoured = below(stream, len(kinds)) if uniform(stream) < settings.FAVOUR_SHARE else NO_KIND
    if len(kinds) == 1 or uniform(stream) >= settings.VARY_SHARE:
        return
    number = state.dirty_routes[below(stream, totals.dirty_routes)]
    kind = below(stream, len(kinds))
    own = routes[number].kind
    if kind == own or routes[number].size == 0 or kinds[kind].count == 0:
        return
    if not is_available(kinds, routes, kind):
        # Of the routes that have it, a ruined one can best afford the change.
        other = number
        first = below(stream, len(routes))
        for step in range(len(routes)):
            index = np.uint32((first + step) % len(routes))
            if routes[index].kind == kind and routes[index].size and (other == number or routes[index].dirty):
                other = index
        _set_kind(state, other, own)
    _set_kind(state, number, kind)


@inlined
def _price_in(data: Any, state: Any, route: Any, index: int, penalty: float) -> float:
    """The route's cost and overload in that kind of vehicle. Time is left out, as it would take a walk along it."""
    kind = data.rules.kinds[index]
    depot = state.nodes[route.depot]
    inner = route.arcs - depot.arc - state.nodes[depot.pred].arc
    ends = way(data, kind, route.depot, depot.succ)[0] + way(data, kind, depot.pred, route.depot)[0]
    return kind.fixed_cost + kind.unit_cost * (inner + ends) + penalty * load_excess(data.rules, route, index, NOWHERE)


@helper
def _try_kinds(data: Any, state: Any, first: int, second: int, kind: int, penalty: float) -> None:
    """Give the route `first` that kind, and any other route `second` the kind of `first`. Keep that if it pays."""
    routes = state.routes
    totals = state.totals[0]
    before = totals.cost + penalty * totals.excess
    for _ in range(2):
        own = routes[first].kind
        routes[second].kind = own
        routes[first].kind = kind
        for number in (first, second):
            refresh(data, state, number, routes[number].depot)
            if first == second:
                break
        if totals.cost + penalty * totals.excess < before:
            return
        kind = own


@helper
def refit(data: Any, state: Any, penalty: float) -> None:
    """Give each changed route the best free kind of vehicle, or that of another changed route in exchange."""
    kinds = data.rules.kinds
    routes = state.routes
    changed = min(state.totals[0].dirty_routes, settings.MOST_REFITTED)
    for turn in range(changed):
        number = state.dirty_routes[turn]
        route = routes[number]
        if route.size == 0:
            continue
        now = _price_in(data, state, route, route.kind, penalty)
        best = route.kind
        partner = number
        gain = 0.0
        for kind in range(len(kinds)):
            saving = now - _price_in(data, state, route, kind, penalty)
            if saving <= gain:
                continue
            if is_available(kinds, routes, kind):
                best = kind
                partner = number
                gain = saving
                continue
            for other in state.dirty_routes[:changed]:
                if routes[other].kind == kind and routes[other].size:
                    loss = _price_in(data, state, routes[other], route.kind, penalty)
                    loss -= _price_in(data, state, routes[other], kind, penalty)
                    if saving - loss > gain:
                        best = kind
                        partner = other
                        gain = saving - loss
        if best != route.kind:
            _try_kinds(data, state, number, partner, best, penalty)
