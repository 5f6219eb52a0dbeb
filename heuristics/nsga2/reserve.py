"""Good plans that differ from each other. Neighbours on the front are near copies, and crossover needs more."""

import numpy as np

from tidyroute.heuristics.nsga2.aims import Aim
from tidyroute.heuristics.settings import LEAST_DIFFERENCE, RESERVE_SIZE, SHORTLIST
from tidyroute.heuristics.tours import Member


class Reserve:
    """When it is full, a new plan replaces the one that has been on no shortlist for longest."""

    def __init__(self, n: int) -> None:
        self.members: list[Member] = []
        self._points = np.zeros((RESERVE_SIZE, 2))
        self._after, self._before = np.zeros((2, RESERVE_SIZE, n + 1), np.int32)
        self._alike = np.zeros((RESERVE_SIZE, RESERVE_SIZE), bool)
        self._last_wanted, self._clock = np.zeros(RESERVE_SIZE, np.int64), 0

    def add(self, new: Member) -> None:
        """A plan is of no use beside one that resembles it and is no worse."""
        count, point, tour = len(self.members), (new.cost, new.value), np.maximum(new.tour, 0)
        after, before = np.zeros((2, self._after.shape[1]), np.int32)
        after[tour], before[tour] = np.roll(tour, -1), np.roll(tour, 1)
        broken = (after != self._after[:count]) & (after != self._before[:count])
        alike = broken[:, 1:].mean(axis=1) < LEAST_DIFFERENCE
        if new.excess or (alike & (self._points[:count] <= point).all(axis=1)).any():
            return
        outdone = np.flatnonzero(alike & (self._points[:count] >= point).all(axis=1))
        self._last_wanted[outdone] = -1
        slot = int(self._last_wanted[:count].argmin()) if count == RESERVE_SIZE or len(outdone) else count
        self.members[slot : slot + 1] = [new]
        self._points[slot], self._after[slot], self._before[slot] = point, after, before
        self._alike[slot, :count] = self._alike[:count, slot] = alike
        self._alike[slot, slot], self._last_wanted[slot] = True, self._clock

    def shortlist(self, aim: Aim) -> list[Member]:
        """The plans that serve an aim best, the best first, with none that resembles a better one."""
        costs, values = self._points[: len(self.members)].T
        chosen, shadowed = [], np.zeros(RESERVE_SIZE, bool)
        for slot in np.lexsort((costs + aim.weight * values, np.maximum(values, aim.bound))).tolist():
            if not shadowed[slot]:
                chosen.append(slot)
                shadowed |= self._alike[slot]
                if len(chosen) == SHORTLIST:
                    break
        self._clock += 1
        self._last_wanted[chosen] = self._clock
        return [self.members[slot] for slot in chosen]
