"""What the exact methods share: a short search for a start, then the ε loop."""

from abc import abstractmethod
from dataclasses import replace

from tidyroute.methods.method import Method, Outcome, Task, refuse_strengthenings
from tidyroute.methods.nsga2 import Nsga2
from tidyroute.methods.search import PRELUDE_SHARE, with_settled_fleet
from tidyroute.model.epsilon import Formulation, prove_front
from tidyroute.options import Options
from tidyroute.problem.budget import Budget
from tidyroute.problem.notes import log

LEAST_GENERATIONS, STOPS_PER_GENERATION = 2, 5  # of the search before a proof


class ExactMethod(Method):
    @abstractmethod
    def formulation(self, task: Task, budget: Budget) -> Formulation: ...

    def check_options(self, options: Options) -> None:
        refuse_strengthenings(options)

    def default_time_limit(self, task: Task) -> float | None:
        log.info("No time limit: the proof runs until it ends. Ctrl-C keeps what is proven by then.")
        return None

    def compile(self, task: Task) -> None:
        if task.vehicles is None or task.options.proving.heuristic_start:
            Nsga2().compile(task)

    def solve(self, task: Task, budget: Budget) -> Outcome:
        task, record = self._with_starts(task, budget)
        problem, formulation = task.problem, self.formulation(task, budget)
        starts = list(filter(formulation.admits, task.starts))
        proof = prove_front(problem, formulation, starts, budget, task.options.question.max_extra_cost)
        record |= {"constraints": formulation.constraints} if formulation.constraints else {}
        record |= {"solver": task.options.proving.solver, "steps": proof.steps}
        status = "partial" if proof.open_range else "proven"
        return Outcome(self.name, problem.vehicles, proof.plans, status, proof.open_range, record)

    def _with_starts(self, task: Task, budget: Budget) -> tuple[Task, dict]:
        options = task.options
        if not options.proving.heuristic_start:
            budget.report("searching")
            return with_settled_fleet(task, budget), {}
        if options.effort.generations is None:
            options = options.but(generations=LEAST_GENERATIONS + task.instance.n // STOPS_PER_GENERATION)
        with budget.at_most(PRELUDE_SHARE * budget.remaining):
            found = Nsga2().solve(replace(task, options=options), budget)
        return replace(task, vehicles=found.vehicles, starts=[*task.starts, *found.plans]), found.record
