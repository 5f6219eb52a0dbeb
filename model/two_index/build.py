"""Builds the two-index model."""

from collections.abc import Iterable

import pyomo.environ as pyo

from tidyroute.model.two_index import settings
from tidyroute.model.two_index.criteria import CRITERION_ROWS
from tidyroute.model.two_index.origin import Origin
from tidyroute.model.two_index.printed import printed_model
from tidyroute.model.two_index.strengthenings import STRENGTHENINGS, add_strengthenings, strengthenings_named
from tidyroute.problem.criteria import criterion_named
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance, whole_number
from tidyroute.problem.problem import Problem, check_fleet


def two_index_model(
    instance: Instance,
    criterion: str = "mssc",
    vehicles: int | None = None,
    strengthenings: Iterable[str] = tuple(STRENGTHENINGS),
) -> pyo.ConcreteModel:
    """Model (5)-(16) with the named strengthenings active; `strengthenings=()` gives it as printed.

    Add linear constraints on `x` or `y` as to any Pyomo model, and pass it to `tidyroute.solve`.
    """
    wanted = strengthenings_named(strengthenings)
    if refusal := beyond_two_index(instance):
        raise InputError(f"{instance.name}: {refusal}")
    vehicles = instance.vehicles if vehicles is None else whole_number(vehicles, "vehicles", least=1)
    if vehicles is None:
        raise InputError(f"{instance.name} does not say how many vehicles it has, so pass `vehicles`")
    check_fleet(instance, vehicles)
    problem = Problem(instance, criterion_named(criterion), vehicles)
    model = printed_model(problem)
    criterion_rows = CRITERION_ROWS[criterion](model, problem)
    add_strengthenings(model, problem)
    criterion_rows.strengthen(model)
    model._origin = Origin(model, problem, criterion_rows)
    for name in STRENGTHENINGS.keys() - wanted:
        model.component(name).deactivate()
    return model


def beyond_two_index(instance: Instance) -> str | None:
    """Why the model cannot be built for this instance, or None if it can."""
    if not instance.symmetric:
        return "the costs are asymmetric, and the two-index model is undirected. Use --method routes"
    if instance.n > settings.MOST_CUSTOMERS:
        return (
            f"{instance.n} customers are too many for the two-index model, which has n³/2 transitivity rows and is "
            f"built for at most {settings.MOST_CUSTOMERS}. Use --method nsga2"
        )
    return None
