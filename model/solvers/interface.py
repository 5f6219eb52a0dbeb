"""What a solver driver is given and what it answers."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tidyroute.model.solvers.program import Query, Row


class SolverFailure(Exception):
    """A solve cannot be finished. The message says why; without one, the budget is spent."""


class LazyRows(Protocol):
    """Rows that are left out of a program until a point breaks them."""

    def accepts(self, values: np.ndarray) -> bool:
        """Whether an integer point is feasible."""

    def enforce(self, values: np.ndarray) -> list[Row]:
        """Rows that cut off an integer point; none exactly if it is feasible."""

    def separate(self, values: np.ndarray, at_root: bool) -> list[Row]:
        """Some rows that a fractional point breaks."""

    def narrow(self, lower: np.ndarray, upper: np.ndarray) -> bool:
        """Tighten a node's bounds in place, and return whether it may still hold a feasible point."""

    def splits(self, values: np.ndarray) -> list[Row]:
        """Sums to branch on, in place of variables. Each is whole at every feasible point, and not at this one."""


def narrowed(lazy: LazyRows | None, lower: np.ndarray, upper: np.ndarray) -> bool:
    """Tighten the bounds in place, and return whether a feasible point may lie within them."""
    return (lazy is None or lazy.narrow(lower, upper)) and bool((lower <= upper).all())


@dataclass
class Answer:
    """If `closed`, `values` is optimal, or is None because no point is within the cutoff."""

    closed: bool
    values: np.ndarray | None = None
    bound: float = -math.inf
    nodes: int = 0
    failure: str = ""
    unbounded: bool = False


class Driver(Protocol):
    def solve(self, query: Query) -> Answer:
        """May raise `SolverFailure`. A point a little above the cutoff can come back, so callers check it exactly."""
