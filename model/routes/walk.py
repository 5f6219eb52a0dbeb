"""Pricing: a depth-first walk over all customer sets that fit, which skips every branch that a bound rules out.

Only the sets with a reduced cost up to a threshold are stored. Tours are bounded in the metric closure, where adding
a customer never makes one cheaper, and are solved exactly, in the true costs, only for the sets that survive.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tidyroute.model.routes.columns import Prices
from tidyroute.model.routes.completion import CANDIDATE, drop_hopeless, load_price, sort_by_key
from tidyroute.model.routes.tours import Tours, best_tour, tree_bound
from tidyroute.problem.jit import hot_kernel, inlined
from tidyroute.problem.problem import Problem

MEMO_BITS = 22
PER_ROOT = 12
# `earned` sums the duals of the fleet, the members and the cuts touched; `tour` is a lower bound.
NODE = np.dtype(
    [("mask", "u8"), ("load", "i8"), ("candidates", "i8"), *[(name, "f8") for name in ("tour", "pairs", "earned")]]
)
# What is known of a set's tour: a bound in the closure, a bound in the true costs, and whether that one is exact.
MEMO = np.dtype([("mask", "u8"), ("metric", "f8"), ("true", "f8"), ("exact", "i8")])


class Sets(NamedTuple):
    demands: np.ndarray
    capacity: int
    least_load: int
    lightest: np.ndarray  # [k]: the load of the k lightest customers
    largest_size: int
    weights: np.ndarray  # of pairs
    by_maximum: bool  # the worst pair counts, not the sum
    by_size: bool  # the sum is divided by the number of stops
    monotone: bool  # whether a set's value never falls as it grows
    nodes: np.ndarray  # the rest is scratch space, by depth
    members: np.ndarray
    candidates: np.ndarray
    memo: np.ndarray


def new_sets(problem: Problem) -> Sets:
    (demands, capacity), n = problem.instance.units, problem.instance.n
    return Sets(
        demands=demands,
        capacity=capacity,
        least_load=problem.least_load,
        lightest=np.cumsum(np.sort(demands)),
        largest_size=n - problem.vehicles + 1,
        weights=problem.pair_weights,
        by_maximum=not problem.criterion.adds_up,
        by_size=problem.criterion.divides_by_size,
        monotone=not problem.criterion.can_fall(problem.instance),
        nodes=np.zeros(n + 1, NODE),
        members=np.zeros(n + 1, np.int64),
        candidates=np.zeros((n + 1, n + 1), CANDIDATE),
        memo=np.zeros(2 ** min(n, MEMO_BITS), MEMO),
    )


@inlined
def _bit(stop: int) -> np.uint64:
    return np.uint64(1) << np.uint64(stop - 1)


@inlined
def _value(sets: Sets, size: int) -> float:
    return sets.nodes[size].pairs / (max(size, 1) if sets.by_size else 1)


@inlined
def _memo_of(sets: Sets, mask: np.uint64) -> Any:
    mixed = mask * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - MEMO_BITS)
    memo = sets.memo[mixed & np.uint64(len(sets.memo) - 1)]
    if memo.mask != mask:
        memo.mask, memo.metric, memo.true, memo.exact = mask, -1.0, 0.0, 0
    return memo


@inlined
def _enter(sets: Sets, tours: Tours, prices: Prices, size: int, pick: int, epsilon: float) -> None:
    """Make the node of `size` members: its parent and that one's candidate `pick`, with the earlier candidates."""
    parent, node, chosen = sets.nodes[size - 1], sets.nodes[size], sets.candidates[size - 1, pick]
    stop = sets.members[size - 1] = chosen.stop
    node.mask, node.load = parent.mask | _bit(stop), parent.load + chosen.demand
    node.tour, node.earned = parent.tour + chosen.detour, parent.earned + prices.duals[stop] + chosen.bonus
    node.pairs = max(parent.pairs, chosen.pairs) if sets.by_maximum else parent.pairs + chosen.pairs
    count, closure = 0, tours.closure
    for old in sets.candidates[size - 1, : pick if size < sets.largest_size else 0]:
        weight = sets.weights[stop, old.stop]
        if node.load + old.demand > sets.capacity or (sets.by_maximum and weight > epsilon):
            continue
        new = sets.candidates[size, count]
        count += 1
        new.stop, new.demand, new.bonus = old.stop, old.demand, old.bonus
        new.pairs = max(old.pairs, weight) if sets.by_maximum else old.pairs + weight
        via = closure[old.stop, 0] - closure[stop, 0]
        for member in sets.members[: size - 1]:
            via = min(via, closure[old.stop, member] - closure[stop, member])
        new.detour = min(old.detour, via + closure[stop, old.stop])
    node.candidates = count
    for number in range(len(prices.cuts) if count else 0):
        cut = prices.cuts[number].mask
        if cut & _bit(stop) and not cut & parent.mask:
            for new in sets.candidates[size, :count]:
                new.bonus -= prices.cut_duals[number] if cut & _bit(new.stop) else 0.0


