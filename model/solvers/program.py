"""A Pyomo model as arrays. Pyomo's own solver links have no callbacks, so the drivers start from this."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from tidyroute.problem.errors import InputError


class Row(NamedTuple):
    columns: np.ndarray
    coefficients: np.ndarray
    lower: float
    upper: float

    def violation(self, values: np.ndarray) -> float:
        activity = float(self.coefficients @ values[self.columns])
        return max(self.lower - activity, activity - self.upper)


@dataclass
class Program:
    """Minimise cost · v within the bounds and rows. A solve may tighten `upper` and the last row's upper side."""

    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    rows: list[Row]
    branch_first: list[int] = field(default_factory=list)


class Translator:
    """Numbers a model's variables, and turns its linear expressions into rows over those numbers."""

    def __init__(self, model: pyo.ConcreteModel) -> None:
        self.variables = list(model.component_data_objects(pyo.Var, descend_into=True))
        self._columns = {id(variable): column for column, variable in enumerate(self.variables)}

    def column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            raise InputError(f"the variable {variable.name} is not part of the model, or its block is deactivated")
        return self._columns[id(variable)]

    def linear(self, expression: Any, name: str) -> tuple[np.ndarray, np.ndarray, float]:
        """Columns, coefficients and the constant. Fixed variables count as constants."""
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise InputError(f"{name} is not linear, and only linear constraints can be solved")
        columns = np.array([self.column(variable) for variable in terms.linear_vars], np.int32)
        return columns, np.array(terms.linear_coefs, float), float(terms.constant)

    def row(self, constraint: Any) -> Row:
        columns, coefficients, constant = self.linear(constraint.body, f"the constraint {constraint.name}")
        lower = -math.inf if constraint.lb is None else constraint.lb - constant
        upper = math.inf if constraint.ub is None else constraint.ub - constant
        return Row(columns, coefficients, lower, upper)

    def program(self, cost: Any, rows: Iterable[Row]) -> Program:
        """`cost` is a Pyomo expression. Its constant is left out."""
        columns, coefficients, _ = self.linear(cost, "the objective")
        dense = np.zeros(len(self.variables))
        dense[columns] = coefficients
        bounds = [(v.value, v.value) if v.fixed else v.bounds for v in self.variables]
        lower = np.array([-math.inf if low is None else low for low, _ in bounds], float)
        upper = np.array([math.inf if high is None else high for _, high in bounds], float)
        return Program(dense, lower, upper, np.array([v.is_integer() for v in self.variables]), list(rows))


def stacked(rows: list[Row]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Starts, columns and coefficients, as a compressed sparse row matrix has them."""
    starts = np.cumsum([0, *(len(row.columns) for row in rows)])
    return starts, np.concatenate([row.columns for row in rows]), np.concatenate([row.coefficients for row in rows])
