"""`auto`: a proof where one is within reach, and otherwise the search."""

from dataclasses import replace

from tidyroute.methods.exact import ExactMethod, outcome_of_proof
from tidyroute.methods.method import Method, Outcome, Task
from tidyroute.methods.nsga2 import Nsga2
from tidyroute.methods.routes import Routes
from tidyroute.methods.search import search_seconds
from tidyroute.methods.two_index import TwoIndex
from tidyroute.model.ledger import Ledger
from tidyroute.model.routes.counting import count_sets, expected_seconds
from tidyroute.model.routes.settings import MOST_CUSTOMERS
from tidyroute.problem.budget import Budget
from tidyroute.problem.notes import log

PROOF_SECONDS = 60.0  # what a proof is allowed when no limit is given
RESERVE_SHARE = 0.3  # of a time limit: the most that is held back for the search, in case the proof does not finish
RESERVE_SEARCHES = 2  # nor is more held back than this many searches of the default length
LONG_ROUTE = 15  # customers, on average
EDGES_CUSTOMERS_IN_A_SECOND, EDGES_EXPONENT = 22, 4  # a rough time for a proof on edges


class Auto(Method):
    name = "auto"
    proves = True

    def refusal(self, task: Task) -> str | None:
        return None if task.earlier is None else _prover(task).refusal(task)

    def default_time_limit(self, task: Task) -> float | None:
        if not _prospect(task)[0]:
            return Nsga2().default_time_limit(task)
        seconds = PROOF_SECONDS + _reserve(task, PROOF_SECONDS)
        log.info("No time limit given: using at most %g s for %d stops.", seconds, task.instance.n)
        return seconds

    def compile(self, task: Task) -> None:
        if _prospect(task)[0]:
            _prover(task).compile(task)
        Nsga2().compile(task)

    def solve(self, task: Task, budget: Budget) -> Outcome:
        provable, reason = _prospect(task)
        how = "on edges, with HiGHS" if isinstance(_prover(task), _OnEdges) else "by route partitioning"
        doing = f"searches, then proves the front {how}" if provable else "gives all the time to the search"
        choice = f"auto {doing}: {reason}"
        log.info("Method %s.", choice)
        outcome = _prove_or_search(task, budget) if provable else Nsga2().solve(task, budget)
        return replace(outcome, record={"choice": choice, **outcome.record})


class _OnEdges(TwoIndex):
    """HiGHS branches faster than SCIP here."""

    def solve(self, task: Task, budget: Budget) -> Outcome:
        return super().solve(replace(task, options=task.options.but(solver="highs")), budget)


def _prover(task: Task) -> ExactMethod:
    """Long routes are many, and edges bound them well. But only a criterion that parts pairs can do without y."""
    instance, problem = task.instance, task.problem
    if problem.criterion.adds_up or instance.limited or instance.n < LONG_ROUTE * problem.vehicles:
        return Routes()
    return Routes() if _OnEdges().refusal(task) else _OnEdges()


def _prospect(task: Task) -> tuple[bool, str]:
    """Whether a proof is worth trying, and why."""
    if task.earlier is not None:
        return True, "a proof is resumed"
    if task.instance.n > MOST_CUSTOMERS:
        return False, f"a proof is out of reach above {MOST_CUSTOMERS} customers"
    n, limit, prover = task.instance.n, task.options.effort.time_limit or PROOF_SECONDS, _prover(task)
    if isinstance(prover, _OnEdges):
        size, seconds = f"{n} customers lie on long routes", (n / EDGES_CUSTOMERS_IN_A_SECOND) ** EDGES_EXPONENT
    else:
        sets = count_sets(task.problem)
        size, seconds = f"{sets:.3g} customer sets fit on a route", expected_seconds(sets, n)
        if prover.refusal(task):
            return False, f"{size}, out of reach of a proof in the memory budget"
    in_time = seconds <= limit * prover.workers(task)
    return in_time, f"{size}, {'within' if in_time else 'out of'} reach of a proof in {limit:g} s"


def _reserve(task: Task, limit: float) -> float:
    return min(RESERVE_SHARE * limit, RESERVE_SEARCHES * search_seconds(task.instance.n))


def _prove_or_search(task: Task, budget: Budget) -> Outcome:
    with budget.at_most(budget.remaining - _reserve(task, budget.remaining)):
        proof = _prover(task).solve(task, budget)
    if proof.open_range is None or budget.spent:
        return proof
    log.info(
        "The proof did not finish (%s), so the search has the %.0f s left.", proof.open_range.reason, budget.remaining
    )
    if task.count is None and not proof.plans:  # not even K is settled
        return Nsga2().solve(task, budget)
    task = replace(task, count=proof.count, starts=proof.plans)
    found = Nsga2().solve(task, budget)
    plans, extra_cost = [*proof.plans, *found.plans], task.options.question.max_extra_cost
    ledger = Ledger(task.problem, plans, extra_cost, proof.record["steps"])
    record = proof.record | {"generations": proof.record["generations"] + found.record["generations"]}
    return outcome_of_proof(proof.method, proof.count, ledger.proof(proof.open_range.reason), record)