@inlined
def _bound_children(sets: Sets, prices: Prices, size: int, threshold: float) -> bool:
    """Order a node's candidates and bound each one's branch. Returns whether any branch is worth entering."""
    node, row, value = sets.nodes[size], sets.candidates[size], _value(sets, size)
    room, need, count = sets.capacity - node.load, sets.least_load - node.load, node.candidates
    base = prices.cost_weight * node.tour + prices.value_weight * value - node.earned
    most = 1
    while most < count and sets.lightest[most + 1] <= room:
        most += 1
    reachable = np.uint64(0)
    for candidate in row[:count]:
        added = candidate.pairs
        if sets.by_size:  # t more customers add Σ (pairs − value) / (size + t), and their own pairs on top
            added = (added - value) / (size + (most if added > value else 1))
        candidate.gain = prices.duals[candidate.stop] - prices.value_weight * added
        candidate.key = prices.cost_weight * candidate.detour
        reachable |= _bit(candidate.stop)
    # Cut duals are bounded in two ways: each counted once and for free, or with every candidate that would touch it.
    in_reach = 0.0
    for number in range(len(prices.cuts)):
        cut = prices.cuts[number].mask
        in_reach += prices.cut_duals[number] if cut & reachable and not cut & node.mask else 0.0
    plain = load_price(row[:count], 0.0, room, need)
    count = drop_hopeless(row[:count], 0.0, plain, threshold - base + in_reach + max(plain * room, plain * need))
    loaded = plain
    if in_reach > 0:
        loaded = load_price(row[:count], 1.0, room, need)
        count = drop_hopeless(row[:count], 1.0, loaded, threshold - base + max(loaded * room, loaded * need))
    for candidate in row[:count]:
        candidate.key += prices.duals[candidate.stop] - candidate.gain
    sort_by_key(row, count)
    node.candidates, load, worthwhile = count, 0, False
    free = priced = with_bonus = bonuses = 0.0
    for candidate in row[:count]:
        demand, gain, bonus = candidate.demand, candidate.gain, candidate.bonus
        load, bonuses = load + demand, min(in_reach, bonuses + bonus)
        others = min(free, priced + max(plain * (room - demand), plain * (need - demand))) + bonuses
        others = min(others, bonus + with_bonus + max(loaded * (room - demand), loaded * (need - demand)))
        candidate.bound = base + prices.cost_weight * candidate.detour - gain - others if load >= need else math.inf
        worthwhile |= candidate.bound <= threshold
        free, priced = free + max(0.0, gain), priced + max(0.0, gain - plain * demand)
        with_bonus += max(0.0, gain + bonus - loaded * demand)
    return worthwhile


@inlined
def _tighten_tour(sets: Sets, tours: Tours, size: int) -> float:
    """Raise the node's tour bound by the tree bound, and return by how much."""
    node = sets.nodes[size]
    memo = _memo_of(sets, node.mask)
    if memo.metric < 0:
        memo.metric = tree_bound(tours, tours.closure, sets.members[:size], math.inf, 6)
    rise = max(0.0, memo.metric - node.tour)
    node.tour += rise
    return rise


@inlined
def _exact_tour(sets: Sets, tours: Tours, size: int, limit: float) -> float:
    memo = _memo_of(sets, sets.nodes[size].mask)
    if not memo.exact and max(memo.true, memo.metric) <= limit:
        cost = best_tour(tours, sets.members[:size], limit)
        memo.exact, memo.true = cost < math.inf, cost if cost < math.inf else limit
    return memo.true if memo.exact else math.inf


@hot_kernel
def walk(
    sets: Sets, tours: Tours, prices: Prices, epsilon: float, threshold: float, effort: int, found: np.ndarray
) -> tuple[int, bool]:
    """Fill `found` with the sets of value ≤ `epsilon` and reduced cost ≤ `threshold`; return how many, and if all.

    With `effort` above 0 only the best few are sought for each first customer, among at most that many sets. They
    include the most negative one if the walk is complete. With no weight on cost, tours are not solved and cost 0.
    """
    n, root = len(sets.demands) - 1, sets.nodes[0]
    root.earned, root.candidates = prices.duals[0], n
    for index, candidate in enumerate(sets.candidates[0, :n]):
        candidate.stop, candidate.demand, candidate.pairs, candidate.bonus = (
            index + 1,
            sets.demands[index + 1],
            0.0,
            0.0,
        )
        candidate.key = candidate.detour = 2 * tours.closure[0, index + 1]
        candidate.bound = -math.inf
        for number in range(len(prices.cuts)):
            candidate.bonus += prices.cut_duals[number] if prices.cuts[number].mask & _bit(index + 1) else 0.0
    sort_by_key(sets.candidates[0], n)
    size = count = visited = first = 0
    level, complete = threshold, True
    while size >= 0:
        if size == 0:
            level, visited, first = threshold, 0, count
        pick, least = -1, math.inf
        for index in range(sets.nodes[size].candidates):
            if sets.candidates[size, index].bound < least:
                pick, least = index, sets.candidates[size, index].bound
        if pick < 0 or least > level:
            size -= 1
            continue
        sets.candidates[size, pick].bound = math.inf
        visited += 1
        if tours.halt[0] or count == len(found):
            return count, False
        if 0 < effort < visited:
            size, complete = 0, False
            continue
        _enter(sets, tours, prices, size + 1, pick, epsilon)
        node, value = sets.nodes[size + 1], _value(sets, size + 1)
        if value > epsilon and sets.monotone:
            continue
        size += 1
        if not (node.candidates and _bound_children(sets, prices, size, level)):
            node.candidates = 0
        elif size > 3 and prices.cost_weight > 0:
            rise = prices.cost_weight * _tighten_tour(sets, tours, size)
            for candidate in sets.candidates[size, : node.candidates]:
                candidate.bound += rise
        allowance = level + node.earned - prices.value_weight * value
        if node.load < sets.least_load or value > epsilon or prices.cost_weight * node.tour > allowance:
            continue
        cost = _exact_tour(sets, tours, size, allowance / prices.cost_weight) if prices.cost_weight > 0 else 0.0
        if prices.cost_weight * cost <= allowance:
            found[count].mask, found[count].cost, found[count].value = node.mask, cost, value
            count += 1
            if effort:
                reduced = level - allowance + prices.cost_weight * cost
                level = min(level, reduced * 0.7 if count - first < PER_ROOT else reduced - 1e-9)
    return count, complete
