"""One episode of ruin and recreate under annealing, with overload and the aim's bound as adaptive penalties."""

import math
from typing import Any, NamedTuple

import numpy as np

from tidyroute.heuristics.data import DMIN, Data
from tidyroute.heuristics.finds import Finds, is_new, record
from tidyroute.heuristics.random import below, uniform
from tidyroute.heuristics.recreate import recreate
from tidyroute.heuristics.ruin import Scratch, ruin
from tidyroute.heuristics.state import UNROUTED, State, keep, remove, store_tour, true_value, undo
from tidyroute.heuristics.tails import link_neighbours
from tidyroute.problem.jit import hot_kernel, inlined

WINDOW = 50
FITTING_SHARE, WITHIN_SHARE = 0.1, 0.3  # of a window's iterations that should keep to capacity, and to the bound
PENALTY_RANGE = 1e4
MOST_PRESSURE = 200.0


class Episode(NamedTuple):
    """Minimise cost + weight * value + pressure * max(0, value - bound) + penalty * overload."""

    iterations: int
    hot: float  # first and last temperature, in units of cost
    cold: float
    weight: float
    bound: float
    pressure: float
    penalty: float
    base_penalty: float  # the penalty stays within PENALTY_RANGE of this
    exchange_rate: float  # cost that is worth one unit of value, in scale
    free_fleet: bool


@inlined
def _excess(totals: Any, episode: Episode) -> float:
    return max(0.0, totals.value - episode.bound)


@inlined
def _standing(totals: Any, episode: Episode) -> tuple[int, float, float]:
    """Lower is better: first fit, then keep to the bound, then be cheap."""
    return totals.overload, _excess(totals, episode), totals.cost + episode.weight * totals.value


@inlined
def _pick_seed(data: Data, state: State, stream: np.ndarray, stops: np.ndarray) -> int:
    """A random stop, with a bias towards routes that break a limit."""
    totals = state.totals[0]
    in_trouble = totals.overload > 0 or (data.kind == DMIN and totals.value > 0)
    for _ in range(len(state.routes) if in_trouble and uniform(stream) < 0.3 else 1):
        stop = stops[below(stream, len(stops))]
        route = state.routes[state.nodes[stop].route]
        if route.load > data.capacity or (data.kind == DMIN and route.pairs > 0):
            break
    return stop


@inlined
def _adapted(price: float, too_seldom: bool, low: float, high: float) -> float:
    """Raise a penalty while its limit holds too seldom, and lower it otherwise."""
    return min(high, max(low, price * (1.08 if too_seldom else 0.96)))


@hot_kernel
def anneal(
    data: Data, state: State, scratch: Scratch, finds: Finds, episode: Episode, stops: np.ndarray, halt: np.ndarray
) -> float:
    """Search on from the plan in `state`, whose customers are `stops`. Fills `finds`; returns the adapted penalty."""
    totals, kept, stream = state.totals[0], state.totals[1], scratch.stream
    penalty, pressure = episode.penalty, episode.pressure
    temperature, cooling = episode.hot, (episode.cold / episode.hot) ** (1 / episode.iterations)
    mean_route = len(stops) / max(1, len(state.routes) - totals.empty)
    # The objective grows with the criterion's weight, and temperature and penalty must grow with it.
    heat = 1 + episode.weight / episode.exchange_rate
    best = _standing(totals, episode)
    store_tour(data, state, finds.best)
    fitting = within = next_record = 0
    for iteration in range(episode.iterations):
        if halt[0]:
            break
        temperature *= cooling
        slack = -temperature * heat * math.log(1 - uniform(stream))
        seed, changed = _pick_seed(data, state, stream, stops), False
        if data.n > 1:
            near = data.neighbours[seed, below(stream, min(10, data.n - 1))]
            changed = link_neighbours(data, state, seed, near, uniform(stream) < 0.5, slack, penalty * heat)
        if not changed:
            count = ruin(data, state, scratch, seed, mean_route)
            weight = episode.weight + pressure * (1.0 if data.kind == DMIN else uniform(stream))
            recreate(data, state, scratch, count, weight, penalty * heat, episode.free_fleet)
        if totals.empty and not episode.free_fleet:
            undo(state)
        if _standing(totals, episode) < best:
            best = _standing(totals, episode)
            store_tour(data, state, finds.best)
        if totals.tracking and totals.overload == 0 and iteration >= next_record:
            at_most = totals.width_limit if data.kind == DMIN else totals.value
            if (data.kind != DMIN or totals.value == 0) and is_new(finds, totals.cost, at_most):
                record(data, state, finds, totals.cost, true_value(data, state))
                next_record = iteration + data.n // 100  # a copy costs as much as this many iterations
        change = totals.cost - kept.cost + episode.weight * (totals.value - kept.value)
        change += pressure * (_excess(totals, episode) - _excess(kept, episode))
        if change + penalty * heat * (totals.overload - kept.overload) <= slack:
            keep(state)
        else:
            undo(state)
        fitting += totals.overload == 0
        within += totals.value <= episode.bound
        if iteration % WINDOW == WINDOW - 1:
            base = episode.base_penalty
            penalty = _adapted(penalty, fitting < FITTING_SHARE * WINDOW, base / PENALTY_RANGE, base * PENALTY_RANGE)
            if pressure > 0:
                rate = episode.exchange_rate
                pressure = _adapted(
                    pressure, within < WITHIN_SHARE * WINDOW, rate / PENALTY_RANGE, rate * MOST_PRESSURE
                )
                heat = 1 + (episode.weight + 0.5 * pressure * (1 - within / WINDOW)) / rate
            fitting = within = 0
    return penalty


@hot_kernel
def complete(data: Data, state: State, scratch: Scratch, weight: float, penalty: float, free_fleet: bool) -> None:
    """Route every unrouted customer and, unless the fleet is free, fill every empty route."""
    count = 0
    for stop in range(1, data.n + 1):
        if state.nodes[stop].route == UNROUTED:
            scratch.removed[count] = stop
            count += 1
    while not free_fleet and count < state.totals[0].empty:
        donor = np.uint32(1 + below(scratch.stream, data.n))
        if state.nodes[donor].route != UNROUTED and state.routes[state.nodes[donor].route].size > 1:
            remove(data, state, donor)  # type: ignore[arg-type]
            scratch.removed[count] = donor
            count += 1
    recreate(data, state, scratch, count, weight, penalty, free_fleet)
    keep(state)
