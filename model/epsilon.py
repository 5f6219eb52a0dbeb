"""The ε-constraint loop, shared by both formulations."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from tidyroute.model.exhaustive import HANDFUL, exhaustive_plans
from tidyroute.model.precision import TooFine, rising_cutoffs
from tidyroute.model.solvers.interface import SolverFailure
from tidyroute.problem.budget import Budget
from tidyroute.problem.front import OpenRange
from tidyroute.problem.pareto import TOLERANCE, at_most, cost_ceiling, in_range, just_below, non_dominated, same
from tidyroute.problem.plan import Plan
from tidyroute.problem.problem import Problem


@dataclass
class Step:
    """One ε step. A formulation fills it in as it goes, so that a failure loses nothing."""

    plans: list[Plan] = field(default_factory=list)
    cost_bound: float = 0.0  # no plan within ε costs less
    nodes: int = 0
    cuts: Counter[str] = field(default_factory=Counter)
    columns: int | None = None
    failure: SolverFailure | None = None  # without one, the cheapest known plan within ε is optimal, or none exists
    exhaustive: bool = False


class Formulation(Protocol):
    constraints: list[str]  # what the user added to the problem, as text

    def admits(self, plan: Plan) -> bool:
        """Whether a feasible plan is known to meet those constraints too."""

    def cheapest(self, step: Step, epsilon: float, cutoff: float) -> None:
        """Add the cheapest plan with value ≤ `epsilon` and cost ≤ `cutoff` to `step`, or raise `SolverFailure`.

        `epsilon` never rises between calls, and a plan that was added once need not be added again.
        """


@dataclass(frozen=True)
class Proof:
    plans: list[Plan]  # empty with no open range: the problem is infeasible
    open_range: OpenRange | None
    steps: list[dict[str, Any]]


def prove_front(
    problem: Problem,
    formulation: Formulation,
    starts: Sequence[Plan],
    budget: Budget,
    max_extra_cost: float | None = None,
) -> Proof:
    """Walk from the cheapest plan to the tidiest, each time asking for a value just below the last.

    A known plan makes its step a proof that nothing is cheaper. A step that ties with the last in cost shows that one
    to be weakly dominated, so a plan is proven only once the step after it has moved on.
    """
    known, chosen, records = list(starts), list[Plan](), []
    epsilon = ceiling = math.inf
    open_range, all_known = None, False
    while epsilon >= 0:
        best = _cheapest_known(known, epsilon, ceiling)
        floor = chosen[-1].cost if chosen else 0.0
        cutoff = ceiling if best is None else just_below(best.cost, problem.whole_costs)
        if cutoff >= 0 and not all_known and not (best and chosen and same(best.cost, floor)):
            budget.report("proving", [plan.point for plan in non_dominated(known)])
            began = budget.elapsed
            step = _step(problem, formulation, budget, epsilon, floor, cutoff)
            known += step.plans
            all_known = step.exhaustive
            best = _cheapest_known(known, epsilon, ceiling)
            records.append(_record(step, epsilon, best, budget.elapsed - began))
            if step.failure and open_range is None:
                reason = str(step.failure) or ("interrupted" if budget.interrupted else "time limit")
                bound = min(max(_safe_bound(step, problem), floor), best.cost if best else math.inf)
                open_range = OpenRange(epsilon if chosen else None, bound, reason)
            # Past numbers that are too fine the sweep still finds the front, though it proves no more of it.
            if step.failure and not isinstance(step.failure, TooFine):
                break
        if best is None:
            break
        if not chosen:
            ceiling = cost_ceiling(best.cost, max_extra_cost)
        chosen.append(best)
        epsilon = just_below(best.value, problem.whole_values)
    return Proof(marked_front(chosen, known, open_range, max_extra_cost), open_range, records)


def marked_front(
    plans: Sequence[Plan], others: Sequence[Plan], open_range: OpenRange | None, max_extra_cost: float | None
) -> list[Plan]:
    """The front of a proof's `plans` and of those `others` that fall in its open range, each marked proven or not."""
    if open_range is None:
        return [replace(plan, proven=True) for plan in in_range(non_dominated(plans), max_extra_cost)]
    top = math.inf if open_range.value_at_most is None else open_range.value_at_most
    front = in_range(non_dominated([*plans, *(plan for plan in others if plan.value <= top)]), max_extra_cost)
    return [
        replace(plan, proven=plan.value > top and not at_most(open_range.cost_at_least, plan.cost)) for plan in front
    ]


def _step(
    problem: Problem, formulation: Formulation, budget: Budget, epsilon: float, floor: float, cutoff: float
) -> Step:
    step = Step()
    try:
        for limit in rising_cutoffs(problem, floor, cutoff):
            if budget.spent:
                raise SolverFailure
            formulation.cheapest(step, epsilon, limit)
            if _cheapest_known(step.plans, epsilon, limit):
                break
    except SolverFailure as failure:
        few = problem.instance.n <= HANDFUL and problem.instance.plain and not formulation.constraints
        if isinstance(failure, TooFine) and few:
            step.plans += exhaustive_plans(problem)
            step.exhaustive = True
        else:
            step.failure = failure
    return step


def _safe_bound(step: Step, problem: Problem) -> float:
    bound = step.cost_bound * (1 - TOLERANCE)
    return math.ceil(bound - 1e-3) if problem.whole_costs else bound


def _cheapest_known(plans: list[Plan], epsilon: float, ceiling: float) -> Plan | None:
    qualified = (plan for plan in plans if plan.value <= epsilon and plan.cost <= ceiling)
    return min(qualified, key=lambda plan: plan.point, default=None)


def _record(step: Step, epsilon: float, best: Plan | None, seconds: float) -> dict[str, Any]:
    return {
        "epsilon": None if math.isinf(epsilon) else epsilon,
        "outcome": "open" if step.failure else "optimal" if best else "infeasible",
        "point": list(best.point) if best else None,
        "seconds": round(seconds, 3),
        "nodes": step.nodes,
        "cuts": dict(step.cuts),
        **({} if step.columns is None else {"columns": step.columns}),
        **({"exhaustive": True} if step.exhaustive else {}),
    }
