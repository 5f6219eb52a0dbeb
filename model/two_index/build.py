"""Builds the two-index model, and tells a user's changes from what was built."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from tidyroute.model.two_index.criteria import ADD_CRITERION
from tidyroute.model.two_index.printed import printed_model
from tidyroute.model.two_index.strengthenings import STRENGTHENINGS, add_strengthenings
from tidyroute.problem.criteria import criterion_named
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance, whole_number
from tidyroute.problem.problem import Problem, check_fleet

MOST_CUSTOMERS = 60


@dataclass(frozen=True)
class Origin:
    """What a model was built from and with. It lives on the model, so that clones keep it."""

    problem: Problem
    rows: dict[str, int]  # each constraint component, and how many rows it had
    variables: dict[str, tuple]


def two_index_model(
    instance: Instance,
    criterion: str = "mssc",
    vehicles: int | None = None,
    strengthenings: Iterable[str] = tuple(STRENGTHENINGS),
) -> pyo.ConcreteModel:
    """Model (5)-(16) with the named strengthenings active; `strengthenings=()` gives it as printed.

    Add linear constraints on `x` or `y` as to any Pyomo model, and pass it to `tidyroute.solve`.
    """
    wanted = {strengthenings} if isinstance(strengthenings, str) else set(strengthenings)
    check_two_index(instance, wanted)
    vehicles = instance.vehicles if vehicles is None else whole_number(vehicles, "vehicles", least=1)
    if vehicles is None:
        raise InputError(f"{instance.name} does not say how many vehicles it has, so pass `vehicles`")
    check_fleet(instance, vehicles)
    problem = Problem(instance, criterion_named(criterion).name, vehicles)
    model = printed_model(problem)
    ADD_CRITERION[criterion](model, problem)
    add_strengthenings(model, problem)
    rows = {rule.name: len(rule) for rule in model.component_objects(pyo.Constraint)}
    model._origin = Origin(problem, rows, {v.name: _state(v) for v in model.component_data_objects(pyo.Var)})
    for name in STRENGTHENINGS.keys() - wanted:
        model.component(name).deactivate()
    return model


def check_two_index(instance: Instance, strengthenings: Iterable[str]) -> None:
    if unknown := set(strengthenings) - STRENGTHENINGS.keys():
        raise InputError(f"unknown strengthening {min(unknown)!r}: choose from {', '.join(STRENGTHENINGS)}")
    if not instance.symmetric:
        raise InputError(
            f"{instance.name}: the costs are asymmetric, and the two-index model is undirected. Use --method routes"
        )
    if instance.n > MOST_CUSTOMERS:
        raise InputError(
            f"{instance.name}: {instance.n} customers are too many for the two-index model, which has n³/2 "
            f"transitivity rows and is built for at most {MOST_CUSTOMERS}. Use --method nsga2"
        )


def problem_of(model: Any) -> Problem:
    if not isinstance(getattr(model, "_origin", None), Origin):
        raise InputError(f"expected an Instance, or a model from two_index_model, not {type(model).__name__}")
    return model._origin.problem


def users_rows(model: pyo.ConcreteModel) -> list[Any]:
    """The active constraints that the user added. Rows of (9) hold anyway, so they do not count."""
    built, cuts = model._origin.rows, getattr(model, "_capacity_cuts", ())
    return [
        row
        for rule in model.component_objects(pyo.Constraint, active=True)
        for position, row in enumerate(rule.values())
        if row.active and position >= built.get(rule.name, 0) and row.name not in cuts
    ]


def users_variables(model: pyo.ConcreteModel) -> list[Any]:
    """The variables that the user added, fixed or gave other bounds."""
    return [v for v in model.component_data_objects(pyo.Var) if model._origin.variables.get(v.name) != _state(v)]


def users_constraints(model: pyo.ConcreteModel) -> list[str]:
    """All that the user added, as text."""
    bounds = (f"{v.name} == {v.value}" if v.fixed else f"{v.name} in {v.bounds}" for v in users_variables(model))
    return sorted([*(str(row.expr) for row in users_rows(model)), *bounds])


def check_solvable(model: pyo.ConcreteModel) -> None:
    """Refuse whatever the front loop would otherwise have to ignore."""
    understood = {pyo.Block, pyo.Constraint, pyo.Expression, pyo.Objective, pyo.Param, pyo.RangeSet, pyo.Set, pyo.Var}
    for component in model.component_objects(active=True):
        if component.ctype not in understood | {pyo.Suffix, pyo.SetOf}:
            raise InputError(f"{component.name} is a {component.ctype.__name__}; only linear constraints can be solved")
    if [objective.name for objective in model.component_objects(pyo.Objective, active=True)] != ["routing_cost"]:
        raise InputError("the front is of cost and criterion, so routing_cost must be the only active objective")
    for name, count in model._origin.rows.items():
        rule = model.find_component(name)
        if "." not in name and (rule is None or sum(row.active for row in rule.values()) < count):
            raise InputError(f"the front loop needs every row of {name}, and some are deactivated or deleted")
    for variable in users_variables(model):
        if model._origin.variables.get(variable.name, (False,))[-1] and not variable.is_integer():
            raise InputError(f"the front loop needs {variable.name} to stay an integer variable")


def _state(variable: Any) -> tuple:
    return variable.bounds, variable.fixed, variable.is_integer()
