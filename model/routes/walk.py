"""Pricing: a depth-first walk over all customer sets that fit, which skips every branch that a bound rules out.

Only the sets with a reduced cost up to a threshold are stored. Tours are bounded in the metric closure, where adding
a customer never makes one cheaper, and are solved exactly, in the true costs, only for the sets that survive.
`docs/routes.md` has the argument for each bound.
"""

import math
from typing import Any

import numpy as np

from tidyroute.model.routes import settings
from tidyroute.model.routes.columns import Prices
from tidyroute.model.routes.completion import bound_children, sort_by_key
from tidyroute.model.routes.masks import assign, has, include, overlap
from tidyroute.model.routes.sets import Sets, memo_of, value_at
from tidyroute.model.routes.tours import Tours, cheapest_tour
from tidyroute.model.routes.tree_bound import tree_bound
from tidyroute.problem.jit import hot_kernel, inlined

_ROUNDS: Any = np.int64(settings.WALK_BOUND_ROUNDS)  # not a literal, for which Numba would compile a copy


@inlined
def _open_root(sets: Sets, closure: np.ndarray, prices: Prices) -> None:
    """The empty set, with every customer as a candidate."""
    n = len(sets.demands) - 1
    sets.nodes[0].earned = prices.duals[0]
    sets.nodes[0].candidates = n
    for stop in range(1, n + 1):
        candidate = sets.candidates[0, stop - 1]
        candidate.stop = stop
        candidate.demand = sets.demands[stop]
        candidate.pairs = sets.own_weights[stop]
        candidate.bonus = 0.0
        candidate.key = candidate.detour = 2 * closure[0, stop]
        candidate.bound = -math.inf
        for number in range(len(prices.cuts)):
            if has(prices.cuts[number].mask, stop):
                candidate.bonus += prices.cut_duals[number]
    sort_by_key(sets.candidates[0], n)


@inlined
def _best_child(sets: Sets, size: int, level: float) -> int:
    """The candidate with the least bound, or −1 if none is within `level`."""
    pick = -1
    least = math.inf
    for index in range(sets.nodes[size].candidates):
        if sets.candidates[size, index].bound < least:
            pick = index
            least = sets.candidates[size, index].bound
    return pick if least <= level else -1


@inlined
def _enter(sets: Sets, tours: Tours, prices: Prices, size: int, pick: int, epsilon: float) -> None:
    """Make the node of `size` members: its parent and that one's candidate `pick`, with the earlier candidates."""
    closure = tours.closure
    parent = sets.nodes[size - 1]
    chosen = sets.candidates[size - 1, pick]
    stop = chosen.stop
    sets.members[size - 1] = stop
    node = sets.nodes[size]
    assign(node.mask, parent.mask)
    include(node.mask, stop)
    node.load = parent.load + chosen.demand
    node.tour = parent.tour + chosen.detour
    node.earned = parent.earned + prices.duals[stop] + chosen.bonus
    node.pairs = max(parent.pairs, chosen.pairs) if sets.by_maximum else parent.pairs + chosen.pairs

    count = 0
    for index in range(pick if size < sets.largest_size else 0):
        old = sets.candidates[size - 1, index]
        weight = sets.weights[stop, old.stop]
        if node.load + old.demand > sets.capacity or (sets.by_maximum and weight > epsilon):
            continue
        if tours.limits.in_conflict(stop, old.stop):
            continue
        new = sets.candidates[size, count]
        count += 1
        new.stop = old.stop
        new.demand = old.demand
        new.bonus = old.bonus
        new.pairs = max(old.pairs, weight) if sets.by_maximum else old.pairs + weight
        via = closure[old.stop, 0] - closure[stop, 0]
        for position in range(size - 1):
            member = sets.members[position]
            via = min(via, closure[old.stop, member] - closure[stop, member])
        new.detour = min(old.detour, via + closure[stop, old.stop])
    node.candidates = count

    # A cut that the new member is first to touch is no bonus for those who come after it.
    for number in range(len(prices.cuts) if count else 0):
        cut = prices.cuts[number].mask
        if has(cut, stop) and not overlap(cut, parent.mask):
            for index in range(count):
                new = sets.candidates[size, index]
                new.bonus -= prices.cut_duals[number] if has(cut, new.stop) else 0.0


