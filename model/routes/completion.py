"""Bounds on what further customers can still gain for a set: a knapsack over their duals."""

import math

import numpy as np

from tidyroute.problem.jit import inlined

# A customer that may still join. `detour` is the least that it adds to the tour, and `pairs` sums its weights to the
# members. `gain` is its dual less the least that it adds to the criterion, and `bonus` the duals of the capacity cuts
# that it would be first to touch. `bound` holds for every set that has it and otherwise only earlier candidates.
CANDIDATE = np.dtype(
    [("stop", "i8"), ("demand", "i8"), *[(name, "f8") for name in ("detour", "pairs", "gain", "bonus", "key", "bound")]]
)


@inlined
def load_price(candidates: np.ndarray, with_bonus: float, room: int, need: int) -> float:
    """The price of a unit of load in the fractional knapsack. It is negative if the least load forces losses in."""
    last, load = math.inf, 0
    for _ in range(len(candidates)):
        best, demand = -math.inf, 0
        for candidate in candidates:
            ratio = (candidate.gain + with_bonus * candidate.bonus) / candidate.demand
            if candidate.demand and best < ratio < last:
                best, demand = ratio, candidate.demand
        if demand == 0 or (best <= 0 and load >= need):
            break
        last, load = best, load + demand
        if load >= (room if best > 0 else need):
            return best
    return 0.0


@inlined
def drop_hopeless(candidates: np.ndarray, with_bonus: float, price: float, allowance: float) -> int:
    """Keep the candidates whose detour and net loss, less all that the others may gain, is within `allowance`."""
    for candidate in candidates:
        allowance += max(0.0, candidate.gain + with_bonus * candidate.bonus - price * candidate.demand)
    kept = 0
    for candidate in candidates:
        loss = max(0.0, price * candidate.demand - candidate.gain - with_bonus * candidate.bonus)
        if candidate.key + loss <= allowance:
            candidates[kept] = candidate
            kept += 1
    return kept


@inlined
def sort_by_key(candidates: np.ndarray, count: int) -> None:
    """Insertion sort of the first `count`. The last slot of `candidates` is spare."""
    for index in range(1, count):
        candidates[-1] = candidates[index]
        while index and candidates[index - 1].key > candidates[-1].key:
            candidates[index] = candidates[index - 1]
            index -= 1
        candidates[index] = candidates[-1]
