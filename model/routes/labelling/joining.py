"""Whole routes: the longest beginning of a tour that is a half, an arc, and the rest, which is a half too."""

import math
from typing import Any

import numpy as np

from tidyroute.model.routes import settings
from tidyroute.model.routes.labelling.halves import part_value
from tidyroute.model.routes.labelling.labels import Network, Side, bucket, worth
from tidyroute.model.routes.labelling.lookup import FIRST_SLOTS, slot_for, with_room
from tidyroute.model.routes.masks import WORD, assign, has, overlap, unite
from tidyroute.problem.jit import hot_kernel, inlined, lowest_bit


@hot_kernel
def join_halves(
    network: Network,
    out: Side,
    back: Side,
    reversible: bool,
    threshold: float,
    best_few: bool,
    found: np.ndarray,
    slots: np.ndarray,
    scratch: np.ndarray,
) -> tuple[int, bool]:
    """Fill the columns `found` with the sets within `threshold`, each at its least cost.

    Returns how many there are, and whether there was room and time for all. With `best_few`, the threshold falls as
    columns are found for each last customer of a beginning. `scratch` is (2, n + 1).
    """
    least, crossing = scratch[0], scratch[1]
    count: Any = np.int64(0)
    table = slots[:FIRST_SLOTS]
    table[:] = 0
    for stop in range(1, len(network.stops)):
        bar = threshold
        first = count
        for level in range(1, network.top + 1):
            if out.least[stop, level] == math.inf:
                continue
            lowest = max(0, network.bottom - level)
            # In one of a tour's two directions, the rest has no more load than the beginning.
            highest = min(network.top - level, level if reversible else network.top)
            if not _least_keys(network, back, level, stop, lowest, highest, least):
                continue
            for half_at in bucket(out, level, stop):
                half = out.labels[half_at]
                if network.halt[0]:
                    return count, False
                has_crossing = False
                for after in range(len(network.stops)):
                    if half.key + least[after] > bar or (after and has(half.mask, after)):
                        continue
                    cost = back.costs[stop, after]
                    base = half.key + network.cost_weight * cost
                    least_base = base + worth(network, half.cuts & network.stops[after].cuts)
                    for rest_level in range(lowest, highest + 1):
                        if least_base + back.least[after, rest_level] > bar:
                            continue
                        for rest_at in bucket(back, rest_level, after):
                            rest = back.labels[rest_at]
                            if least_base + rest.key > bar:
                                break
                            load = half.load + rest.load
                            if overlap(half.mask, rest.mask) or not network.least_load <= load <= network.capacity:
                                continue
                            reduced = base + rest.key + worth(network, half.cuts & rest.cuts)
                            if reduced > bar:
                                continue
                            if not has_crossing:
                                _fill_crossing(network, half.mask, crossing)
                                has_crossing = True
                            value, added = _value_of(network, half, rest, crossing)
                            reduced += network.value_weight * added + _unearned(network, half, rest)
                            if reduced > bar or value > network.epsilon:
                                continue
                            if count == len(found):
                                return count, False
                            if _is_new(found, count, table, half, rest, half.cost + cost + rest.cost, value):
                                count += 1
                                table = slots[: with_room(slots, len(table), found, count)]
                            if best_few:
                                share = settings.LEVEL_SHARE if count - first < settings.PER_ROOT else 1.0
                                bar = min(bar, threshold + share * (reduced - threshold))
    return count, True


@inlined
def _least_keys(
    network: Network, back: Side, own_level: int, stop: int, lowest: int, highest: int, least: np.ndarray
) -> bool:
    """For each node: the least that the arc to it and a half from it can add. Returns whether any can follow."""
    any_follows = False
    for after in range(len(network.stops)):
        key = least[after] = math.inf
        if after and 2 * own_level + network.stops[after].level <= network.top:  # it belongs to the beginning
            continue
        for level in range(lowest, highest + 1):
            key = min(key, back.least[after, level])
        shared = worth(network, network.stops[stop].cuts & network.stops[after].cuts)
        least[after] = key + network.cost_weight * back.costs[stop, after] + shared
        any_follows |= key < math.inf
    return any_follows


@inlined
def _fill_crossing(network: Network, mask: np.ndarray, crossing: np.ndarray) -> None:
    """For each customer, its pairs with those in `mask`."""
    crossing[:] = 0.0
    for word in range(len(mask)):
        bits = mask[word]
        while bits:
            weights = network.weights[WORD * word + np.int64(lowest_bit(bits)) + 1]
            for other in range(len(crossing)):
                crossing[other] = _combined(network, crossing[other], weights[other])
            bits &= bits - np.uint64(1)


@inlined
def _combined(network: Network, pairs: float, more: float) -> float:
    return max(pairs, more) if network.by_maximum else pairs + more


@inlined
def _value_of(network: Network, half: np.void, rest: np.void, crossing: np.ndarray) -> tuple[float, float]:
    """The route's value, and how much of it is in neither key."""
    pairs = _combined(network, half["pairs"], rest["pairs"])
    for word in range(len(rest["mask"])):
        bits = rest["mask"][word]
        while bits:
            pairs = _combined(network, pairs, crossing[WORD * word + np.int64(lowest_bit(bits)) + 1])
            bits &= bits - np.uint64(1)
    value = pairs / (half["size"] + rest["size"]) if network.by_size else pairs
    in_keys = part_value(network, half["pairs"], half["size"]) + part_value(network, rest["pairs"], rest["size"])
    return value, value - in_keys


@inlined
def _unearned(network: Network, half: np.void, rest: np.void) -> float:
    """The duals of the further cuts that the route does not touch."""
    total = 0.0
    for number in range(len(network.further_cuts)):
        cut = network.further_cuts[number].mask
        total += 0.0 if overlap(cut, half["mask"]) or overlap(cut, rest["mask"]) else network.further_duals[number]
    return total


@inlined
def _is_new(
    found: np.ndarray, count: int, table: np.ndarray, half: np.void, rest: np.void, cost: float, value: float
) -> bool:
    """Write the route as column `count`, or lower the cost of the column that has its set."""
    column = found[count]
    assign(column.mask, half["mask"])
    unite(column.mask, rest["mask"])
    slot = slot_for(table, found, column.mask)
    if table[slot]:
        known = found[table[slot] - 1]
        known.cost = min(known.cost, cost)
        return False
    column.cost = cost
    column.value = value
    table[slot] = count + 1
    return True
