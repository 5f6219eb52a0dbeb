"""The two-index model's lazy rows: which families to separate when, and the pool that outlives an ε step."""

import math
from collections import Counter
from collections.abc import Collection

import numpy as np
from scipy.sparse import csr_array

from tidyroute.model.solvers.program import Row, stacked
from tidyroute.model.two_index.points import Layout
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.problem import Problem
from tidyroute.separation.capacity import capacity_cuts, components
from tidyroute.separation.cut import Cut
from tidyroute.separation.partition import other_partition_cut, other_plan_cut, same_route_cuts
from tidyroute.separation.pigeonhole import pigeonhole_cuts
from tidyroute.separation.triangles import share_triangle_cuts, transitivity_cuts

TRIANGLES_PER_ROUND = 100
SETS_PER_ROUND = 15
POOLED_PER_ROUND = 100
MOST_POOLED = 3000


class RowPool:
    """Rows that are checked all at once against a point."""

    def __init__(self, columns: int, rows: Collection[Row] = ()) -> None:
        self._columns, self._rows = columns, list(rows)
        self.refresh()

    def add(self, rows: list[Row]) -> None:
        self._rows += rows

    def refresh(self, keep_last: int | None = None) -> None:
        """Bring the rows added so far into play."""
        distinct = {(row.columns.tobytes(), row.coefficients.tobytes(), row[2:]): row for row in self._rows}
        self._rows = list(distinct.values())[-keep_last if keep_last else 0 :]
        self._lower, self._upper = (np.array([row[side] for row in self._rows]) for side in (2, 3))
        if self._rows:
            starts, columns, coefficients = stacked(self._rows)
            self._matrix = csr_array((coefficients, columns, starts), shape=(len(self._rows), self._columns))

    def violated(self, values: np.ndarray, most: int) -> list[Row]:
        if not len(self._lower):
            return []
        activity = self._matrix @ values
        excess = np.maximum(self._lower - activity, activity - self._upper)
        broken = np.flatnonzero(excess > 1e-5)
        return [self._rows[index] for index in broken[np.argsort(-excess[broken], kind="stable")[:most]]]


class TwoIndexCuts:
    """With `routing` off, x is ignored and an integer y must itself be a partition into at most K loads that fit."""

    def __init__(
        self, problem: Problem, layout: Layout, switches: Collection[str], held_back: list[Row], routing: bool
    ) -> None:
        self._problem, self._layout, self._switches, self._routing = problem, layout, switches, routing
        self._held_back, self._pool = RowPool(layout.size, held_back), RowPool(layout.size)
        self.epsilon = math.inf
        self.counts: Counter[str] = Counter()

    def begin_step(self, epsilon: float) -> None:
        self.epsilon, self.counts = epsilon, Counter()
        self._pool.refresh(MOST_POOLED)

    def accepts(self, values: np.ndarray) -> bool:
        return not self._held_back.violated(values, 1) and not self._integer_cuts(values)

    def enforce(self, values: np.ndarray) -> list[Row]:
        return self._from_pool("product", self._held_back, values) + self._rows(self._integer_cuts(values))

    def separate(self, values: np.ndarray, at_root: bool) -> list[Row]:
        x, y = self._layout.matrix("x", values), self._layout.matrix("y", values)
        # Cuts that only raise the criterion are of no use while nothing bounds it.
        bounded = math.isfinite(self.epsilon)
        rows = self._from_pool("product", self._held_back, values) if bounded else []
        cuts = []
        if pooled := self._from_pool("pooled", self._pool, values, 2 * SETS_PER_ROUND):
            rows += pooled
        else:
            if self._routing:
                cuts += capacity_cuts(x, *self._problem.instance.units, SETS_PER_ROUND, thorough=at_root)
            if "pigeonhole" in self._switches and bounded:
                cuts += pigeonhole_cuts(y, self._problem.vehicles, SETS_PER_ROUND)
        if "lazy_transitivity" in self._switches:
            cuts += transitivity_cuts(y, TRIANGLES_PER_ROUND)
        if "share_triangles" in self._switches and self._problem.criterion == "mssc" and bounded:
            cuts += share_triangle_cuts(self._layout.matrix("z", values), TRIANGLES_PER_ROUND)
        if "same_route" in self._switches and self._routing:
            cuts += same_route_cuts(x, y)
        return rows + self._rows(cuts)

    def _integer_cuts(self, values: np.ndarray) -> list[Cut]:
        x, y = (np.round(self._layout.matrix(name, values)) for name in "xy")
        demands, capacity = self._problem.instance.units
        cuts = transitivity_cuts(y, TRIANGLES_PER_ROUND)
        classes = components(x if self._routing else y)
        if self._routing:
            cuts += capacity_cuts(x, demands, capacity)
            cuts += same_route_cuts(x, y) if "same_route" in self._switches else []
        elif not cuts:
            cuts += pigeonhole_cuts(y, self._problem.vehicles)
            cuts += [other_partition_cut([group]) for group in classes if demands[list(group)].sum() > capacity]
        # The ε row holds only within the solver's tolerance, so the value is checked here, exactly.
        if not cuts and CRITERIA[self._problem.criterion].value(self._problem.instance, classes) > self.epsilon:
            cuts.append(other_plan_cut(classes) if self._routing else other_partition_cut(classes))
        return cuts

    def _from_pool(self, family: str, pool: RowPool, values: np.ndarray, most: int = POOLED_PER_ROUND) -> list[Row]:
        rows = pool.violated(values, most)
        self.counts.update([family] * len(rows))
        return rows

    def _rows(self, cuts: list[Cut]) -> list[Row]:
        rows = [self._layout.row(cut) for cut in cuts]
        self.counts.update(cut.family for cut in cuts)
        # Triangles are found again faster than they could be looked up.
        self._pool.add([row for row, cut in zip(rows, cuts) if cut.family in ("capacity", "pigeonhole")])
        return rows
