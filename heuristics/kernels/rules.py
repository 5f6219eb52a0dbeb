"""What the kernels ask of the rules on a route. Breaking them is allowed, at a price for each unit of `excess`."""

from typing import Any, NamedTuple

import numpy as np

from tidyroute.problem.jit import with_kernel_methods


@with_kernel_methods
class Rules(NamedTuple):
    """One kind of load, in equal vehicles."""

    demand: np.ndarray  # (n + 1,) whole units
    capacity: int

    def overload(self, load: int) -> int:
        return max(0, load - self.capacity)

    def book(self, route: Any, totals: Any, stop: int, sign: int) -> None:
        """Count `stop` into (+1) or out of (−1) a route."""
        totals.excess -= self.overload(route.load)
        route.load += sign * self.demand[stop]
        totals.excess += self.overload(route.load)

    def is_broken(self, route: Any) -> bool:
        return route.load > self.capacity

    def least_added_excess(self, route: Any, stop: int) -> float:
        """What inserting `stop` adds wherever on the route it goes."""
        return min(self.demand[stop], self.overload(route.load + self.demand[stop]))

    def exchange_excess(self, giver: Any, taker: Any, moved: int) -> int:
        """The change when one route hands `moved` units to another."""
        before = self.overload(giver.load) + self.overload(taker.load)
        return self.overload(giver.load - moved) + self.overload(taker.load + moved) - before

    def tails_excess(self, data: Any, state: Any, stop: int, near: int, flip: bool) -> float:
        """The change when `near` comes to follow `stop` by an exchange of tails, as in `link_neighbours`."""
        own = state.routes[state.nodes[stop].route]
        other = state.routes[state.nodes[near].route]
        behind = self.load_after(data, state.nodes, near)
        gained = other.load - behind if flip else behind + self.demand[near]
        return self.exchange_excess(other, own, gained - self.load_after(data, state.nodes, stop))

    def load_after(self, data: Any, nodes: np.ndarray, node: int) -> int:
        load = 0
        stop = nodes[node].succ
        while stop <= data.n:
            load += self.demand[stop]
            stop = nodes[stop].succ
        return load
