"""What a solver driver is given and what it answers."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tidyroute.model.solvers.program import Program, Row
from tidyroute.problem.budget import Budget


class LazyRows(Protocol):
    """Rows that are left out of a program until a point breaks them."""

    def accepts(self, values: np.ndarray) -> bool:
        """Whether an integer point is feasible."""

    def enforce(self, values: np.ndarray) -> list[Row]:
        """Rows that cut off an integer point; none exactly if it is feasible."""

    def separate(self, values: np.ndarray, at_root: bool) -> list[Row]:
        """Some rows that a fractional point breaks."""


@dataclass
class Answer:
    """If `closed`, `values` is optimal, or is None because no point is within the cutoff."""

    closed: bool
    values: np.ndarray | None = None
    bound: float = -math.inf
    nodes: int = 0
    failure: str = ""


class Driver(Protocol):
    def solve(self, upper: np.ndarray, limit: float, cutoff: float) -> Answer:
        """Solve with these upper bounds, `limit` as the last row's upper side, and an objective of at most `cutoff`."""


def open_driver(solver: str, program: Program, lazy: LazyRows | None, budget: Budget) -> Driver:
    if solver == "scip":
        from tidyroute.model.solvers.scip import ScipDriver

        return ScipDriver(program, lazy, budget)
    from tidyroute.model.solvers.highs import HighsDriver

    return HighsDriver(program, lazy, budget)


def with_margin(cutoff: float, whole: bool) -> float:
    """A cutoff that a solver's own tolerance cannot turn against a point that lies exactly on it."""
    return cutoff + (0.4 if whole else 2e-7 * abs(cutoff) + 1e-12)
