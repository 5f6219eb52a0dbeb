"""Halves of routes: true paths that carry at most half a full load, if their last customer counts half.

Of the paths through one set that end at one customer, only the cheapest is kept. A label's mask is its set.
"""

from typing import Any

import numpy as np

from tidyroute.model.routes.labelling.labels import (
    Network,
    Side,
    bucket,
    can_complete,
    close_bucket,
    fee_on_visit,
    highest_key,
    open_level,
    pending_after,
    worth,
)
from tidyroute.model.routes.labelling.lookup import FIRST_SLOTS, slot_for, with_room
from tidyroute.model.routes.masks import WORD, assign, has, include, unite
from tidyroute.problem.jit import helper, hot_kernel, inlined, lowest_bit

NO_ROOM, SOME, ALL = range(3)
_SHELL_RATIO = 2.3


@hot_kernel
def grow_halves(
    network: Network, side: Side, rests: Side, threshold: float, width: int, slots: np.ndarray, levels: np.ndarray
) -> int:
    """Fill these levels of `side` with the halves that the ng-paths `rests` can complete within `threshold`.

    Only the best `width` of a bucket are kept. Returns ALL, SOME if that left any out, or NO_ROOM.
    """
    outcome = ALL
    for level in levels:
        open_level(side, level)
        for stop in range(1, len(network.stops)):
            kept = side.labels[side.first[level, stop] :]
            count = _extensions(network, side, rests, level, stop, threshold, slots)
            if count < 0 or network.halt[0]:
                return NO_ROOM
            left: Any = np.int64(0)
            for index in range(count):
                if can_complete(network, rests, kept[index], level, stop, threshold):
                    kept[left] = kept[index]
                    left += 1
            _sort_by_key(kept, left)
            outcome = SOME if left > width else outcome
            close_bucket(side, level, stop, min(left, width))
    return outcome


@helper
def _extensions(
    network: Network, side: Side, rests: Side, level: int, stop: int, threshold: float, slots: np.ndarray
) -> int:
    """Write the bucket's candidates, one for each set, and return how many; or −1 if there is no room."""
    own = network.stops[stop]
    if level < own.level or 2 * level - own.level > network.top:
        return 0
    ceiling = highest_key(network, rests, level, stop, threshold)
    kept = side.labels[side.first[level, stop] : -1]
    count: Any = np.int64(0)
    table = slots[:FIRST_SLOTS]
    table[:] = 0
    for before in side.nearest[stop]:
        cost = side.costs[stop, before]
        step = network.cost_weight * cost - own.dual
        least_step = step - worth(network, own.cuts & ~network.stops[before].cuts)
        for old_at in bucket(side, level - own.level, before):
            old = side.labels[old_at]
            # The old part's value is in its key, and with a further customer the value is no less.
            if old.key + least_step > ceiling:
                break
            if has(old.mask, stop) or has(old.far, stop) or old.load + own.demand > network.capacity:
                continue
            key = old.key + step - worth(network, own.cuts & ~old.cuts) + fee_on_visit(network, old.pending, stop)
            if key > ceiling:
                continue
            pairs = with_pairs(network, old.pairs, old.mask, stop)
            value = part_value(network, pairs, old.size + 1)
            key += network.value_weight * (value - part_value(network, old.pairs, old.size))
            if key > ceiling or value > network.epsilon:
                continue
            if count == len(kept):
                return -1
            new = kept[count]
            assign(new.mask, old.mask)
            include(new.mask, stop)
            slot = slot_for(table, kept, new.mask)
            if table[slot]:
                known = kept[table[slot] - 1]
                if old.cost + cost < known.cost:
                    known.key = key
                    known.cost = old.cost + cost
                continue
            new.key = key
            new.cost = old.cost + cost
            assign(new.far, old.far)
            unite(new.far, own.far)
            new.cuts = old.cuts | own.cuts
            new.pending = pending_after(network, old.pending, stop)
            new.pairs = pairs
            new.load = old.load + own.demand
            new.size = old.size + 1
            count += 1
            table[slot] = count
            table = slots[: with_room(slots, len(table), kept, count)]
    return count


@inlined
def with_pairs(network: Network, pairs: float, mask: np.ndarray, stop: int) -> float:
    """`pairs`, with those of `stop` and each customer in `mask`."""
    for word in range(len(mask)):
        bits = mask[word]
        while bits:
            weight = network.weights[stop, WORD * word + np.int64(lowest_bit(bits)) + 1]
            pairs = max(pairs, weight) if network.by_maximum else pairs + weight
            bits &= bits - np.uint64(1)
    return pairs


@inlined
def part_value(network: Network, pairs: float, size: int) -> float:
    return pairs / max(size, network.least_divisor) if network.by_size else pairs


@helper
def _sort_by_key(labels: np.ndarray, count: int) -> None:
    """Shell's sort of the first `count`. The last slot of `labels` is spare."""
    gap = count
    while gap > 1:
        gap = max(1, int(gap / _SHELL_RATIO))
        for index in range(gap, count):
            labels[-1] = labels[index]
            while index >= gap and labels[index - gap].key > labels[-1].key:
                labels[index] = labels[index - gap]
                index -= gap
            labels[index] = labels[-1]
