"""One episode of ruin and recreate under annealing, with broken rules and the aim's bound as adaptive penalties.

The moves and their acceptance follow Christiaens and Vanden Berghe (2020), "Slack induction by string removals for
vehicle routing problems".
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tidyroute.heuristics import settings
from tidyroute.heuristics.kernels.data import Data
from tidyroute.heuristics.kernels.finds import Finds, is_new, record
from tidyroute.heuristics.kernels.random import below, uniform
from tidyroute.heuristics.kernels.records import UNROUTED
from tidyroute.heuristics.kernels.recreate import recreate
from tidyroute.heuristics.kernels.ruin import Scratch, ruin
from tidyroute.heuristics.kernels.state import State, keep, remove, undo, write_tour
from tidyroute.heuristics.kernels.tails import link_neighbours
from tidyroute.problem.jit import hot_kernel, inlined


class Episode(NamedTuple):
    """Minimise cost + weight * value + pressure * max(0, value - bound) + penalty * excess."""

    iterations: int
    hot: float  # first and last temperature, in units of cost
    cold: float
    weight: float
    bound: float
    pressure: float
    penalty: float
    base_penalty: float  # the penalty stays within PENALTY_RANGE of this
    exchange_rate: float  # cost that is worth one unit of value, in scale
    free_fleet: bool  # whether routes may be left empty
    whole: bool  # whether unrouted customers belong to the plan, and are inserted first


@inlined
def _above_bound(totals: Any, episode: Episode) -> float:
    return max(0.0, totals.value - episode.bound)


@inlined
def _standing(totals: Any, episode: Episode) -> tuple[float, float, float]:
    """Lower is better: first keep the rules, then the bound, then be cheap."""
    return totals.excess, _above_bound(totals, episode), totals.cost + episode.weight * totals.value


@inlined
def _pick_seed(data: Data, state: State, stream: np.ndarray, stops: np.ndarray) -> int:
    """A random stop, with a bias towards routes that break a limit."""
    totals = state.totals[0]
    in_trouble = totals.excess > 0 or (data.tracker.by_limit and totals.value > 0)
    draws = len(state.routes) if in_trouble and uniform(stream) < settings.TROUBLE_BIAS else 1
    for _ in range(draws):
        stop = stops[below(stream, len(stops))]
        route = state.routes[state.nodes[stop].route]
        if data.rules.is_broken(route) or (data.tracker.by_limit and route.pairs > 0):
            break
    return stop


@inlined
def _adapted(price: float, too_seldom: bool, low: float, high: float) -> float:
    """Raise a penalty while its limit holds too seldom, and lower it otherwise."""
    factor = settings.PENALTY_RISE if too_seldom else settings.PENALTY_FALL
    return min(high, max(low, price * factor))


@inlined
def _complete(data: Data, state: State, scratch: Scratch, episode: Episode) -> None:
    """Route every unrouted customer and, unless the fleet is free, fill every empty route."""
    count: Any = np.int64(0)
    for stop in range(1, data.n + 1):
        if state.nodes[stop].route == UNROUTED:
            scratch.removed[count] = stop
            count += 1
    while not episode.free_fleet and count < state.totals[0].empty:
        donor: Any = np.uint32(1 + below(scratch.stream, data.n))
        if state.nodes[donor].route != UNROUTED and state.routes[state.nodes[donor].route].size > 1:
            remove(data, state, donor)
            scratch.removed[count] = donor
            count += 1
    recreate(data, state, scratch, count, episode.weight + episode.pressure, episode.penalty, episode.free_fleet)
    keep(state)


@inlined
def _move(
    data: Data, state: State, scratch: Scratch, episode: Episode, stops: np.ndarray, prices: tuple[float, float, float]
) -> None:
    """Link two neighbours if that looks acceptable, and otherwise ruin and recreate around one of them."""
    slack, penalty, pressure = prices
    stream = scratch.stream
    seed = _pick_seed(data, state, stream, stops)
    if data.n > 1:
        near = data.neighbours[seed, below(stream, min(settings.LINK_NEIGHBOURS, data.n - 1))]
        if link_neighbours(data, state, seed, near, uniform(stream) < 0.5, slack, penalty):
            data.rules.settle(data, state)
            return
    count = ruin(data, state, scratch, seed)
    data.rules.vary_vehicles(data, state, stream)
    weight = episode.weight + pressure * (1.0 if data.tracker.by_limit else uniform(stream))
    recreate(data, state, scratch, count, weight, penalty, episode.free_fleet)


@inlined
def _record_if_new(data: Data, state: State, finds: Finds) -> bool:
    totals = state.totals[0]
    if data.tracker.by_limit and totals.value > 0:
        return False
    if not is_new(finds, totals.cost, totals.width_limit if data.tracker.by_limit else totals.value):
        return False
    record(data, state, finds, totals.cost, data.tracker.true_value(data, state))
    return True


@hot_kernel
def anneal(
    data: Data, state: State, scratch: Scratch, finds: Finds, episode: Episode, stops: np.ndarray, halt: np.ndarray
) -> float:
    """Search on from the plan in `state`, and return the adapted penalty.

    `stops` (m,) are the plan's customers. `state` is left at the last plan accepted, and `finds` holds the best one and
    those that are new to the archive. Raising `halt[0]` ends it.
    """
    totals = state.totals[0]
    kept = state.totals[1]
    if episode.whole:
        _complete(data, state, scratch, episode)
    scratch.mean_route[0] = len(stops) / max(1, len(state.routes) - totals.empty)
    penalty = episode.penalty
    pressure = episode.pressure
    temperature = episode.hot
    cooling = (episode.cold / episode.hot) ** (1 / max(1, episode.iterations))
    # The objective grows with the criterion's weight, and temperature and penalty must grow with it.
    heat = 1 + episode.weight / episode.exchange_rate
    best = _standing(totals, episode)
    write_tour(data, state, finds.best)
    fitting = within = next_record = 0
    for iteration in range(episode.iterations):
        if halt[0]:
            break
        temperature *= cooling
        slack = -temperature * heat * math.log(1 - uniform(scratch.stream))
        _move(data, state, scratch, episode, stops, (slack, penalty * heat, pressure))
        data.rules.refit_vehicles(data, state, penalty * heat)
        if totals.empty and not episode.free_fleet:
            undo(state)

        if _standing(totals, episode) < best:
            best = _standing(totals, episode)
            write_tour(data, state, finds.best)
        if totals.tracking and totals.excess == 0 and iteration >= next_record and _record_if_new(data, state, finds):
            next_record = iteration + data.n // settings.STOPS_PER_ITERATION

        change = totals.cost - kept.cost + episode.weight * (totals.value - kept.value)
        change += pressure * (_above_bound(totals, episode) - _above_bound(kept, episode))
        if change + penalty * heat * (totals.excess - kept.excess) <= slack:
            keep(state)
        else:
            undo(state)

        fitting += totals.excess == 0
        within += totals.value <= episode.bound
        if iteration % settings.WINDOW == settings.WINDOW - 1:
            low = episode.base_penalty / settings.PENALTY_RANGE
            high = episode.base_penalty * settings.PENALTY_RANGE
            penalty = _adapted(penalty, fitting < settings.FITTING_SHARE * settings.WINDOW, low, high)
            if pressure > 0:
                low = episode.exchange_rate / settings.PENALTY_RANGE
                high = episode.exchange_rate * settings.MOST_PRESSURE
                pressure = _adapted(pressure, within < settings.WITHIN_SHARE * settings.WINDOW, low, high)
                felt = settings.PRESSURE_HEAT * pressure * (1 - within / settings.WINDOW)
                heat = 1 + (episode.weight + felt) / episode.exchange_rate
            fitting = within = 0
    return penalty
