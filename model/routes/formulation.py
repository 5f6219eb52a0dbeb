"""One ε step by route partitioning: price the relaxation, list the columns within the gap, search them."""

import math
from collections.abc import Sequence

import numpy as np
import psutil

from tidyroute.model.precision import SURE_UP_TO, WIDEST_RANGE, NearTies, dearest_plan, least_positive
from tidyroute.model.routes import settings
from tidyroute.model.routes.columns import Prices, cuts_of, distinct, new_columns, no_cuts, reduced_costs
from tidyroute.model.routes.masks import customers_in
from tidyroute.model.routes.pricing import Effort, Pricer
from tidyroute.model.routes.relaxation import TOLERANCE, Goal, Relaxation
from tidyroute.model.routes.tree import Tree
from tidyroute.model.solvers.interface import SolverFailure
from tidyroute.model.step import Step
from tidyroute.problem.budget import Budget
from tidyroute.problem.pareto import just_below
from tidyroute.problem.plan import Plan, kinds_of
from tidyroute.problem.problem import Problem
from tidyroute.separation.capacity import vehicles_needed, violated_sets

SCALED_OBJECTIVE = 1000  # what the cutoff is worth in the LP
SUMMING_ERROR = 1e-12


class RoutePartitioning:
    def __init__(self, problem: Problem, solver: str, memory: int, starts: Sequence[Plan], budget: Budget) -> None:
        self.problem, self.solver, self.budget = problem, solver, budget
        self._memory = min(
            memory, psutil.virtual_memory().total
        )  # a budget above the machine's memory cannot be reserved
        instance = problem.instance
        self._start_routes = {
            (tuple(sorted(route)), kind)
            for plan in starts
            for route, kind in zip(plan.routes, kinds_of(instance, plan.routes, plan.driven_by))
        }
        self._dearest_arc: float | None = None
        self._tidiest: Plan | None = None
        self.constraints: list[str] = []

    def admits(self, plan: Plan) -> bool:
        return True

    def cheapest(self, step: Step, epsilon: float, cutoff: float) -> None:
        problem = self.problem
        self._scale_to(dearest_plan(problem, cutoff))
        # A set with a pair this heavy is above ε either way, and a heavier one would drown the bounds in rounding.
        heaviest = 2 * problem.instance.n * max(epsilon, least_positive(problem.pair_weights))
        self._weights = np.minimum(problem.pair_weights, heaviest)
        if math.isinf(cutoff) and math.isfinite(epsilon) and problem.criterion.adds_up:
            # No plan is known this tidy. Minimising the criterion finds one or ends the front, and needs no tours.
            self._tidiest = self._tidiest or self._tidiest_plan(step, epsilon)
            if self._tidiest is None or self._tidiest.value > epsilon:
                return
            cutoff = self._tidiest.cost
        _Minimisation(self, step, epsilon, dearest_plan(problem, cutoff), of_cost=True).run()
        if self.budget.spent:
            raise SolverFailure

    def _tidiest_plan(self, step: Step, epsilon: float) -> Plan | None:
        tidiest = None
        while epsilon >= 0:
            minimisation = _Minimisation(self, step, epsilon, epsilon, of_cost=False)
            try:
                minimisation.run()
                return minimisation.best or tidiest
            except _StaleScale:
                assert minimisation.best is not None
                tidiest = minimisation.best
                epsilon = just_below(tidiest.value, self.problem.whole_values)
        return tidiest

    def _scale_to(self, cutoff: float) -> None:
        """Make the tours afresh if they treat an arc within `cutoff` as forbidden, or one far above it as usable."""
        problem, costs = self.problem, self.problem.costs_by_kind
        reach = 2 * max(cutoff, least_positive(costs))
        dearest_arc = min(float(costs.max()), settings.ARC_STEP ** math.ceil(math.log(reach, settings.ARC_STEP)))
        if dearest_arc == self._dearest_arc:
            return
        self._dearest_arc, spare = dearest_arc, self._memory - settings.BYTES_AT_REST
        each = spare // 2 // len(costs)
        self._pricers = [Pricer(problem, kind, self.budget, dearest_arc, each) for kind in range(len(costs))]
        spare -= sum(pricer.tours.table.nbytes for pricer in self._pricers)
        self.most_columns = max(
            settings.FEWEST_COLUMNS, spare // (settings.COLUMN_COPIES * new_columns(0, problem.instance.n).itemsize)
        )
        # Columns and cuts of earlier steps, which start the next one off.
        columns = [
            pricer.columns(customers for customers, own in self._start_routes if own == kind)
            for kind, pricer in enumerate(self._pricers)
        ]
        self.remembered, self.cuts = distinct(*columns), no_cuts(problem.instance.n)

    def price(
        self, prices: Prices, epsilon: float, threshold: float, effort: Effort, found: np.ndarray
    ) -> tuple[int, bool]:
        """Pricing, for each kind of vehicle."""
        count, complete = 0, True
        for pricer in self._pricers:
            added, whole = pricer.price(prices, self._weights, epsilon, threshold, effort, found[count:])
            count, complete = count + added, complete and whole
        if self.budget.spent:
            raise SolverFailure
        return count, complete

    def tours_of(self, columns: np.ndarray) -> list[tuple[int, ...]]:
        sets = customers_in(columns["mask"], self.problem.instance.n)
        tours = [self._pricers[kind].tour_of(customers) for customers, kind in zip(sets, columns["kind"])]
        if None in tours:
            raise SolverFailure("" if self.budget.spent else "a route meets a limit too narrowly to tell")
        return list(filter(None, tours))

    def capacity_cuts(self, relaxation: Relaxation) -> np.ndarray:
        """Sets whose cut (9) the relaxation's edges break. Counting each route once only strengthens the cut."""
        x, (used, weights) = np.zeros(self._weights.shape), relaxation.support()
        for tour, weight in zip(self.tours_of(used), weights):
            x[[0, *tour], [*tour, 0]] += weight
        found = [
            (tuple(sorted(customers)), vehicles_needed(customers, *load))
            for load in self.problem.loads
            for customers in violated_sets(x + x.T, *load, most=settings.CAPACITY_CUTS_PER_ROUND, thorough=False)
        ]
        n = self.problem.instance.n
        known = set(zip(customers_in(relaxation.cuts["mask"], n), relaxation.cuts["limit"].tolist()))
        fresh = [cut for cut in dict.fromkeys(found) if cut not in known]
        return cuts_of([customers for customers, _ in fresh], [needed for _, needed in fresh], n)


