"""What the two-index model asks of a criterion."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from tidyroute.problem.plan import Routes
from tidyroute.problem.problem import Problem
from tidyroute.separation.cut import Cut


class CriterionRows:
    """Making one adds a linear expression `model.clustering` to the model, with the rows that it needs."""

    def __init__(self, model: pyo.ConcreteModel, problem: Problem) -> None:
        self.problem = problem
        self.matrices: dict[str, dict[tuple[int, int], Any]] = {}  # its variables by pair, as its cuts name them
        self.may_wait: list[Any] = []  # constraints that need enter the LP only when they are broken

    def strengthen(self, model: pyo.ConcreteModel) -> None:
        """Add its own rows to the blocks of `strengthenings.py`."""

    def values_at(self, routes: Routes) -> Iterable[tuple[Any, float]]:
        """Each of its variables, with the value that it has in a plan."""
        return ()

    def cuts(self, matrix: Callable[[str], np.ndarray], switches: Collection[str], most: int) -> list[Cut]:
        """Cuts of its own that a fractional point breaks. `matrix` gives that point's values."""
        return []
