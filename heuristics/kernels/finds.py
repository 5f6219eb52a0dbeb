"""What one episode of search passes on its way: its best plan, and new non-dominated plans."""

from typing import NamedTuple

import numpy as np

from tidyroute.heuristics.kernels.data import Data
from tidyroute.heuristics.kernels.state import State, write_tour
from tidyroute.heuristics.settings import DRIFT, FIND_SLOTS
from tidyroute.problem.jit import helper, inlined


class Finds(NamedTuple):
    known: np.ndarray  # (m, 2) the archive's points by ascending cost
    points: np.ndarray  # (FIND_SLOTS, 2) new points; a free slot holds infinities
    tours: np.ndarray  # (FIND_SLOTS, length)
    best: np.ndarray  # (length,) the best tour under the episode's aim


def new_finds(known: np.ndarray, length: int) -> Finds:
    return Finds(
        known, np.full((FIND_SLOTS, 2), np.inf), np.zeros((FIND_SLOTS, length), np.int32), np.zeros(length, np.int32)
    )


@inlined
def is_new(finds: Finds, cost: float, value: float) -> bool:
    """Whether no known or found point covers this one."""
    cost *= DRIFT
    value *= DRIFT
    low = 0
    high = len(finds.known)
    while low < high:
        middle = (low + high) // 2
        if finds.known[middle, 0] <= cost:
            low = middle + 1
        else:
            high = middle
    if low and finds.known[low - 1, 1] <= value:
        return False
    for slot in range(FIND_SLOTS):  # noqa: SIM110 (Numba has no generators)
        if finds.points[slot, 0] <= cost and finds.points[slot, 1] <= value:
            return False
    return True


@helper
def record(data: Data, state: State, finds: Finds, cost: float, value: float) -> None:
    """Store the plan in place of those that it dominates. With no slot free it is left for a later episode."""
    free = -1
    for slot in range(FIND_SLOTS):
        if finds.points[slot, 0] >= cost and finds.points[slot, 1] >= value:
            finds.points[slot, 0] = finds.points[slot, 1] = np.inf
            free = slot
    if free >= 0:
        finds.points[free, 0] = cost
        finds.points[free, 1] = value
        write_tour(data, state, finds.tours[free])
