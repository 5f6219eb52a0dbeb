"""Windows, limits, several loads and any fleet. `Capacity` says what each operation is for."""

import math
from typing import Any, NamedTuple

import numpy as np

from tidyroute.heuristics import settings
from tidyroute.heuristics.kernels.random import uniform, usual_blink
from tidyroute.heuristics.kernels.records import (
    NODE_FIELDS,
    NOWHERE,
    ROUTE_FIELDS,
    TOTALS_FIELDS,
    UNROUTED,
    mark_route,
)
from tidyroute.heuristics.kernels.rules import positions, vehicles
from tidyroute.heuristics.kernels.rules.segments import SEGMENT_FIELDS, head_of, joined, overtime, tail_of
from tidyroute.heuristics.kernels.rules.sums import load_excess, measure_arc, refresh, way
from tidyroute.problem.jit import with_kernel_methods

LOADS_PER_RECORD = 4  # a route's record has room for a multiple of this, so that few sizes are ever compiled


@with_kernel_methods
class Schedules(NamedTuple):
    """Excess sums all that is broken, each in shares of what one stop usually takes. `settle` makes it true."""

    demand: np.ndarray  # (n + 1,) whole units of the tightest load
    capacity: int  # the largest for it
    usual_excess: float
    other_demands: np.ndarray  # (n + 1, L − 1)
    other_capacities: np.ndarray  # (kinds, L − 1)
    other_weights: np.ndarray  # (L − 1,)
    kinds: np.ndarray  # of vehicle
    stops: np.ndarray  # (n + 1,) windows and service times
    partners: np.ndarray  # (n + 1, k) the customers that each could best be served next to
    times: np.ndarray  # [i, j], or empty for distance times `pace`
    distances: np.ndarray  # [i, j], or empty for the cost
    pace: float
    timed: bool
    load_weight: float
    time_weight: float
    distance_weight: float

    @property
    def records(self) -> tuple[np.dtype, ...]:
        """`leg` and `length` are the time and distance to `succ`. A `stale` route's sums must be made again."""
        sums = [*[(name, "f8") for name in ("leg", "length", "cost_so_far", "length_so_far")], ("load_so_far", "i8")]
        room = LOADS_PER_RECORD * (1 + len(self.other_weights) // LOADS_PER_RECORD) - 1
        route: list[Any] = [(name, "f8") for name in ("arcs", "length", "past_limits", "excess", "surcharge")]
        route += [("stale", "i8"), ("wanted", "i8"), ("near", "i8"), ("other_loads", "i8", (room,))]
        totals = [("broken", "i8"), ("favoured", "i8")]
        fields = NODE_FIELDS + sums + SEGMENT_FIELDS, ROUTE_FIELDS + route, TOTALS_FIELDS + totals
        return tuple(np.dtype(each, align=True) for each in fields)

    def unit_cost(self, routes: np.ndarray) -> float:
        return float(self.kinds["unit_cost"][routes["kind"]].mean())

    def with_counts(self, counts: np.ndarray) -> "Schedules":
        kinds = self.kinds.copy()
        kinds["count"] = counts
        return self._replace(kinds=kinds)

    def clear(self, data: Any, state: Any) -> None:
        state.totals[0].broken = 0
        state.totals[0].favoured = vehicles.NO_KIND
        for number in range(len(state.routes)):
            route = state.routes[number]
            route.arcs = route.length = route.past_limits = route.excess = route.surcharge = 0.0
            route.stale = 1
            for load in range(len(self.other_weights)):
                route.other_loads[load] = 0

    def arc(self, data: Any, state: Any, tail: int, head: int) -> float:
        route = state.routes[state.nodes[tail if tail > data.n else head].route]
        return way(data, self.kinds[route.kind], tail, head)[0]

    def link(self, data: Any, state: Any, tail: int, head: int) -> None:
        number = state.nodes[head if state.nodes[tail].route == UNROUTED else tail].route
        mark_route(state, number)
        state.routes[number].stale = 1
        measure_arc(data, state, self.kinds[state.routes[number].kind], tail, head)

    def book(self, route: Any, totals: Any, stop: int, sign: int) -> None:
        route.load += sign * self.demand[stop]
        for load in range(len(self.other_weights)):
            route.other_loads[load] += sign * self.other_demands[stop, load]

    def settle(self, data: Any, state: Any) -> None:
        for turn in range(state.totals[0].dirty_routes):
            number = state.dirty_routes[turn]
            if state.routes[number].stale:
                refresh(data, state, number, state.routes[number].depot)

    def is_broken(self, route: Any) -> bool:
        return route.excess > 0

    def least_added_excess(self, route: Any, stop: int) -> float:
        if route.size == 0:  # its vehicle is still to be chosen
            return 0.0
        return load_excess(self, route, route.kind, stop) - load_excess(self, route, route.kind, NOWHERE)

    def offer_routes(self, data: Any, state: Any, scratch: Any, stop: int, must_open: bool) -> None:
        positions.offer_routes(data, state, scratch, stop, must_open)

    def blink(self, data: Any, stream: np.ndarray) -> float:
        if data.n <= settings.TINY_UP_TO and uniform(stream) < settings.WILD_SHARE:
            return settings.WILD_BLINK * uniform(stream)
        return usual_blink(stream)

    def cheapest_position(
        self, data: Any, state: Any, stream: np.ndarray, stop: int, number: int, terms: tuple[float, float, float]
    ) -> tuple[float, int]:
        limit, penalty, blink = terms
        route = state.routes[number]
        if route.size:
            return positions.best_position(data, state.nodes, route, stream, stop, terms)
        price = vehicles.opening_price(data, state, stop, number, limit, penalty)
        return price, route.depot if price < limit and uniform(stream) >= blink else NOWHERE

    def inserted(self, data: Any, state: Any, stop: int) -> None:
        number = state.nodes[stop].route
        route = state.routes[number]
        if route.size == 1:
            route.kind = route.wanted
        refresh(data, state, number, route.depot if route.size == 1 else stop)

    def repacks(self, route: Any, stream: np.ndarray) -> bool:
        return uniform(stream) < (settings.BROKEN_REPACK_SHARE if route.excess > 0 else settings.REPACK_SHARE)

    def vary_vehicles(self, data: Any, state: Any, stream: np.ndarray) -> None:
        vehicles.vary(data, state, stream)

    def refit_vehicles(self, data: Any, state: Any, penalty: float) -> None:
        if len(self.kinds) > 1:
            vehicles.refit(data, state, penalty)

    def link_excess(self, data: Any, state: Any, stop: int, near: int, flip: bool) -> float:
        """Exact for a plain exchange of tails between like vehicles, but for other loads and distance."""
        nodes = state.nodes
        own = state.routes[nodes[stop].route]
        other = state.routes[nodes[near].route]
        own_kind = self.kinds[own.kind]
        other_kind = self.kinds[other.kind]
        if flip or nodes[stop].route == nodes[near].route:
            # Windows seldom allow a stretch to be driven backwards, so only stops that are free of them are turned.
            if self.stops[near].closes < own_kind.closes or self.stops[stop].closes < own_kind.closes:
                return math.inf
            if nodes[stop].route == nodes[near].route:
                return 0.0
        ahead = nodes[near].load_so_far
        gained = (ahead if flip else other.load - ahead + self.demand[near]) - (own.load - nodes[stop].load_so_far)
        change = max(0, own.load + gained - own_kind.capacity) - max(0, own.load - own_kind.capacity)
        change += max(0, other.load - gained - other_kind.capacity) - max(0, other.load - other_kind.capacity)
        if flip or not self.timed:
            return change * self.load_weight
        loose = nodes[near].pred
        rest = nodes[stop].succ
        first = joined(head_of(nodes[stop]), way(data, own_kind, stop, near)[1], tail_of(nodes[near]))
        second = joined(head_of(nodes[loose]), way(data, other_kind, loose, rest)[1], tail_of(nodes[rest]))
        late = overtime(first, own_kind) + overtime(second, other_kind)
        return change * self.load_weight + late * self.time_weight - own.past_limits - other.past_limits