class _StaleScale(Exception):
    """The best value has fallen so far below ε that it needs a scale of its own."""


class _Minimisation:
    """Minimises cost, or the criterion, over the plans with a value of at most ε. Plans found go to `step`."""

    def __init__(self, method: RoutePartitioning, step: Step, epsilon: float, cutoff: float, *, of_cost: bool) -> None:
        self._method, self._step, self._epsilon, self._of_cost = method, step, epsilon, of_cost
        problem = method.problem
        self._whole = problem.whole_costs if of_cost else problem.whole_values
        smallest = least_positive(problem.costs_by_kind if of_cost else problem.pair_weights / problem.instance.n)
        self._scale = SCALED_OBJECTIVE / max(cutoff, smallest)
        self._limit, self._ties = cutoff, NearTies(problem)
        self.best: Plan | None = None
        weights = (self._scale, 0.0) if of_cost else (0.0, self._scale)
        # The walk sums in another order than the final check, so it is given a hair more room.
        room = epsilon * (1 + SUMMING_ERROR * problem.criterion.adds_up)
        available = tuple(problem.instance.garage.counts)
        self._goal = Goal(
            problem.instance.n, problem.count, available, *weights, room, of_cost and problem.criterion.adds_up
        )
        self._tree = Tree(self._goal, self, method.capacity_cuts, method.solver, method.budget)

    @property
    def cutoff(self) -> float:
        return self._limit * self._scale

    def offer(self, columns: np.ndarray) -> bool:
        plan = self._method.problem.plan(self._method.tours_of(columns), columns["kind"].tolist())
        objective = plan.cost if self._of_cost else plan.value
        if plan.value > self._epsilon or objective > self._limit:
            return False
        self.best, self._limit = plan, just_below(objective, self._whole)
        self._step.plans.append(plan)
        if not self._of_cost and self.cutoff < SCALED_OBJECTIVE / WIDEST_RANGE:
            raise _StaleScale
        return True

    def count_tie(self) -> None:
        problem = self._method.problem
        if self._whole and self._limit > SURE_UP_TO:
            self._ties.count("costs" if self._of_cost else "values", self._limit)
        elif problem.whole_values and SURE_UP_TO < self._epsilon < math.inf:
            self._ties.count("values", self._epsilon)

    def run(self) -> None:
        try:
            self._widen_until_closed(*self._priced())
        finally:
            self._step.nodes += self._tree.nodes
            self._step.cuts.update(self._tree.cuts)

    def _priced(self) -> tuple[Relaxation, Prices, float]:
        """Column generation. Returns the last prices, and a number that no reduced cost is below."""
        method, goal = self._method, self._goal
        pool = method.remembered[method.remembered["value"] <= goal.epsilon]
        relaxation, effort = Relaxation(goal, pool[:0], method.cuts), Effort.GLANCE
        for_each_kind = settings.PRICED_PER_CUSTOMER * goal.n + settings.PRICED_AT_LEAST
        found = new_columns(len(goal.available) * for_each_kind, goal.n)
        while True:
            prices, _ = relaxation.solve_over(pool)
            count, complete = method.price(prices, goal.epsilon, -TOLERANCE, effort, found)
            least = float(reduced_costs(found[:count], prices).min(initial=-TOLERANCE))
            gap, doubt = self.cutoff - prices.objective, -goal.vehicles * least
            if complete:
                self._raise_bound(prices.objective - doubt)
                if gap + doubt < -TOLERANCE:
                    return relaxation, prices, least
            settled = doubt < settings.SETTLED_SHARE * min(gap, settings.FIRST_WIDTH * prices.objective)
            if settled or count == 0:
                cuts = method.capacity_cuts(relaxation) if gap > 0 else method.cuts[:0]
                if complete and not len(cuts):
                    return relaxation, prices, least
                self._tree.cuts["capacity"] += len(cuts)
                relaxation.add_cuts(cuts)
                effort = Effort.GLANCE if len(cuts) else Effort(min(effort + 1, Effort.PROOF))
            else:
                effort = Effort.GLANCE
            if count and not relaxation.add_columns(found[:count]) and not settled:
                raise SolverFailure("the LP's prices are too inaccurate to go on")
            if len(relaxation.columns) > settings.MOST_LP_COLUMNS:
                pool = distinct(pool, relaxation.columns)
                relaxation = Relaxation(goal, relaxation.columns[-settings.LP_COLUMNS_KEPT :], relaxation.cuts)

    def _widen_until_closed(self, relaxation: Relaxation, prices: Prices, least: float) -> None:
        """Search all plans up to a target, and raise the target until it reaches the cutoff."""
        method = self._method
        floor = prices.objective + self._goal.vehicles * least
        proven, width = floor, max(settings.FIRST_WIDTH * floor, settings.LEAST_WIDTH)
        if self.cutoff > floor + settings.FAR_CUTOFF * width:  # the known plan is probably far from the best
            width /= settings.CAUTION
        pool = relaxation.columns
        while proven < self.cutoff + TOLERANCE:
            target = self.cutoff if self.cutoff < floor + settings.LAST_REACH * width else floor + width
            threshold = target - floor + least + 2 * TOLERANCE
            pool = self._all_within(prices, threshold)
            self._step.columns = max(self._step.columns or 0, len(pool))
            self._tree.search(pool, relaxation.columns, prices.cuts, target)
            if method.budget.spent:  # a tour may have been cut short, so the cutoff is no bound
                raise SolverFailure
            proven, width = target + 2 * TOLERANCE, settings.WIDENING * width
            self._raise_bound(min(target, self.cutoff))
        if self._of_cost:  # otherwise the columns have no tours
            best = pool[np.argsort(reduced_costs(pool, prices))[: settings.MOST_REMEMBERED]]
            method.remembered = distinct(best, relaxation.columns, method.remembered[: settings.OLDER_REMEMBERED])
            method.cuts = prices.cuts

    def _all_within(self, prices: Prices, threshold: float) -> np.ndarray:
        n = self._goal.n
        found = new_columns(min(self._method.most_columns, len(self._goal.available) * 2**n), n)
        count, complete = self._method.price(prices, self._goal.epsilon, threshold, Effort.LIST, found)
        if not complete:
            raise SolverFailure(f"the memory budget holds {count:,} columns, and this step needs more")
        return found[:count].copy()

    def _raise_bound(self, objective: float) -> None:
        if self._of_cost:
            self._step.cost_bound = max(self._step.cost_bound, (min(objective, self.cutoff) - TOLERANCE) / self._scale)
