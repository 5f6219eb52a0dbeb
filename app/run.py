"""One run, in one direction: choose the method, solve, check the outcome, and make the front."""

import math
import platform
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from tidyroute.analysis.addresses import warn_of_split_addresses
from tidyroute.analysis.continuity import named_after
from tidyroute.analysis.territories import aligned
from tidyroute.front import Front
from tidyroute.methods import method_for
from tidyroute.methods.balance import as_a_cause, route_limit
from tidyroute.methods.method import Method, Outcome, Task
from tidyroute.methods.shortage import DespiteShortage
from tidyroute.options import Options
from tidyroute.problem.balance import check_balance, with_route_limit
from tidyroute.problem.big_m import warn_of_big_m_arcs
from tidyroute.problem.budget import Budget, Listener
from tidyroute.problem.criteria.route_function import FailedRoute
from tidyroute.problem.errors import InfeasibleError, InputError
from tidyroute.problem.instance import Instance
from tidyroute.problem.obstacles import check_possible, may_serve_some
from tidyroute.problem.route import required_among, route_count
from tidyroute.problem.support.notes import collected_warnings, told_of_waiting, warn
from tidyroute.resuming import Resumed
from tidyroute.starts import GivenStarts
from tidyroute.version import __version__

_PACKAGES = ("numpy", "numba", "pyomo", "pyscipopt", "highspy")


