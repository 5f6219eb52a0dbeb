"""`solve`: picks and combines the methods."""

import logging
import os
import platform
from collections.abc import Sequence
from dataclasses import asdict, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from tidyroute.analysis.territories import aligned
from tidyroute.files.plans import PlanSource, read_plan
from tidyroute.front import Front
from tidyroute.options import Options
from tidyroute.problem.budget import Listener
from tidyroute.problem.errors import InputError
from tidyroute.problem.front import Start
from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import Plan, Routes, coverage_faults, plan_faults, scored
from tidyroute.problem.problem import check_fleet

log = logging.getLogger("tidyroute")


def solve(
    instance: Instance | Any,
    criterion: str | None = None,
    *,
    method: str = "auto",
    vehicles: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    seed: int = 0,
    solver: str = "scip",
    heuristic_start: bool = True,
    workers: int = 1,
    max_extra_cost: float | None = None,
    start: PlanSource | Sequence[PlanSource] | None = None,
    memory: float | None = None,
    convention: str = "text",
) -> Front:
    """The Pareto front of routing cost against `criterion` ("mssc" unless given, or "msc" or "dmin").

    `instance` may also be a model from `tidyroute.model.two_index_model`, with constraints of your own.
    `method` is "auto", "nsga2", "nsga2-paper", "two-index" or "routes"; the exact ones run on `solver`.
    `max_extra_cost=0.02` keeps to plans within 2% of the cheapest. `start` is a plan or a list of plans, each a list
    of routes or a file. `memory` is the budget of "routes" in GB. Ctrl-C returns the front found so far.

    Raises `InputError` for unusable input and `InfeasibleError` if there is no plan.
    """
    model = None
    if not isinstance(instance, Instance):
        from tidyroute.model.two_index.origin import origin_of

        model, problem = instance, origin_of(instance).problem
        agrees = criterion in (None, problem.criterion.name) and vehicles in (None, problem.vehicles)
        if not agrees or method not in ("auto", "two-index"):
            raise InputError("a model has its own criterion and vehicles, and is solved by the method two-index")
        instance, criterion, vehicles, method = problem.instance, problem.criterion.name, problem.vehicles, "two-index"
    options = Options(
        criterion="mssc" if criterion is None else criterion,
        method=method,
        vehicles=vehicles,
        time_limit=time_limit,
        generations=generations,
        seed=seed,
        solver=solver,
        heuristic_start=heuristic_start,
        workers=workers,
        max_extra_cost=max_extra_cost,
        memory=memory,
        convention=convention,
    )
    return solve_with(instance, options, named_starts(instance, start), model)


def solve_with(
    instance: Instance,
    options: Options,
    given: Sequence[tuple[str, Routes]] = (),
    model: Any = None,
    listener: Listener | None = None,
) -> Front:
    """`solve` with checked options and a listener for progress."""
    from tidyroute.run import Run

    vehicles = options.vehicles or (len(given[0][1]) if given else instance.vehicles)
    check_fleet(instance, vehicles)
    starts = [
        Start(name, scored(instance, options.criterion, routes), tuple(plan_faults(instance, routes, vehicles)))
        for name, routes in given
    ]
    for start in starts:
        if start.faults:
            log.warning("%s is marked, but cannot enter the front: %s.", start.name, "; ".join(start.faults))
    run = Run(instance, options, vehicles, [start.plan for start in starts if not start.faults], model, listener)
    run.carry_out()
    versions = {name: version(name) for name in ("tidyroute", "numpy", "numba", "pyomo", "pyscipopt", "highspy")}
    return Front(
        instance=instance,
        criterion=options.criterion,
        vehicles=len(run.plans[0].routes),
        plans=aligned(instance, run.plans),
        method=run.method,
        status=run.status,
        max_extra_cost=options.max_extra_cost,
        constrained="constraints" in run.record,
        open_range=run.open_range,
        starts=tuple(starts),
        convention=options.convention,
        run={
            "settings": asdict(replace(options, time_limit=run.time_limit)),
            "versions": {"python": platform.python_version(), **versions},
            **run.record,
        },
    )


def named_starts(instance: Instance, start: Any, route_column: str | None = None) -> list[tuple[str, Routes]]:
    """One plan or several, read, named and checked to visit everyone once."""

    def is_plan(source: Any) -> bool:
        if isinstance(source, str | os.PathLike | Plan):
            return True
        return hasattr(source, "__iter__") and any(hasattr(route, "__iter__") for route in source)

    if start is None:
        return []
    several = not isinstance(start, str | os.PathLike | Plan) and hasattr(start, "__iter__")
    start = list(start) if several else start
    sources = start if several and all(map(is_plan, start)) else [start]
    starts: list[tuple[str, Routes]] = []
    for number, source in enumerate(sources, 1):
        routes, is_file = read_plan(source, instance, route_column).routes, isinstance(source, str | os.PathLike)
        name = Path(source).name if is_file else f"start {number}" if len(sources) > 1 else "start"
        if faults := coverage_faults(instance, routes):
            raise InputError(f"{source if is_file else name}: {'; '.join(faults)}")
        starts.append((name, routes))
    return starts
