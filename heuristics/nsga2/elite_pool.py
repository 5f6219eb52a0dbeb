"""A pool of good and diverse plans to breed from. Neighbours on a front are near copies, and crossover needs more.

Two plans are alike if their broken-pairs distance (Prins 2009), the share of edges in which they differ, is small.
"""

import numpy as np

from tidyroute.heuristics.kernels.records import customers_of
from tidyroute.heuristics.nsga2.subproblems import Subproblem
from tidyroute.heuristics.settings import ELITE_SIZE, LEAST_DIFFERENCE, SHORTLIST
from tidyroute.heuristics.tours import Individual


class ElitePool:
    """Feasible plans, none of which is dominated by one that is like it.

    When the pool is full, a new plan replaces the one that has been on no shortlist for longest.
    """

    def __init__(self, n: int) -> None:
        self.members: list[Individual] = []
        self._points = np.zeros((ELITE_SIZE, 2))
        self._after, self._before = np.zeros((2, ELITE_SIZE, n + 1), np.min_scalar_type(n))
        self._alike = np.zeros((ELITE_SIZE, ELITE_SIZE), bool)
        self._last_wanted, self._clock = np.zeros(ELITE_SIZE, np.int64), 0

    def add(self, new: Individual) -> None:
        """Add a plan, unless one that is like it is no worse."""
        count, point, tour = len(self.members), (new.cost, new.value), customers_of(new.tour)
        after, before = np.zeros((2, self._after.shape[1]), self._after.dtype)
        after[tour], before[tour] = np.roll(tour, -1), np.roll(tour, 1)
        broken = (after != self._after[:count]) & (after != self._before[:count])
        alike = broken[:, 1:].mean(axis=1) < LEAST_DIFFERENCE
        if new.excess or (alike & (self._points[:count] <= point).all(axis=1)).any():
            return
        outdone = np.flatnonzero(alike & (self._points[:count] >= point).all(axis=1))
        self._last_wanted[outdone] = -1
        slot = int(self._last_wanted[:count].argmin()) if count == ELITE_SIZE or len(outdone) else count
        self.members[slot : slot + 1] = [new]
        self._points[slot], self._after[slot], self._before[slot] = point, after, before
        self._alike[slot, :count] = self._alike[:count, slot] = alike
        self._alike[slot, slot], self._last_wanted[slot] = True, self._clock

    def shortlist(self, subproblem: Subproblem) -> list[Individual]:
        """The best plans for a subproblem, the best first, with none that is like a better one."""
        costs, values = self._points[: len(self.members)].T
        chosen, shadowed = [], np.zeros(ELITE_SIZE, bool)
        for slot in np.lexsort((costs + subproblem.weight * values, np.maximum(values, subproblem.bound))).tolist():
            if not shadowed[slot]:
                chosen.append(slot)
                shadowed |= self._alike[slot]
                if len(chosen) == SHORTLIST:
                    break
        self._clock += 1
        self._last_wanted[chosen] = self._clock
        return [self.members[slot] for slot in chosen]