class Run:
    """One run of one method on one instance. Making one refuses whatever can be refused before any work is done."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        given: GivenStarts | None = None,
        model: Any = None,
        resumed: Resumed | None = None,
        method: Method | None = None,
        from_plan: bool = False,
    ) -> None:
        self._given, self._from_plan = given or GivenStarts(), from_plan
        self._options, self._model, self._resumed = options, model, resumed
        question, self._method = options.question, method or method_for(options)
        if question.allow_unserved:
            self._method = DespiteShortage(self._method)
        if resumed is not None and not self._method.proves:
            raise InputError(f"{options.method} has no proof to resume. Use --method auto, routes or two-index")
        count = route_count(instance, question.vehicles, question.max_vehicles)
        self._count = count or route_count(instance, self._given.route_count(instance) or instance.vehicles, None)
        self.inputs = (*instance._inputs, *self._given.inputs)
        self._warnings = [*instance.warnings, *self._given.warnings]
        self._instance = self._with_drivers(instance)
        self._route_limit = resumed.front.run.get("route_limit") if resumed else None
        if question.balance is not None:
            check_balance(instance, model)
        self._task = self._new_task()
        self._time_limit = options.effort.time_limit or self._method.default_time_limit(self._task)
        self._budget = Budget(self._time_limit)

    def _with_drivers(self, instance: Instance) -> Instance:
        """`changes` counts from the first start, or from where the resumed front did."""
        if not self._options.question.criterion.changes_weight:
            return instance
        previous = self._given.previous(instance) or (self._resumed.front.instance._previous if self._resumed else None)
        return replace(instance, _previous=previous or instance._previous)

    def _new_task(self) -> Task:
        """Until the limit of `balance` is known, an infinite one stands in."""
        instance, count, question = self._instance, self._count, self._options.question
        if question.balance is not None:
            instance = with_route_limit(instance, math.inf if self._route_limit is None else self._route_limit)
        criterion = question.criterion
        criterion.check(instance)
        if not (question.allow_unserved and may_serve_some(instance, count)):
            check_possible(instance, count)
        with collected_warnings(self._warnings) as self._warnings:
            if not criterion.uses_dissimilarity and instance.dissimilarities is not None:
                warn(f"The dissimilarities are not used, as {criterion.name} goes by the stops' positions.")
            starts = self._given.judged(instance, criterion, count)
        feasible = [start.plan for start in starts if not start.faults and not start.is_of_other_orders]
        guides = [
            start.plan for start in starts if start.is_of_other_orders or (start.faults and criterion.changes_weight)
        ]
        task = Task(instance, self._options, count, feasible, self._model, guides=guides)
        if self._resumed is not None:
            task = replace(
                task, starts=[*self._resumed.plans(instance, criterion), *feasible], earlier=self._resumed.run()
            )
        if refusal := self._method.refusal(task):
            raise InputError(f"{instance.name}: {refusal}")
        return task

    def interrupt(self) -> None:
        """End it early, with the front so far."""
        self._budget.interrupted = True

    def front(self, listener: Listener | None = None, checkpoint: Callable[[Front], None] | None = None) -> Front:
        """While a proof runs, `checkpoint` is now and then given the front so far."""
        try:
            return self._solved(listener, checkpoint)
        except FailedRoute as failure:  # asked from Python, the function tells why
            self._task.options.question.criterion.of_route(self._task.instance, failure.stops)
            raise
        except InfeasibleError as error:
            if self._route_limit is None:
                raise
            raise InfeasibleError(f"{error}. {as_a_cause(self._instance, self._route_limit)}") from None

    def _solved(self, listener: Listener | None, checkpoint: Callable[[Front], None] | None) -> Front:
        self._compile(listener)
        budget, balance = self._budget, self._options.question.balance
        budget.start(listener)
        if balance is not None and self._route_limit is None:
            self._route_limit = budget.run(lambda: route_limit(self._task, balance, budget))
            self._task = self._new_task()
            with budget.paused():
                self._compile(listener)
        task = self._task
        with collected_warnings(self._warnings) as warnings:
            if checkpoint is not None:
                task = replace(task, checkpoint=lambda so_far: checkpoint(self._front_of(so_far, warnings)))
            outcome = budget.run(lambda: self._method.solve(task, budget))
            front = self._finished(self._front_of(outcome, warnings), outcome)
        return replace(front, warnings=tuple(warnings))

    def _compile(self, listener: Listener | None) -> None:
        with told_of_waiting(lambda text: listener(text, 0.0, None, ()) if listener else None):
            self._method.compile(self._task)

    def _finished(self, front: Front, outcome: Outcome) -> Front:
        """With its starts, and its routes numbered or named. It warns of what the user should know of its plans."""
        instance, criterion = self._task.instance, self._options.question.criterion
        if not outcome.plans:
            raise InfeasibleError(f"{instance.name}: {self._why_no_plan(outcome)}")
        if outcome.failure:
            warn(
                f"The proof could not be finished ({outcome.failure}). "
                "The plans keep every rule and are the best found, but better ones may exist."
            )
        if self._budget.interrupted and outcome.status == "heuristic":  # a partial front gives the reason itself
            warn("The search was interrupted, so these are only the plans that it had found by then.")
        warn_of_big_m_arcs(instance, outcome.plans)
        starts = self._given.judged(instance, criterion, outcome.count)  # K may be new
        if starts and (starts[0].plan.names or criterion.changes_weight):
            plans = named_after(instance, outcome.plans, starts[0].plan)
        else:
            plans = aligned(instance, [replace(plan, names=None) for plan in outcome.plans])
        front = replace(front, plans=plans, starts=starts)
        warn_of_split_addresses(instance, front.recommended)
        if self._route_limit is not None and required_among(instance, front.cheapest.unserved):
            warn(f"Some stops are not served. {as_a_cause(instance, self._route_limit)}.")
        return front

    def _front_of(self, outcome: Outcome, warnings: list[str]) -> Front:
        task, question = self._task, self._task.options.question
        timing = {"seconds": round(self._budget.elapsed, 3), "interrupted": self._budget.interrupted}
        is_exact = question.max_vehicles is None and outcome.count.exact
        return Front(
            instance=task.instance,
            criterion=question.criterion.name,
            objective=question.criterion,
            vehicles=outcome.count.most if is_exact else None,
            max_vehicles=None if is_exact else question.max_vehicles or outcome.count.most,
            plans=tuple(outcome.plans),
            method=outcome.method,
            status=outcome.status,
            max_extra_cost=question.max_extra_cost,
            constrained="constraints" in outcome.record,
            open_range=outcome.open_range,
            open_stretches=outcome.open_stretches,
            convention=question.convention,
            run={
                "settings": task.options.settings() | {"time_limit": self._time_limit},
                "versions": {"python": platform.python_version(), "tidyroute": __version__}
                | {name: version(name) for name in _PACKAGES},
                **({} if self._route_limit is None else {"route_limit": self._route_limit}),
                **outcome.record,
                **timing,
            },
            warnings=tuple(warnings),
            inputs=self.inputs,
            from_plan=self._from_plan,
        )

    def _why_no_plan(self, outcome: Outcome) -> str:
        instance = self._task.instance
        fleet = f"{outcome.count} routes" + (f" of capacity {instance.capacity:.12g}" if instance.plain else "")
        if outcome.status == "proven":
            aim = "hold these demands, however they are packed"
            aim = aim if instance.plain else f"serve every stop, given the loads and {', '.join(instance.extensions)}"
            aim = "meet the added constraints" if "constraints" in outcome.record else aim
            return f"no plan exists, as the proof shows that {fleet} cannot {aim}"
        cause = "interrupted" if self._budget.interrupted else "limit reached"
        cause = outcome.open_range.reason if outcome.open_range else cause
        wanted = "" if self._task.count is None and not instance.plain else f" with {fleet}"
        return f"no feasible plan{wanted} was found ({cause}), though one may exist; allow more time or more vehicles"
