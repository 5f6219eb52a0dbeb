"""Pricing by tabu search from the LP's own routes: a customer joins, leaves, or takes another's place.

It proves nothing. But it finds most columns in a fraction of an exact pricer's time, whatever weight the criterion has.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tidyroute.model.routes import settings
from tidyroute.model.routes.columns import Prices
from tidyroute.model.routes.lookup import FIRST_SLOTS, new_slots, slot_for, with_room
from tidyroute.model.routes.masks import WORD, assign, count_shared, has, toggle
from tidyroute.model.routes.rough_tours import cheapest_gap, insert, length_of, polish, remove
from tidyroute.model.routes.sets import Sets
from tidyroute.model.routes.tours import Tours, cheapest_tour
from tidyroute.problem.jit import helper, hot_kernel, inlined, lowest_bit

# How a customer stands to the route. `earns` is what its joining brings in duals, or its leaving takes away, and
# `pairs` sums its weights to the members. It would join after position `gap`. It may not move before turn `free_from`.
# Node 0 stands for nobody, and has zeros.
_STANDING = np.dtype([("earns", "f8"), ("pairs", "f8"), ("detour", "f8"), ("gap", "i8"), ("free_from", "i8")])


class _Search(NamedTuple):
    weights: np.ndarray  # (n + 1, n + 1) of pairs, to be summed; for `dmin`, 1 if they are too far apart
    allowed: float  # the most that the value of those may be
    route: np.ndarray  # (n + 2,) the depot, the stops, and the depot again
    mask: np.ndarray
    standing: np.ndarray  # (n + 1,)
    slots: np.ndarray  # the table of the columns found


def search_nearby(
    sets: Sets, tours: Tours, prices: Prices, epsilon: float, threshold: float, starts: np.ndarray, found: np.ndarray
) -> int:
    """Fill `found` with some sets of value ≤ `epsilon` and reduced cost ≤ `threshold`, and return how many.

    `starts` are masks. The routes' only limit must be one load.
    """
    weights, allowed = ((sets.weights > epsilon) * 1.0, 0.0) if sets.by_maximum else (sets.weights.copy(), epsilon)
    weights[0], weights[:, 0] = 0.0, 0.0
    np.fill_diagonal(weights, 0.0)
    route, mask = np.zeros(len(weights) + 1, np.int64), np.zeros(starts.shape[1], np.uint64)
    search = _Search(weights, float(allowed), route, mask, np.zeros(len(weights), _STANDING), new_slots(len(found)))
    return _from_each(search, sets, tours, prices, threshold, np.ascontiguousarray(starts), found)


@hot_kernel
def _from_each(
    search: _Search, sets: Sets, tours: Tours, prices: Prices, threshold: float, starts: np.ndarray, found: np.ndarray
) -> int:
    """Only local minima are kept, as each needs its best tour."""
    count: Any = np.int64(0)
    table = search.slots[:FIRST_SLOTS]
    for start in starts:
        size = _begin(search, tours, start)
        descending = False
        for turn in range(settings.NEARBY_TURNS):
            if tours.halt[0] or count == len(found):
                return count
            polish(tours, search.route, size)
            earned = _survey(search, tours, prices, size)
            place, new, change = _best_move(search, sets, tours, prices, size, turn)
            if descending and (change >= 0 or turn == settings.NEARBY_TURNS - 1):
                slot = slot_for(table, found, search.mask)
                if not table[slot] and _priced_out(search, sets, tours, prices, size, threshold + earned, found[count]):
                    count += 1
                    table[slot] = count
                    table = search.slots[: with_room(search.slots, len(table), found, count)]
            if change == math.inf:
                break
            descending = change < 0
            size = _make_move(search, tours, size, place, new, turn + settings.NEARBY_TENURE)
    return count


@inlined
def _begin(search: _Search, tours: Tours, start: np.ndarray) -> int:
    """Returns the number of stops."""
    assign(search.mask, start)
    search.route[1] = 0
    size: Any = np.int64(0)
    for stop in range(1, len(search.standing)):
        search.standing[stop].free_from = 0
        if has(start, stop):
            insert(tours, search.route, size, stop)
            size += 1
    return size


@helper
def _survey(search: _Search, tours: Tours, prices: Prices, size: int) -> float:
    """Fill in each customer's standing, and return the duals that the route earns."""
    earned = prices.duals[0]
    for stop in range(1, len(search.standing)):
        own = search.standing[stop]
        own.earns = prices.duals[stop]
        own.gap, own.detour = cheapest_gap(tours, search.route, size, stop)
        own.pairs = 0.0
        for member in search.route[1 : size + 1]:
            own.pairs += search.weights[stop, member]
        earned += own.earns * has(search.mask, stop)
    for number in range(len(prices.cuts)):
        cut = prices.cuts[number]
        lacking = cut.needs - count_shared(cut.mask, search.mask)
        earned += prices.cut_duals[number] * (lacking <= 0)
        for word in range(len(cut.mask) if 0 <= lacking <= 1 else 0):
            deciding = cut.mask[word] & (~search.mask[word] if lacking else search.mask[word])
            while deciding:
                search.standing[WORD * word + np.int64(lowest_bit(deciding)) + 1].earns += prices.cut_duals[number]
                deciding &= deciding - np.uint64(1)
    return earned


