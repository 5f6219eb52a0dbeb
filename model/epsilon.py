"""The ε-constraint loop, shared by both formulations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from tidyroute.problem.budget import Budget
from tidyroute.problem.front import OpenRange
from tidyroute.problem.pareto import at_most, cost_ceiling, just_below, non_dominated, same
from tidyroute.problem.plan import Plan
from tidyroute.problem.problem import Problem


@dataclass
class Step:
    """One ε step's answer. If it is `closed`, the cheapest of `plans` that qualifies is optimal, or none exists."""

    plans: list[Plan] = field(default_factory=list)
    closed: bool = False
    cost_bound: float = 0.0  # if not closed: no qualifying plan costs less
    failure: str = ""  # if not closed: the cause, unless it is the budget
    nodes: int = 0
    cuts: dict[str, int] = field(default_factory=dict)
    columns: int | None = None


class Formulation(Protocol):
    def cheapest(self, epsilon: float, cutoff: float) -> Step:
        """Seek the cheapest plan with value ≤ `epsilon` and cost ≤ `cutoff`. `epsilon` never rises between calls."""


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
    known, steps = list(starts), []
    epsilon = ceiling = math.inf
    last: Plan | None = None
    open_range = None
    while epsilon >= 0:
        best = _cheapest_known(known, epsilon, ceiling)
        cutoff = ceiling if best is None else just_below(best.cost, problem.whole_costs)
        if cutoff >= 0 and not (best and last and same(best.cost, last.cost)):
            budget.report("proving", [plan.point for plan in non_dominated(known)])
            began = budget.elapsed
            step = Step() if budget.spent else formulation.cheapest(epsilon, cutoff)
            known += step.plans
            best = _cheapest_known(known, epsilon, ceiling)
            steps.append(_record(step, epsilon, best, budget.elapsed - began))
            if not step.closed:
                bound = math.ceil(step.cost_bound - 1e-3) if problem.whole_costs else step.cost_bound
                bound = min(max(bound, last.cost if last else 0.0), best.cost if best else math.inf)
                reason = step.failure or ("interrupted" if budget.interrupted else "time limit")
                open_range = OpenRange(None if last is None else epsilon, bound, reason)
                break
        if best is None:
            break
        if last is None:
            ceiling = cost_ceiling(best.cost, max_extra_cost)
        last, epsilon = best, just_below(best.value, problem.whole_values)
    front = non_dominated(known)
    front = [plan for plan in front if plan.cost <= cost_ceiling(front[0].cost, max_extra_cost)]
    return Proof([replace(plan, proven=_is_proven(plan, open_range)) for plan in front], open_range, steps)


def _cheapest_known(plans: list[Plan], epsilon: float, ceiling: float) -> Plan | None:
    qualified = (plan for plan in plans if plan.value <= epsilon and plan.cost <= ceiling)
    return min(qualified, key=lambda plan: plan.point, default=None)


def _is_proven(plan: Plan, open_range: OpenRange | None) -> bool:
    if open_range is None:
        return True
    settled = open_range.value_at_most is not None and plan.value > open_range.value_at_most
    return settled and not at_most(open_range.cost_at_least, plan.cost)


def _record(step: Step, epsilon: float, best: Plan | None, seconds: float) -> dict[str, Any]:
    return {
        "epsilon": None if math.isinf(epsilon) else epsilon,
        "outcome": "open" if not step.closed else "optimal" if best else "infeasible",
        "point": list(best.point) if best else None,
        "seconds": round(seconds, 3),
        "nodes": step.nodes,
        "cuts": step.cuts,
        **({} if step.columns is None else {"columns": step.columns}),
    }
