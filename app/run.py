"""One run: the search, then the proof, under one budget."""

import logging
from typing import Any

from tidyroute.heuristics.nsga2 import compile_nsga2, free_fleet_size, nsga2
from tidyroute.heuristics.settings import SearchSettings
from tidyroute.model.epsilon import Formulation, prove_front
from tidyroute.model.routes.counting import MOST_CUSTOMERS, check_reach, count_sets, default_memory, expected_seconds
from tidyroute.options import EXACT_METHODS, Options, search_seconds
from tidyroute.problem.budget import Budget, Listener
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.errors import InfeasibleError, InputError
from tidyroute.problem.front import OpenRange
from tidyroute.problem.instance import Instance
from tidyroute.problem.pareto import cost_ceiling, non_dominated
from tidyroute.problem.plan import Plan
from tidyroute.problem.problem import Problem, fewest_vehicles

PROOF_SECONDS = 60.0  # what `auto` allows a proof when no limit is given
SEARCH_SHARE = 0.35  # of the time limit, before a proof
PAPER_GENERATIONS = 400
log = logging.getLogger("tidyroute")


class Run:
    def __init__(
        self,
        instance: Instance,
        options: Options,
        vehicles: int | None,
        starts: list[Plan],
        model: Any,
        listener: Listener | None,
    ) -> None:
        self.instance, self.options, self.vehicles, self.model = instance, options, vehicles, model
        self.memory = default_memory() if options.memory is None else int(options.memory * 2**30)
        self.plans, self.status = list(starts), "heuristic"
        self.open_range: OpenRange | None = None
        self.record: dict[str, Any] = {}
        self.method = self._chosen_method() if options.method == "auto" else options.method
        self._refuse_if_out_of_reach()
        self.time_limit = self._time_limit()
        self.budget = Budget(self.time_limit, listener)

    def carry_out(self) -> None:
        """Leaves a non-empty front in `plans`, or raises."""
        with self.budget.paused():
            self._compile()
        self.budget.run(self._work)
        self.record |= {"seconds": round(self.budget.elapsed, 3), "interrupted": self.budget.interrupted}
        if not self.plans:
            raise InfeasibleError(f"{self.instance.name}: {self._why_no_plan()}")

    def _problem(self) -> Problem:
        """While K is open, that of the smallest fleet stands in."""
        return Problem(self.instance, CRITERIA[self.options.criterion], self.vehicles or fewest_vehicles(self.instance))

    def _chosen_method(self) -> str:
        method, limit = "nsga2", self.options.time_limit or PROOF_SECONDS
        reason = f"a proof is out of reach above {MOST_CUSTOMERS} customers"
        if self.instance.n <= MOST_CUSTOMERS:
            sets = count_sets(self._problem())
            method = "routes" if expected_seconds(sets) <= limit else "nsga2"
            reach = "within" if method == "routes" else "out of"
            reason = f"{sets:.3g} customer sets fit on a route, {reach} reach of a proof in {limit:g} s"
            try:
                check_reach(self._problem(), self.memory)
            except InputError:
                method, reason = "nsga2", f"{sets:.3g} customer sets fit on a route, too many for the memory budget"
        doing = (
            "searches, then proves the front by route partitioning"
            if method == "routes"
            else "gives all the time to the search"
        )
        self.record["choice"] = f"auto {doing}: {reason}"
        log.info("Method %s.", self.record["choice"])
        return method

    def _refuse_if_out_of_reach(self) -> None:
        if self.method == "routes":
            check_reach(self._problem(), self.memory)
        elif self.method == "two-index":
            from tidyroute.model.two_index.build import check_two_index

            check_two_index(self.instance, self.options.strengthening_names or ())
            if self.model is not None:
                self.model._origin.check(self.model)

    def _time_limit(self) -> float | None:
        options = self.options
        if options.time_limit is not None or (options.generations is not None and self.method not in EXACT_METHODS):
            return options.time_limit
        if options.method in EXACT_METHODS:
            log.info("No time limit: the proof runs until it ends. Ctrl-C keeps what is proven by then.")
            return None
        seconds = PROOF_SECONDS if self.method == "routes" else search_seconds(self.instance.n)
        if self.method == "nsga2-paper":
            seconds = max(seconds, 300.0)
            log.info("No limit given: the paper's %d generations, for at most %g s.", PAPER_GENERATIONS, seconds)
        else:
            log.info("No time limit given: using at most %g s for %d stops.", seconds, self.instance.n)
        return seconds

    def _compile(self) -> None:
        if self.vehicles is None or (self.options.heuristic_start and self.method != "nsga2-paper"):
            compile_nsga2()
        if self.method == "nsga2-paper":
            from tidyroute.heuristics.paper.search import compile_nsga2_paper

            compile_nsga2_paper()
        elif self.method == "two-index":
            from tidyroute.separation.warm_up import compile_separation

            compile_separation()
        elif self.method == "routes":
            from tidyroute.model.routes.formulation import compile_routes

            compile_routes()

    def _work(self) -> None:
        options, budget = self.options, self.budget
        budget.report("searching")
        if self.vehicles is None and (self.method == "nsga2-paper" or not options.heuristic_start):
            with budget.at_most(SEARCH_SHARE * budget.remaining):
                self._settle_fleet(free_fleet_size(self.instance, SearchSettings(options.seed, 10), budget))
        if self.method == "nsga2-paper":
            self._search(PAPER_GENERATIONS if options.generations is None else options.generations)
        elif self.method == "nsga2":
            self._search(options.generations)
        else:
            if options.heuristic_start:
                with budget.at_most(SEARCH_SHARE * budget.remaining):
                    self._search(2 + self.instance.n // 5 if options.generations is None else options.generations)
            self._prove()

    def _settle_fleet(self, vehicles: int) -> None:
        if self.vehicles is None:
            log.info("Using %d vehicles, as many as the cheapest plan found with a free fleet.", vehicles)
        self.vehicles = vehicles

    def _search(self, generations: int | None) -> None:
        options, routes = self.options, [plan.routes for plan in self.plans]
        settings = SearchSettings(options.seed, generations, options.workers, options.max_extra_cost, routes)
        if self.method == "nsga2-paper":
            from tidyroute.heuristics.paper.search import nsga2_paper

            result = nsga2_paper(self.instance, options.criterion, self._problem().vehicles, settings, self.budget)
        else:
            result = nsga2(self.instance, options.criterion, self.vehicles, settings, self.budget)
        self._settle_fleet(result.vehicles)
        self.record["generations"] = result.generations
        problem = self._problem()
        self.plans += [problem.plan(routes) for routes in result.plans]
        if self.method not in EXACT_METHODS:
            front = non_dominated(self.plans)
            self.plans = [plan for plan in front if plan.cost <= cost_ceiling(front[0].cost, options.max_extra_cost)]

    def _prove(self) -> None:
        problem = self._problem()
        formulation = self._formulation(problem)
        proof = prove_front(problem, formulation, self.plans, self.budget, self.options.max_extra_cost)
        self.plans, self.open_range = proof.plans, proof.open_range
        self.status = "partial" if proof.open_range else "proven"
        self.record |= {"solver": self.options.solver, "steps": proof.steps}

    def _formulation(self, problem: Problem) -> Formulation:
        if self.method == "routes":
            from tidyroute.model.routes.formulation import RoutePartitioning

            return RoutePartitioning(problem, self.options.solver, self.budget, self.memory, self.plans)
        from tidyroute.model.two_index.build import two_index_model
        from tidyroute.model.two_index.formulation import TwoIndex
        from tidyroute.model.two_index.strengthenings import STRENGTHENINGS

        model, names = self.model, self.options.strengthening_names
        if model is None:
            wanted = STRENGTHENINGS if names is None else names
            model = two_index_model(self.instance, problem.criterion.name, problem.vehicles, wanted)
        formulation = TwoIndex(model, self.options.solver, self.budget)
        if constraints := model._origin.changes(model):
            self.record["constraints"] = constraints
            self.plans = [plan for plan in self.plans if formulation.admits(plan)]
        return formulation

    def _why_no_plan(self) -> str:
        fleet = f"{self.vehicles} routes of capacity {self.instance.capacity:.12g}"
        if self.status == "proven":
            cause = (
                "meet the added constraints"
                if "constraints" in self.record
                else "hold these demands, however they are packed"
            )
            return f"no plan exists, as the proof shows that {fleet} cannot {cause}"
        cause = (
            self.open_range.reason if self.open_range else "interrupted" if self.budget.interrupted else "limit reached"
        )
        return f"no feasible plan with {fleet} was found ({cause}); allow more time or more vehicles"
