"""`border` in the two-index model."""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from tidyroute.model.two_index.criteria.rows import CriterionRows
from tidyroute.problem.plan import Routes
from tidyroute.problem.problem import Problem


class BorderRows(CriterionRows):
    def __init__(self, model: pyo.ConcreteModel, problem: Problem) -> None:
        super().__init__(model, problem)
        model.neighbours = pyo.Set(dimen=2, initialize=[(i, j) for i, j in model.pairs if problem.pair_weights[i, j]])
        # Whether two neighbours are on different routes.
        self.across = model.across = pyo.Var(model.neighbours, bounds=(0, 1))

        @model.Constraint(model.neighbours)
        def divided(m: Any, i: int, j: int) -> Any:
            """(B1)"""
            return m.across[i, j] == 1 - m.y[i, j]

        @model.Expression()
        def clustering(m: Any) -> Any:
            """(B2)"""
            return sum(m.across[i, j] for i, j in m.neighbours)

    def values_at(self, routes: Routes) -> Iterable[tuple[Any, float]]:
        route_of = {stop: number for number, route in enumerate(routes) for stop in route}
        return ((variable, float(route_of[i] != route_of[j])) for (i, j), variable in self.across.items())
