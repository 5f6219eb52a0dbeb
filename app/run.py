"""One run, in one direction: choose the method, solve, check the outcome, and make the front."""

import platform
from importlib.metadata import version
from typing import Any

from tidyroute.analysis.territories import aligned
from tidyroute.front import Front
from tidyroute.methods import method_for
from tidyroute.methods.method import Outcome, Task
from tidyroute.options import Options
from tidyroute.problem.budget import Budget, Listener
from tidyroute.problem.errors import InfeasibleError, InputError
from tidyroute.problem.instance import Instance
from tidyroute.problem.markers import warn_of_markers_driven
from tidyroute.problem.notes import collected_warnings, told_of_waiting
from tidyroute.problem.problem import check_fleet
from tidyroute.starts import GivenStarts

_PACKAGES = ("tidyroute", "numpy", "numba", "pyomo", "pyscipopt", "highspy")


class Run:
    """Making one refuses whatever can be refused before any work is done."""

    def __init__(
        self, instance: Instance, options: Options, given: GivenStarts | None = None, model: Any = None
    ) -> None:
        given = given or GivenStarts()
        self._method = method_for(options)
        vehicles = options.question.vehicles or given.route_count(instance) or instance.vehicles
        check_fleet(instance, vehicles)
        with collected_warnings() as warnings:
            self._starts = given.judged(instance, options.question.criterion, vehicles)
        self._warnings = [*instance.warnings, *given.warnings, *warnings]
        self.inputs = (*instance._inputs, *given.inputs)
        self._task = Task(
            instance, options, vehicles, [start.plan for start in self._starts if not start.faults], model
        )
        if refusal := self._method.refusal(self._task):
            raise InputError(f"{instance.name}: {refusal}")
        self._time_limit = options.effort.time_limit or self._method.default_time_limit(self._task)
        self._budget = Budget(self._time_limit)

    def interrupt(self) -> None:
        """End it early, with the front so far."""
        self._budget.interrupted = True

    def front(self, listener: Listener | None = None) -> Front:
        task, budget = self._task, self._budget
        with told_of_waiting(lambda text: listener(text, 0.0, None, ()) if listener else None):
            self._method.compile(task)
        budget.start(listener)
        with collected_warnings() as warnings:
            outcome = budget.run(lambda: self._method.solve(task, budget))
            timing = {"seconds": round(budget.elapsed, 3), "interrupted": budget.interrupted}
            if not outcome.plans:
                raise InfeasibleError(f"{task.instance.name}: {self._why_no_plan(outcome)}")
            warn_of_markers_driven(task.instance, outcome.plans)
        question = task.options.question
        return Front(
            instance=task.instance,
            criterion=question.criterion,
            vehicles=outcome.vehicles,
            plans=aligned(task.instance, outcome.plans),
            method=outcome.method,
            status=outcome.status,
            max_extra_cost=question.max_extra_cost,
            constrained="constraints" in outcome.record,
            open_range=outcome.open_range,
            starts=self._starts,
            convention=question.convention,
            run={
                "settings": task.options.settings() | {"time_limit": self._time_limit},
                "versions": {"python": platform.python_version(), **{name: version(name) for name in _PACKAGES}},
                **outcome.record,
                **timing,
            },
            warnings=(*self._warnings, *warnings),
            inputs=self.inputs,
        )

    def _why_no_plan(self, outcome: Outcome) -> str:
        fleet = f"{outcome.vehicles} routes of capacity {self._task.instance.capacity:.12g}"
        if outcome.status == "proven":
            constrained = "constraints" in outcome.record
            aim = "meet the added constraints" if constrained else "hold these demands, however they are packed"
            return f"no plan exists, as the proof shows that {fleet} cannot {aim}"
        cause = "interrupted" if self._budget.interrupted else "limit reached"
        cause = outcome.open_range.reason if outcome.open_range else cause
        return f"no feasible plan with {fleet} was found ({cause}); allow more time or more vehicles"
