"""What the two searches share as methods."""

from dataclasses import replace

from tidyroute.heuristics.request import SearchRequest, SearchResult
from tidyroute.methods.method import Outcome, Task
from tidyroute.problem.budget import Budget
from tidyroute.problem.notes import log
from tidyroute.problem.pareto import in_range, non_dominated

PRELUDE_SHARE = 0.35  # of the time left: the most that a search takes before the method proper
FLEET_GENERATIONS = 10  # the opening that settles K is as long as that of a search with this many
LEAST_SECONDS, STOPS_PER_SECOND, MOST_SECONDS = 2, 13, 600


def search_seconds(customers: int) -> float:
    """A time limit for a search that was given none."""
    return float(min(MOST_SECONDS, round(LEAST_SECONDS + customers / STOPS_PER_SECOND)))


def request_for(task: Task, generations: int | None) -> SearchRequest:
    effort, question = task.options.effort, task.options.question
    starts = [plan.routes for plan in task.starts]
    return SearchRequest(effort.seed, generations, effort.workers, question.max_extra_cost, starts)


def outcome_of(method: str, task: Task, result: SearchResult) -> Outcome:
    """The search's plans, checked and scored afresh, with the starts that they do not beat."""
    problem = with_vehicles(task, result.vehicles).problem
    front = non_dominated([*task.starts, *map(problem.plan, result.plans)])
    plans = in_range(front, task.options.question.max_extra_cost)
    return Outcome(method, result.vehicles, plans, record={"generations": result.generations})


def with_vehicles(task: Task, vehicles: int) -> Task:
    if task.vehicles is None:
        log.info("Using %d vehicles, as many as the cheapest plan found with a free fleet.", vehicles)
    return replace(task, vehicles=vehicles)


def with_settled_fleet(task: Task, budget: Budget) -> Task:
    """For a method that needs K before it begins."""
    from tidyroute.heuristics.nsga2.search import free_fleet_size

    if task.vehicles is not None:
        return task
    with budget.at_most(PRELUDE_SHARE * budget.remaining):
        request = SearchRequest(task.options.effort.seed, FLEET_GENERATIONS)
        return with_vehicles(task, free_fleet_size(task.instance, task.problem.criterion, request, budget))
