"""One kind of load, in equal vehicles from one depot."""

from typing import Any, NamedTuple

import numpy as np

from tidyroute.heuristics import settings
from tidyroute.heuristics.kernels.random import below, uniform, usual_blink
from tidyroute.heuristics.kernels.records import (
    NODE_FIELDS,
    NOWHERE,
    ROUTE_FIELDS,
    TOTALS_FIELDS,
    UNROUTED,
    offer_route,
    set_arc,
)
from tidyroute.problem.instance import Instance
from tidyroute.problem.jit import with_kernel_methods

_RECORDS = tuple(np.dtype(fields, align=True) for fields in (NODE_FIELDS, ROUTE_FIELDS, TOTALS_FIELDS))


@with_kernel_methods
class Capacity(NamedTuple):
    """Excess is the overload in whole units, and is kept true at every step."""

    demand: np.ndarray  # (n + 1,) whole units
    capacity: int
    usual_excess: float  # what one stop too many adds

    @property
    def records(self) -> tuple[np.dtype, ...]:
        """Those of a node, a route and the totals."""
        return _RECORDS

    def unit_cost(self, routes: np.ndarray) -> float:
        """For Python: the mean over the routes' vehicles."""
        return 1.0

    def with_counts(self, counts: np.ndarray) -> "Capacity":
        """For Python: the same rules with this many vehicles of each kind."""
        return self

    def clear(self, data: Any, state: Any) -> None:
        """Forget the last plan."""

    def arc(self, data: Any, state: Any, tail: int, head: int) -> float:
        """The cost of the way between two nodes of the plan."""
        return data.cost(tail, head)

    def link(self, data: Any, state: Any, tail: int, head: int) -> None:
        """Note that `head` has come to follow `tail`."""
        set_arc(state, tail, data.cost(tail, head))

    def book(self, route: Any, totals: Any, stop: int, sign: int) -> None:
        """Count `stop` into (+1) or out of (−1) a route."""
        totals.excess -= self.overload(route.load)
        route.load += sign * self.demand[stop]
        totals.excess += self.overload(route.load)

    def settle(self, data: Any, state: Any) -> None:
        """Make the totals true after a move."""

    def is_broken(self, route: Any) -> bool:
        return route.load > self.capacity

    def least_added_excess(self, route: Any, stop: int) -> float:
        """What inserting `stop` adds wherever on the route it goes."""
        return min(self.demand[stop], self.overload(route.load + self.demand[stop]))

    def offer_routes(self, data: Any, state: Any, scratch: Any, stop: int, must_open: bool) -> None:
        """List the routes to try `stop` in.

        Those just changed come first, as they set a limit that rules out most others. Then come all routes of a small
        fleet, or of a large one those of the stop's neighbours and a sample.
        """
        fleet = len(state.routes)
        for turn in range(min(state.totals[0].dirty_routes, settings.ROUTES_SAMPLED)):
            offer_route(scratch, state.dirty_routes[turn])
        first = 0
        count = fleet
        if not must_open and fleet > settings.NEAR + settings.ROUTES_SAMPLED:
            count = settings.ROUTES_SAMPLED
            first = below(scratch.stream, fleet - count + 1)
            for rank in range(settings.NEAR):
                number = state.nodes[data.neighbours[stop, rank]].route
                if number != UNROUTED:
                    offer_route(scratch, number)
        for index in range(first, first + count):
            offer_route(scratch, np.uint32(index))

    def blink(self, data: Any, stream: np.ndarray) -> float:
        """The chance that this move overlooks a position."""
        return usual_blink(stream)

    def cheapest_position(
        self, data: Any, state: Any, stream: np.ndarray, stop: int, number: int, terms: tuple[float, float, float]
    ) -> tuple[float, int]:
        """The least further price of `stop` in one route, and the node to insert it after, or NOWHERE.

        `terms` are the limit to stay below, the penalty, and the chance that a position is overlooked.
        """
        limit, _, blink = terms
        nodes = state.nodes
        route = state.routes[number]
        best = NOWHERE
        if route.size <= settings.LONG_ROUTE:
            before = route.depot
            for _ in range(route.size + 1):
                extra = data.detour(before, stop, nodes[before].succ) - nodes[before].arc
                if extra < limit and uniform(stream) >= blink:
                    limit = extra
                    best = before
                before = nodes[before].succ
            return limit, best
        for rank in range(-1, settings.NEAR):
            near = route.depot if rank < 0 else data.neighbours[stop, rank]
            if nodes[near].route == number:
                for before in (near, nodes[near].pred):
                    extra = data.detour(before, stop, nodes[before].succ) - nodes[before].arc
                    if extra < limit and uniform(stream) >= blink:
                        limit = extra
                        best = before
        return limit, best

    def inserted(self, data: Any, state: Any, stop: int) -> None:
        """Note that `stop` has taken the position that `cheapest_position` found."""

    def repacks(self, route: Any, stream: np.ndarray) -> bool:
        """Whether this move empties the route and a few others, in place of removing strings."""
        return False

    def vary_vehicles(self, data: Any, state: Any, stream: np.ndarray) -> None:
        """Between ruin and recreate, perhaps give a ruined route another vehicle."""

    def refit_vehicles(self, data: Any, state: Any, penalty: float) -> None:
        """After a move, give the changed routes better vehicles."""

    def link_excess(self, data: Any, state: Any, stop: int, near: int, flip: bool) -> float:
        """About the change when `near` comes to follow `stop`, as in `link_neighbours`."""
        if state.nodes[stop].route == state.nodes[near].route:
            return 0.0
        own = state.routes[state.nodes[stop].route]
        other = state.routes[state.nodes[near].route]
        behind = self.load_after(data, state.nodes, near)
        gained = other.load - behind if flip else behind + self.demand[near]
        return self.exchange_excess(other, own, gained - self.load_after(data, state.nodes, stop))

    # The rest is about load alone. The paper's search uses it too.

    def overload(self, load: int) -> int:
        return max(0, load - self.capacity)

    def exchange_excess(self, giver: Any, taker: Any, moved: int) -> int:
        """The change when one route hands `moved` units to another."""
        before = self.overload(giver.load) + self.overload(taker.load)
        return self.overload(giver.load - moved) + self.overload(taker.load + moved) - before

    def load_after(self, data: Any, nodes: np.ndarray, node: int) -> int:
        load = 0
        stop = nodes[node].succ
        while stop <= data.n:
            load += self.demand[stop]
            stop = nodes[stop].succ
        return load


def capacity_of(instance: Instance) -> Capacity:
    demand, capacity = instance.units
    return Capacity(demand, capacity, max(1.0, float(demand[1:].mean())))
