"""A route's running sums under `Schedules`: what its ways take, and what it costs and breaks in its vehicle."""

from typing import Any

import numpy as np

from tidyroute.heuristics.kernels.records import mark_node, set_arc
from tidyroute.heuristics.kernels.rules.segments import (
    at_depot,
    at_stop,
    head_of,
    joined,
    overtime,
    set_head,
    set_tail,
    tail_of,
)
from tidyroute.problem.jit import helper, inlined


@inlined
def way(data: Any, kind: Any, tail: int, head: int) -> tuple[float, float, float]:
    """The cost, time and distance between two nodes of a route. A depot node is that kind of vehicle's start or end."""
    if head > data.n and (kind.open or tail > data.n):
        return 0.0, 0.0, 0.0
    i = kind.start if tail > data.n else np.uint32(tail)
    j = kind.end if head > data.n else np.uint32(head)
    return _with_time(data.rules, i, j, data.between(i, j))


@inlined
def way_into(data: Any, kind: Any, tail: int, stop: int) -> tuple[float, float, float]:
    """`way` to a customer. Its cost is read along that customer's row, which stays in the cache while it is placed."""
    i = kind.start if tail > data.n else np.uint32(tail)
    return _with_time(data.rules, i, stop, data.cost_into[stop, i] if len(data.cost_into) else data.between(i, stop))


@inlined
def _with_time(rules: Any, i: int | np.uint32, j: int | np.uint32, cost: float) -> tuple[float, float, float]:
    distance = rules.distances[i, j] if len(rules.distances) else cost
    return cost, rules.times[i, j] if len(rules.times) else distance * rules.pace, distance


@inlined
def measure_arc(data: Any, state: Any, kind: Any, tail: int, head: int) -> None:
    cost, time, distance = way(data, kind, tail, head)
    set_arc(state, tail, cost)
    state.nodes[tail].leg = time
    state.nodes[tail].length = distance


@inlined
def load_excess(rules: Any, route: Any, kind: int, stop: int) -> float:
    """The route's overload in that kind of vehicle, with the demands of `stop`. Those of node 0 are none."""
    excess = max(0, route.load + rules.demand[stop] - rules.kinds[kind].capacity) * rules.load_weight
    for load in range(len(rules.other_weights)):
        carried = route.other_loads[load] + rules.other_demands[stop, load]
        excess += max(0, carried - rules.other_capacities[kind, load]) * rules.other_weights[load]
    return excess


@inlined
def limit_excess(rules: Any, kind: Any, time: float, distance: float) -> float:
    return time * rules.time_weight + max(0.0, distance - kind.max_distance) * rules.distance_weight


@helper
def refresh(data: Any, state: Any, number: int, changed: int) -> None:
    """Make a route's sums true, and the totals with them.

    Only the node `changed` and the ways to and from it are new. If that is the route's depot, anything may be.
    """
    rules = data.rules
    nodes = state.nodes
    route = state.routes[number]
    kind = rules.kinds[route.kind]
    if changed == route.depot:
        mark_node(state, changed)
        measure_arc(data, state, kind, changed, nodes[changed].succ)
        mark_node(state, nodes[changed].pred)
        measure_arc(data, state, kind, nodes[changed].pred, changed)
        set_head(nodes[changed], at_depot(kind))
        set_tail(nodes[changed], at_depot(kind))

    node = nodes[changed] if changed == route.depot else nodes[nodes[changed].pred]
    while node.succ <= data.n:
        stop = node.succ
        mark_node(state, stop)
        nodes[stop].cost_so_far = node.cost_so_far + node.arc
        nodes[stop].length_so_far = node.length_so_far + node.length
        nodes[stop].load_so_far = node.load_so_far + rules.demand[stop]
        if rules.timed:
            set_head(nodes[stop], joined(head_of(node), node.leg, at_stop(rules.stops[stop])))
        node = nodes[stop]
    route.arcs = node.cost_so_far + node.arc
    route.length = node.length_so_far + node.length
    late = overtime(joined(head_of(node), node.leg, at_depot(kind)), kind) if rules.timed else 0.0

    stop = nodes[changed].pred if changed == route.depot else np.uint32(changed)
    while rules.timed and stop <= data.n:
        node = nodes[stop]
        mark_node(state, stop)
        set_tail(node, joined(at_stop(rules.stops[stop]), node.leg, tail_of(nodes[node.succ])))
        stop = node.pred

    route.past_limits = limit_excess(rules, kind, late, route.length)
    excess = route.past_limits + load_excess(rules, route, route.kind, np.uint32(0))  # type: ignore[arg-type]
    surcharge = kind.fixed_cost + (kind.unit_cost - 1) * route.arcs if route.size else 0.0
    _account(state.totals[0], route, excess, surcharge)
    route.stale = 0


@inlined
def _account(totals: Any, route: Any, excess: float, surcharge: float) -> None:
    """`totals.cost` has each arc once already. A route's surcharge is what its vehicle adds to that."""
    totals.cost += surcharge - route.surcharge
    totals.broken += (excess > 0) - (route.excess > 0)
    totals.excess = totals.excess + excess - route.excess if totals.broken else 0.0  # no rounding is left over
    route.surcharge = surcharge
    route.excess = excess
