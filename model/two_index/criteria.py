"""Objective (6) for each criterion. Each function adds a linear expression, `model.clustering`."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from tidyroute.model.two_index.printed import pair
from tidyroute.problem.problem import Problem


def add_dmin(model: pyo.ConcreteModel, problem: Problem) -> None:
    d = problem.pair_weights
    # D is measured in the longest distance, which keeps (21) well scaled whatever the coordinates.
    unit = float(d[1:, 1:].max()) or 1.0
    model.D = pyo.Var(domain=pyo.NonNegativeReals)
    model.clustering = pyo.Expression(expr=unit * model.D)

    @model.Constraint(model.pairs)
    def diameter(m: Any, i: int, j: int) -> Any:
        """(21)"""
        return float(d[i, j] / unit) * m.y[i, j] <= m.D


def add_msc(model: pyo.ConcreteModel, problem: Problem) -> None:
    d = problem.pair_weights

    @model.Expression()
    def clustering(m: Any) -> Any:
        """(22)"""
        return sum(float(d[i, j]) * m.y[i, j] for i, j in m.pairs)


def add_mssc(model: pyo.ConcreteModel, problem: Problem) -> None:
    """(4), in Peng and Wei's linear form: s_i is one over the size of i's route, and z_ij = y_ij · s_i."""
    squared = problem.pair_weights
    smallest, largest = route_size_bounds(problem)
    low, high = (1 / largest).tolist(), (1 / smallest).tolist()
    model.ordered_pairs = pyo.Set(dimen=2, initialize=[*model.pairs, *((j, i) for i, j in model.pairs)])
    model.s = pyo.Var(model.customers, bounds=lambda _, i: (low[i], high[i]))
    model.z = pyo.Var(model.pairs, bounds=(0, 0.5))

    @model.Expression()
    def clustering(m: Any) -> Any:
        """(4): a route's sum of squares is the sum of d² over its pairs, divided by its size."""
        return sum(float(squared[i, j]) * m.z[i, j] for i, j in m.pairs)

    @model.Constraint(model.customers)
    def shares_sum_to_one(m: Any, i: int) -> Any:
        """The members of a route hold equal shares of it."""
        return m.s[i] + sum(m.z[pair(i, j)] for j in m.customers if j != i) == 1

    @model.Constraint()
    def shares_count_routes(m: Any) -> Any:
        """y has K classes, so it cannot join two routes."""
        return sum(m.s[i] for i in m.customers) == problem.vehicles

    @model.Constraint(model.pairs)
    def product_zero_apart(m: Any, i: int, j: int) -> Any:
        """McCormick's four rows for z = y · s start here."""
        return m.z[i, j] <= min(high[i], high[j], 0.5) * m.y[i, j]

    @model.Constraint(model.pairs)
    def product_positive_together(m: Any, i: int, j: int) -> Any:
        return m.z[i, j] >= max(low[i], low[j]) * m.y[i, j]

    @model.Constraint(model.ordered_pairs)
    def product_at_most_share(m: Any, i: int, j: int) -> Any:
        return m.z[pair(i, j)] <= m.s[i] - low[i] * (1 - m.y[pair(i, j)])

    @model.Constraint(model.ordered_pairs)
    def product_at_least_share(m: Any, i: int, j: int) -> Any:
        return m.z[pair(i, j)] >= m.s[i] - high[i] * (1 - m.y[pair(i, j)])


def route_size_bounds(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """For each customer, the fewest and the most customers that the demands allow on its route."""
    demands, capacity = problem.instance.units
    n, others = problem.instance.n, problem.vehicles - 1
    smallest, largest = np.ones(n + 1), np.ones(n + 1)
    for i in range(1, n + 1):
        rest = np.sort(np.delete(demands, [0, i]))
        largest[i] = min(n - others, 1 + (demands[i] + np.cumsum(rest) <= capacity).sum())
        smallest[i] = 1 + (demands[i] + np.cumsum([0, *rest[::-1]]) < problem.least_load).sum()
    return np.minimum(np.maximum(smallest, n - others * largest.max()), largest), largest


ADD_CRITERION = {"dmin": add_dmin, "msc": add_msc, "mssc": add_mssc}
