"""Between a solver's vector of values and the model's matrices, cuts and plans."""

import math

import numpy as np
import pyomo.environ as pyo

from tidyroute.model.solvers.program import Row, Translator
from tidyroute.problem.plan import Plan
from tidyroute.separation.cut import Cut


class Layout:
    """Which column holds x_ij, y_ij and z_ij. The diagonal of z holds s, and -1 stands for no variable."""

    def __init__(self, model: pyo.ConcreteModel, translator: Translator) -> None:
        self.size, nodes = len(translator.variables), len(model.nodes)
        self.columns = {name: np.full((nodes, nodes), -1) for name in "xyz"}
        for name in "xyzs":
            for index, variable in (model.component(name) or {}).items():
                i, j = (index, index) if name == "s" else index
                matrix = self.columns[name.replace("s", "z")]
                matrix[i, j] = matrix[j, i] = translator.column(variable)
        self._lists = {name: matrix.tolist() for name, matrix in self.columns.items()}

    def all_of(self, name: str) -> np.ndarray:
        return np.unique(self.columns[name][self.columns[name] >= 0])

    def matrix(self, name: str, values: np.ndarray) -> np.ndarray:
        return np.append(values, 0.0)[self.columns[name]]

    def row(self, cut: Cut) -> Row:
        columns = np.array([self._lists[name][i][j] for name, i, j, _ in cut.terms], np.int32)
        return Row(columns, np.array([term[3] for term in cut.terms]), -math.inf, cut.limit)

    def values_of(self, plan: Plan) -> np.ndarray:
        """x, y, z and s at a plan. Any other variable is NaN."""
        matrices = {name: np.zeros(self.columns["x"].shape) for name in "xyz"}
        for route in plan.routes:
            np.add.at(matrices["x"], ([0, *route], [*route, 0]), 1)
            matrices["y"][np.ix_(route, route)] = 1
            matrices["z"][np.ix_(route, route)] = 1 / len(route)
        matrices["x"] += matrices["x"].T
        values = np.full(self.size + 1, np.nan)
        for name, matrix in matrices.items():
            values[self.columns[name]] = matrix
        return values[:-1]


def routes_in(x: np.ndarray) -> list[list[int]]:
    """The routes of an integer point that meets (7)-(9)."""
    left, routes = np.round(x).astype(int), []
    while left[0].any():
        walk = [0]
        while len(walk) == 1 or walk[-1]:
            here, there = walk[-1], int(left[walk[-1]].argmax())
            left[here, there] -= 1
            left[there, here] -= 1
            walk.append(there)
        routes.append(walk[1:-1])
    return routes
