"""Working with the model outside the front loop: one solve, one cut, or a file for another solver."""

import logging
import math
import os
from collections.abc import Iterable
from itertools import combinations
from pathlib import Path

import numpy as np
import pyomo.environ as pyo

from tidyroute.model.solvers.interface import open_driver
from tidyroute.model.solvers.program import Row, Translator
from tidyroute.model.two_index.build import problem_of
from tidyroute.model.two_index.printed import pair
from tidyroute.problem.budget import Budget
from tidyroute.problem.errors import InfeasibleError, InputError
from tidyroute.separation.capacity import vehicles_needed, violated_sets

MOST_CUSTOMERS_WITH_ALL_CUTS = 12
log = logging.getLogger("tidyroute")


def solve_as_written(model: pyo.ConcreteModel, *, relax: bool = False) -> float:
    """Minimise the active objective over the rows that are there now, with no lazy ones. Loads the solution."""
    translator = Translator(model)
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    rows = [translator.row(row) for row in model.component_data_objects(pyo.Constraint, active=True)]
    free_row = Row(np.zeros(0, np.int32), np.zeros(0), -math.inf, math.inf)
    program = translator.program(int(objective.sense) * objective.expr, [*rows, free_row])
    program.integer &= not relax
    answer = open_driver("scip", program, None, Budget()).solve(program.upper, math.inf, math.inf)
    if answer.values is None:
        raise InfeasibleError(answer.failure or "the model has no feasible point")
    for variable, number, whole in zip(translator.variables, answer.values.tolist(), program.integer):
        variable.set_value(round(number) if whole else number, skip_validation=True)
    return pyo.value(objective)


def broken_capacity_sets(model: pyo.ConcreteModel) -> list[tuple[int, ...]]:
    """Sets of customers whose row (9) the loaded solution breaks, the worst first."""
    x = np.zeros((len(model.nodes), len(model.nodes)))
    for i, j in model.edges:
        x[i, j] = x[j, i] = pyo.value(model.x[i, j])
    return violated_sets(x, *problem_of(model).instance.units, most=100, thorough=True)


def add_capacity_cut(model: pyo.ConcreteModel, customers: Iterable[int]) -> None:
    """Add row (9) for one set S: x(δ(S)) ≥ 2 r(S)."""
    inside = tuple(set(customers))
    if not inside or not all(i in model.customers for i in inside):
        raise InputError(f"a capacity cut needs some customers of 1..{len(model.customers)}, not {inside}")
    boundary = sum(model.x[pair(i, j)] for i in inside for j in model.nodes if j not in inside)
    row = model.capacity.add(boundary >= 2 * vehicles_needed(inside, *problem_of(model).instance.units))
    model.__dict__.setdefault("_capacity_cuts", set()).add(row.name)


def export_model(model: pyo.ConcreteModel, path: str | os.PathLike[str], *, epsilon: float | None = None) -> None:
    """Write the model as `.lp` or `.mps`, with the criterion held to `epsilon` if that is given."""
    path, copy = Path(path), model.clone()
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"{path}: a model is exported as .lp or .mps")
    if epsilon is not None:
        copy.epsilon_row = pyo.Constraint(expr=copy.clustering <= epsilon)
    if len(copy.customers) <= MOST_CUSTOMERS_WITH_ALL_CUTS:
        for size in range(2, len(copy.customers) + 1):
            for customers in combinations(copy.customers, size):
                add_capacity_cut(copy, customers)
    else:
        log.warning("%s holds only the %d rows of (9) added by hand, so it allows subtours.", path, len(copy.capacity))
    try:
        copy.write(str(path), format=path.suffix.lower()[1:], io_options={"symbolic_solver_labels": True})
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None
