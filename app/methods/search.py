"""What the two searches share as methods."""

from collections.abc import Sequence
from dataclasses import replace

from tidyroute.heuristics.request import Draft, SearchRequest, SearchResult
from tidyroute.methods.method import Outcome, Task
from tidyroute.problem.budget import Budget
from tidyroute.problem.pareto import in_range, non_dominated
from tidyroute.problem.plan import Plan
from tidyroute.problem.route import RouteCount
from tidyroute.problem.support.notes import log

PRELUDE_SHARE = 0.35  # of the time left: the most that a search takes before the method proper
FLEET_GENERATIONS = 10  # the runs that settle K are as long as those of a search with this many
LEAST_SECONDS, STOPS_PER_SECOND, MOST_SECONDS = 2, 13, 600


def search_seconds(customers: int) -> float:
    """A time limit for a search that was given none."""
    return float(min(MOST_SECONDS, round(LEAST_SECONDS + customers / STOPS_PER_SECOND)))


def request_for(task: Task, generations: int | None) -> SearchRequest:
    effort, question = task.options.effort, task.options.question

    def drafts(plans: Sequence[Plan]) -> list[Draft]:
        return [
            Draft(plan.routes, [route.type_index(task.instance) for route in plan.vehicle_routes], plan.reloads)
            for plan in plans
        ]

    may_give_up = question.allow_unserved and not task.instance._shortage
    plans = drafts(task.starts), drafts(task.guides)
    return SearchRequest(effort.seed, generations, effort.workers, question.max_extra_cost, *plans, may_give_up)


def outcome_of(method: str, task: Task, result: SearchResult) -> Outcome:
    """The search's plans, checked and scored afresh, with the starts that they do not beat."""
    task = with_count(task, result.count, announce=bool(result.plans))
    front = non_dominated([*task.starts, *(task.problem.plan(*draft) for draft in result.plans)])
    plans = in_range(front, task.options.question.max_extra_cost)
    return Outcome(method, result.count, plans, record={"generations": result.generations})


def with_count(task: Task, count: RouteCount, *, announce: bool = True) -> Task:
    if task.count is None and announce:
        vehicles = f"{count.most} vehicle{'s' * (count.most > 1)}"
        if count.exact:
            log.info("Using %s, as many as the cheapest plan found when any number was allowed.", vehicles)
        else:
            log.info("Using up to %s, for the cheapest plan found and for the earlier drivers on duty.", vehicles)
    return replace(task, count=count, starts=[plan for plan in task.starts if count.allows(len(plan.routes))])


def with_settled_fleet(task: Task, budget: Budget) -> Task:
    """For a method that needs K before it begins. It stays open if no feasible plan is found."""
    from tidyroute.heuristics.nsga2.search import cheapest_plans

    if task.count is not None:
        return task
    with budget.at_most(PRELUDE_SHARE * budget.remaining):
        request = replace(request_for(task, FLEET_GENERATIONS), workers=1)
        result = cheapest_plans(task.instance, task.problem.criterion, request, budget)
    return with_count(task, result.count) if result.plans or task.instance.plain else task