@helper
def _best_move(search: _Search, sets: Sets, tours: Tours, prices: Prices, size: int, turn: int) -> tuple[Any, ...]:
    """The position of who leaves and the customer who joins, 0 for nobody, and about what the reduced cost gains."""
    costs = tours.costs
    load = 0
    pairs = 0.0
    for member in search.route[1 : size + 1]:
        load += sets.demands[member]
        pairs += search.standing[member].pairs / 2
    best = (0, 0, math.inf)
    for place in range(size + 1):
        old = search.route[place]
        if search.standing[old].free_from > turn:
            continue
        before = search.route[max(0, place - 1)]
        after = search.route[place + 1]
        saved = costs[before, old] + costs[old, after] - costs[before, after] if old else 0.0
        for new in range(len(search.standing)):
            own = search.standing[new]
            if new == old or own.free_from > turn or (new and has(search.mask, new)):
                continue
            stops = size - (old > 0) + (new > 0)
            if not stops or not sets.least_load <= load - sets.demands[old] + sets.demands[new] <= sets.capacity:
                continue
            value = pairs - search.standing[old].pairs + own.pairs - search.weights[old, new]
            value /= stops if sets.by_size else 1
            detour = own.detour
            if old and new:
                in_its_place = costs[before, new] + costs[new, after] - costs[before, after]
                detour = in_its_place if place - 1 <= own.gap <= place else min(detour, in_its_place)
            change = prices.cost_weight * (detour - saved) + search.standing[old].earns - own.earns
            change += prices.value_weight * (value - pairs / (size if sets.by_size else 1))
            if change < best[2] and value <= search.allowed and stops <= sets.largest_size:
                best = (place, new, change)
    return best


@inlined
def _make_move(search: _Search, tours: Tours, size: int, place: int, new: int, free_from: int) -> int:
    """Returns the number of stops."""
    for stop in (search.route[place], new):
        if stop:
            toggle(search.mask, stop)
            search.standing[stop].free_from = free_from
    if place:
        remove(search.route, size, place)
        size -= 1
    if new:
        insert(tours, search.route, size, new)
        size += 1
    return size


@helper
def _priced_out(
    search: _Search, sets: Sets, tours: Tours, prices: Prices, size: int, allowance: float, column: np.void
) -> bool:
    """Whether the route's cost and value weigh no more than `allowance`. If so it is written to `column`."""
    stops = search.route[1 : size + 1]
    pairs = 0.0
    for index in range(size):
        for other in stops[:index]:
            weight = sets.weights[stops[index], other]
            pairs = max(pairs, weight) if sets.by_maximum else pairs + weight
    value = pairs / (size if sets.by_size else 1)
    rough = length_of(tours, search.route, size)
    if prices.cost_weight * rough + prices.value_weight * value > allowance:
        return False
    if value > search.allowed and not sets.by_maximum:
        return False
    assign(column["mask"], search.mask)
    column["value"] = value
    column["cost"] = min(rough, cheapest_tour(tours, stops, rough)) if prices.cost_weight > 0 else 0.0
    return not tours.halt[0]
