"""`msc` in the two-index model."""

from typing import Any

import pyomo.environ as pyo

from tidyroute.model.two_index.criteria.rows import CriterionRows
from tidyroute.problem.problem import Problem


class CliqueSumRows(CriterionRows):
    def __init__(self, model: pyo.ConcreteModel, problem: Problem) -> None:
        super().__init__(model, problem)
        d = problem.pair_weights

        @model.Expression()
        def clustering(m: Any) -> Any:
            """(22)"""
            return sum(float(d[i, j]) * m.y[i, j] for i, j in m.pairs)
