"""Set partitioning over the route pool: it joins good routes that never met in one plan.

The linear relaxation gives reduced costs, and a depth-first exact cover spends the gap on them. A MIP solver needs
seconds for the same pool. The limit here counts work and not time, so runs repeat exactly.
"""

import numpy as np

from tidyroute.heuristics.data import DMIN, Data
from tidyroute.heuristics.pool import LONGEST_ROUTE, RoutePool, subtract_duals
from tidyroute.heuristics.tours import tour_of
from tidyroute.problem.jit import kernel

COLUMNS_PER_ROUND = 150
MOST_ROUNDS = 40
MOST_CANDIDATES = 4000
WORK = 10_000_000


def cheaper_partition(data: Data, pool: RoutePool, vehicles: int, to_beat: float, bound: float) -> np.ndarray | None:
    """A tour of pooled routes with value at most `bound` that costs less than `to_beat`, if one is found quickly."""
    if to_beat <= 0 or bound <= 0:
        return None
    costs = np.where((pool.sizes > 0) & (pool.values <= bound), pool.costs / to_beat, np.inf)
    shares = pool.values / bound * (data.kind != DMIN)
    relaxed = _relaxation(pool, costs, shares, data.n, vehicles)
    if relaxed is None:
        return None
    reduced, gap, share_price = relaxed
    slots = np.flatnonzero(reduced <= gap)
    slots = slots[np.argsort(reduced[slots], kind="stable")[:MOST_CANDIDATES]]
    columns = pool.stops[slots], pool.sizes[slots], np.maximum(reduced[slots], 0), shares[slots]
    chosen = slots[exact_cover(*columns, data.n, vehicles, gap, share_price)]
    return tour_of(pool.stops[slot, : pool.sizes[slot]] for slot in chosen) if len(chosen) else None


def _relaxation(
    pool: RoutePool, costs: np.ndarray, shares: np.ndarray, n: int, vehicles: int
) -> tuple[np.ndarray, float, float] | None:
    """Reduced costs, the gap to a total cost of 1, and the price of the row that holds the shares to 1."""
    import highspy

    highs = highspy.Highs()
    for name, setting in {"output_flag": False, "threads": 1, "presolve": "off", "simplex_strategy": 4}.items():
        highs.setOptionValue(name, setting)
    scale, need = 1e3, np.array([vehicles] + [1] * (n + 1), float)
    highs.addRows(n + 2, np.append(need[:-1], -np.inf), need, 0, [], [], [])
    rows = np.arange(n + 1)
    highs.addCols(n + 1, np.full(n + 1, scale), 0.0 * rows, rows + np.inf, n + 1, rows, rows, np.ones(n + 1))
    for _ in range(MOST_ROUNDS):
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        duals = np.array(highs.getSolution().row_dual) / scale
        reduced = costs - duals[-1] * shares
        subtract_duals(pool, duals, reduced)
        new = np.flatnonzero(reduced < -1e-7)
        if not len(new):
            break
        new = new[np.argsort(reduced[new], kind="stable")[:COLUMNS_PER_ROUND]]
        entries = np.column_stack([0 * new, 0 * new + n + 1, pool.stops[new]])
        weights = np.ones(entries.shape)
        weights[:, 1] = shares[new]
        used = np.arange(LONGEST_ROUTE + 2) < pool.sizes[new, None] + 2
        starts = np.cumsum(used.sum(axis=1)) - used.sum(axis=1)
        highs.addCols(len(new), scale * costs[new], 0.0 * new, new + np.inf, used.sum(), starts, entries[used], weights[used])
    gap = 1 - 1e-6 - float(duals @ need)
    return (reduced, gap, -float(duals[-1])) if gap > 0 else None


@kernel
def exact_cover(
    stops: np.ndarray,
    sizes: np.ndarray,
    reduced: np.ndarray,
    shares: np.ndarray,
    n: int,
    vehicles: int,
    gap: float,
    share_price: float,
) -> np.ndarray:
    """The `vehicles` columns that cover 1..n once with shares of at most 1 and use least of `gap`, or none.

    Columns come by ascending reduced cost. The allowance widens in stages, so cheap covers are tried first.
    """
    count, words = len(sizes), n // 64 + 1
    masks = np.zeros((count, words), np.uint64)
    for column in range(count):
        for stop in stops[column, : sizes[column]]:
            masks[column, stop // 64] |= np.uint64(1) << np.uint64(stop % 64)
    live, lives = np.empty((vehicles + 1, count), np.int32), np.zeros(vehicles + 1, np.int64)
    cursor, pivot, left = np.zeros_like(lives), np.zeros_like(lives), np.zeros_like(lives)
    spent, shared = np.zeros(vehicles + 1), np.zeros(vehicles + 1)
    path, best, options = np.zeros(vehicles, np.int64), np.zeros(0, np.int64), np.zeros(n + 1, np.int64)
    for column in range(count):
        live[0, column] = column
    lives[0], left[0], work, allowance = count, n, 0, gap / 1.5**6
    while work < WORK and not len(best) and allowance < 1.1 * gap:
        depth, cursor[0] = 0, -1
        while depth >= 0 and work < WORK:
            if cursor[depth] < 0:  # a new node: branch on the customer with the fewest columns
                options[:] = 0
                for column in live[depth, : lives[depth]]:
                    for stop in stops[column, : sizes[column]]:
                        options[stop] += 1
                work += n + 4 * lives[depth]
                reachable, fewest = 0, count + 1
                for stop in range(1, n + 1):
                    reachable += options[stop] > 0
                    if 0 < options[stop] < fewest:
                        fewest, pivot[depth] = options[stop], stop
                cursor[depth] = 0 if reachable == left[depth] else lives[depth]
            if cursor[depth] == lives[depth]:
                depth -= 1
                continue
            column = live[depth, cursor[depth]]
            cursor[depth] += 1
            used, share = spent[depth] + reduced[column], shared[depth] + shares[column]
            has_pivot = masks[column, pivot[depth] // 64] >> np.uint64(pivot[depth] % 64) & np.uint64(1)
            if not has_pivot or used > allowance or share > 1:
                continue
            path[depth] = column
            if depth + 1 == vehicles:
                if left[depth] == sizes[column] and used + share_price * (1 - share) < gap:
                    gap = used + share_price * (1 - share)
                    best, allowance = path.copy(), min(allowance, gap)
                continue
            kept = 0
            for other in live[depth, : lives[depth]]:
                if used + reduced[other] > allowance:
                    break
                clash = np.uint64(0)
                for word in range(words):
                    clash |= masks[other, word] & masks[column, word]
                live[depth + 1, kept] = other
                kept += clash == 0
                work += 1
            depth += 1
            lives[depth], cursor[depth], left[depth] = kept, -1, left[depth - 1] - sizes[column]
            spent[depth], shared[depth] = used, share
        allowance *= 1.5
    return best