@inlined
def _tighten_tour(sets: Sets, relaxed: Tours, cost_weight: float, size: int) -> None:
    """Raise the node's tour bound, and its branches' bounds with it.

    The tree bound knows no windows. Under them the best relaxed tour counts, and without one the branch ends.
    """
    node = sets.nodes[size]
    memo = memo_of(sets.memo, node.mask)
    if memo.metric < 0 and relaxed.limits.order_matters():
        cost = cheapest_tour(relaxed, sets.members[:size], math.inf)
        memo.metric = memo.metric if relaxed.halt[0] else cost
    elif memo.metric < 0:
        memo.metric = tree_bound(relaxed.trees, relaxed.closure, sets.members[:size], math.inf, _ROUNDS)
    if memo.metric == math.inf:
        node.candidates = 0
        return
    rise = max(0.0, memo.metric - node.tour)
    node.tour += rise
    for index in range(node.candidates):
        sets.candidates[size, index].bound += cost_weight * rise


@inlined
def _exact_tour(sets: Sets, tours: Tours, size: int, limit: float) -> float:
    """The cost of the node's best tour. If that is above `limit` it may be infinity."""
    memo = memo_of(sets.memo, sets.nodes[size].mask)
    if not memo.exact and max(memo.true, memo.metric) <= limit and max(memo.true, memo.metric) < math.inf:
        cost = cheapest_tour(tours, sets.members[:size], limit)
        if tours.halt[0]:  # the search was cut short, and a later walk must not take its word
            return math.inf
        memo.exact = cost < math.inf
        memo.true = cost if memo.exact else limit
    return memo.true if memo.exact else math.inf


@hot_kernel
def walk(
    sets: Sets,
    tours: Tours,
    relaxed: Tours,
    prices: Prices,
    epsilon: float,
    threshold: float,
    effort: int,
    found: np.ndarray,
) -> tuple[int, bool]:
    """Fill the columns `found` with the sets of value ≤ `epsilon` and reduced cost ≤ `threshold`.

    Returns how many there are, and whether those are all. With `effort` above 0 only the best few are sought for each
    first customer, among at most that many sets. They include the most negative one if the walk is complete. With no
    weight on cost, tours are solved only if they can be infeasible. The scratch space of `sets` and `tours` is changed.
    """
    _open_root(sets, tours.closure, prices)
    size: Any = np.int64(0)
    count = visited = first = 0
    level = threshold
    complete = True
    while size >= 0:
        if size == 0:
            level = threshold
            visited = 0
            first = count
        pick = _best_child(sets, size, level)
        if pick < 0:
            size -= 1
            continue
        sets.candidates[size, pick].bound = math.inf
        visited += 1
        if tours.halt[0] or count == len(found):
            return count, False
        if 0 < effort < visited:
            size = np.int64(0)
            complete = False
            continue

        _enter(sets, tours, prices, size + 1, pick, epsilon)
        node = sets.nodes[size + 1]
        value = value_at(sets, size + 1)
        if node.load > sets.capacity or tours.limits.rules_out_set(sets.members[: size + 1]):
            continue
        if value > epsilon and sets.monotone:
            continue
        size += 1
        if not (node.candidates and bound_children(sets, prices, size, level)):
            node.candidates = 0
        elif tours.limits.order_matters() or (size > settings.WALK_BOUND_ABOVE and prices.cost_weight > 0):
            _tighten_tour(sets, relaxed, prices.cost_weight, size)

        allowance = level + node.earned - prices.value_weight * value  # the most that its tour may weigh
        if node.load < sets.least_load or value > epsilon or prices.cost_weight * node.tour > allowance:
            continue
        cost = 0.0
        if prices.cost_weight > 0 or tours.limits.order_matters():
            cost = _exact_tour(
                sets, tours, size, allowance / prices.cost_weight if prices.cost_weight > 0 else math.inf
            )
        if cost == math.inf or prices.cost_weight * cost > allowance:
            continue
        assign(found[count].mask, node.mask)
        found[count].cost = cost
        found[count].value = value
        count += 1
        if effort:
            reduced = level - allowance + prices.cost_weight * cost
            level = min(level, reduced * settings.LEVEL_SHARE if count - first < settings.PER_ROOT else reduced - 1e-9)
    return count, complete
