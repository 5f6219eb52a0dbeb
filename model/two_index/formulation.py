"""One ε step on the two-index model."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import pyomo.environ as pyo

from tidyroute.model.precision import (
    EPSILON_MARGIN,
    MARGIN,
    SURE_UP_TO,
    WIDEST_RANGE,
    NearTies,
    dearest_plan,
    least_positive,
)
from tidyroute.model.solvers.conditioning import without_negligible
from tidyroute.model.solvers.drivers import open_driver
from tidyroute.model.solvers.interface import Answer, Driver, SolverFailure
from tidyroute.model.solvers.program import FREE_ROW, Query, Row
from tidyroute.model.solvers.translator import Translator
from tidyroute.model.step import Step
from tidyroute.model.two_index import settings
from tidyroute.model.two_index.added_rows import AddedRows
from tidyroute.model.two_index.fixing import Fixing
from tidyroute.model.two_index.lazy import ClusteringCuts, EdgeCuts, RoutingCuts, TwoIndexCuts
from tidyroute.model.two_index.origin import origin_of
from tidyroute.model.two_index.points import Layout
from tidyroute.problem.budget import Budget
from tidyroute.problem.limits import RouteLimits
from tidyroute.problem.pareto import just_below
from tidyroute.problem.plan import Plan
from tidyroute.separation.capacity import components

WHOLE_MARGIN = 0.02  # above a whole cutoff, and below the next cost


class TwoIndexFormulation:
    def __init__(self, model: pyo.ConcreteModel, solver: str, budget: Budget) -> None:
        self._origin = origin = origin_of(model)
        origin.check(model)
        self._problem, self._solver, self._budget = origin.problem, solver, budget
        translator = Translator(model)
        self._layout = Layout(origin, translator)
        self._added = AddedRows(model, translator, self._layout)
        self.constraints = origin.changes(model)
        self._switches = origin.switches(model)
        if self._added.any or self._problem.criterion.rewards_sharing:  # y could gain by joining two routes
            self._switches.add("same_route")
        if not self._problem.count.exact and self._problem.criterion.can_fall(self._problem.instance):
            self._switches.discard("far_end")  # it takes a partition's merged forms to be no tidier
        if self.constraints:
            self._switches.discard("x_alone")

        rows, self._held_back = self._split_rows(model, translator)
        self._program = program = translator.program([])
        program.rows = [without_negligible(row, program) for row in rows] + self._added.for_solver
        program.branch_first = self._layout.all_of("y").tolist() if "branch_on_y" in self._switches else []
        program.upper[self._layout.vector("x", self._impossible_arcs()) > 0] = 0
        self._costs = self._layout.vector("x", self._problem.costs)
        self._weights = np.zeros(self._layout.size)
        for variable, weight in origin.value_terms:
            self._weights[translator.column(variable)] = weight
        self._fixing = Fixing(self._problem, self._layout, self._switches, budget)
        self._cuts = RoutingCuts(origin, self._layout, self._fixing, self._switches, self._held_back, self._added)
        self._least_value_seen = math.inf

    def _split_rows(self, model: pyo.ConcreteModel, translator: Translator) -> tuple[list[Row], list[Row]]:
        """Our rows that start in the LP, and those held back. Lazy transitivity rows are separated, not stored."""
        lazy = "lazy_transitivity" in self._switches
        separated = set(map(id, self._origin.transitivity if lazy else ()))
        may_wait = set(map(id, [*self._origin.criterion.may_wait, self._origin.linking] if lazy else ()))
        added = set(map(id, self._added.constraints))
        rows: list[Row] = []
        held_back: list[Row] = []
        for rule in model.component_objects(pyo.Constraint, active=True):
            if id(rule) not in separated:
                target = held_back if id(rule) in may_wait else rows
                target += [translator.row(row) for row in rule.values() if row.active and id(row) not in added]
        return rows, held_back

    def _impossible_arcs(self) -> np.ndarray:
        """The shortest infeasible paths, which need no rows."""
        nodes = range(self._problem.instance.n + 1)
        if not self._problem.instance.limited:
            return np.zeros((len(nodes), len(nodes)))
        limits = RouteLimits(self._problem, 0)
        return np.array([[i != j and limits.rules_out((i, j)) for j in nodes] for i in nodes])

    def admits(self, plan: Plan) -> bool:
        """Whether a plan is known to meet the user's constraints."""
        try:
            return self._added.admit(plan.routes)
        except SolverFailure:
            return False

    def cheapest(self, step: Step, epsilon: float, cutoff: float) -> None:
        ties = NearTies(self._problem, bool(self.constraints))
        self._fixing.begin_step(epsilon)
        if self._is_past_the_end(step, epsilon, cutoff, ties):
            return
        while cutoff >= 0:
            cutoff = dearest_plan(self._problem, cutoff)
            sure = self._problem.whole_costs and cutoff <= SURE_UP_TO
            plan = self._minimise_cost(step, epsilon, cutoff, sure, ties)
            if plan is None or sure:
                return
            # The solver pruned by its own, slightly wrong, cost of that plan. Only finding nothing is proof.
            cutoff = just_below(plan.cost, self._problem.whole_costs)

    def _is_past_the_end(self, step: Step, epsilon: float, cutoff: float, ties: NearTies) -> bool:
        """Whether not even a partition is this tidy."""
        partitions = self._fixing.partitions
        if partitions.listed or partitions.any_known:
            return not partitions.any_known
        at_far_end = "far_end" in self._switches and math.isinf(cutoff) and epsilon < self._least_value_seen
        return at_far_end and not self._any_partition(step, epsilon, ties)

    def _needs_no_y(self, epsilon: float) -> bool:
        """Where ε only parts pairs, y is worth its price once there is a list of partitions to branch in."""
        only_parts_pairs = not self._problem.criterion.adds_up and not self._fixing.partitions.listed
        return "x_alone" in self._switches and (math.isinf(epsilon) or only_parts_pairs)

    def _minimise_cost(self, step: Step, epsilon: float, cutoff: float, sure: bool, ties: NearTies) -> Plan | None:
        scale = max(cutoff, least_positive(self._costs))
        unit = 1.0 if sure else scale / settings.SCALED_COST
        limit = cutoff + (WHOLE_MARGIN if sure else MARGIN * scale)
        upper, epsilon_row = self._within(epsilon)
        too_dear = self._costs > cutoff
        upper[too_dear] = 0
        on_x_alone = self._needs_no_y(epsilon)
        if on_x_alone:
            upper, epsilon_row = np.where(self._is_x, upper, self._program.lower), FREE_ROW
            upper[self._layout.columns_at("x", self._fixing.parted)] = 0
        cuts, driver = self._routing if on_x_alone else (self._cuts, self._driver)
        cost, tilt = np.where(too_dear, 0, self._costs / unit), 0.0
        if sure and 0 < epsilon_row.upper < math.inf:
            tilt = settings.TILT
            cost[epsilon_row.columns] += tilt * epsilon_row.coefficients / epsilon_row.upper
        query = Query(cost, upper, limit / unit + tilt, epsilon_row, grain=1 - WHOLE_MARGIN - tilt if sure else 0.0)
        cuts.begin_step(step, ties, epsilon, cutoff)
        answer = driver.solve(query)
        plan = None if answer.values is None else self._problem.plan(self._layout.routes_in(answer.values))
        step.plans += [plan] if plan else []
        step.cost_bound = max(step.cost_bound, min((answer.bound - tilt) * unit, cutoff) - MARGIN * scale)
        self._close(step, answer)
        return plan

    def _any_partition(self, step: Step, epsilon: float, ties: NearTies) -> bool:
        """Minimise the criterion without x. That is a relaxation, so finding nothing ends the front."""
        cuts, driver = self._clustering
        cuts.begin_step(step, ties, epsilon)
        upper, epsilon_row = self._within(epsilon)
        upper[self._layout.all_of("x")] = self._program.lower[self._layout.all_of("x")]
        weights = np.zeros(self._layout.size)
        weights[epsilon_row.columns] = epsilon_row.coefficients
        answer = driver.solve(Query(weights, upper, epsilon_row.upper * (1 + MARGIN) + MARGIN * settings.SCALED_WEIGHT))
        self._close(step, answer)
        if answer.values is not None:
            self._least_value_seen = self._problem.value(components(np.round(self._layout.matrix("y", answer.values))))
        return answer.values is not None

    def _close(self, step: Step, answer: Answer) -> None:
        step.nodes += answer.nodes
        if not answer.closed:
            raise SolverFailure(answer.failure)

    @cached_property
    def _driver(self) -> Driver:
        return open_driver(self._solver, self._program, self._cuts, self._budget)

    @cached_property
    def _is_x(self) -> np.ndarray:
        return np.isin(np.arange(self._layout.size), self._layout.all_of("x"))

    @cached_property
    def _routing(self) -> tuple[TwoIndexCuts, Driver]:
        rows = [row for row in self._program.rows if self._is_x[row.columns].all()]
        cuts = EdgeCuts(self._origin, self._layout, self._fixing, self._switches & {"branch_on_sets"}, [], self._added)
        return cuts, open_driver(self._solver, replace(self._program, rows=rows, branch_first=[]), cuts, self._budget)

    @cached_property
    def _clustering(self) -> tuple[TwoIndexCuts, Driver]:
        rows = [row for row in self._program.rows if not self._is_x[row.columns].any()]
        cuts = ClusteringCuts(self._origin, self._layout, self._fixing, self._switches, self._held_back)
        return cuts, open_driver(self._solver, replace(self._program, rows=rows), cuts, self._budget)

    def _within(self, epsilon: float) -> tuple[np.ndarray, Row]:
        """Upper bounds and a row that hold the criterion to ε, scaled by the pairs that can still share a route."""
        problem, upper, weights = self._problem, self._program.upper.copy(), self._weights.copy()
        criterion = problem.criterion
        lopsided = weights.max(initial=0.0) > WIDEST_RANGE * epsilon
        if lopsided or ("pair_fixing" in self._switches and not criterion.adds_up):
            too_far = problem.pair_weights > epsilon * (problem.instance.n if criterion.divides_by_size else 1)
            for name in self._layout.columns.keys() - {"x"}:
                columns = self._layout.vector(name, too_far) > 0
                upper[columns] = weights[columns] = 0
        if not weights.any() or (lopsided and not criterion.adds_up):
            return upper, FREE_ROW
        unit, columns = weights.max() / settings.SCALED_WEIGHT, np.flatnonzero(weights).astype(np.int32)
        row = Row(columns, weights[columns] / unit, -math.inf, epsilon * (1 + EPSILON_MARGIN) / unit)
        return upper, without_negligible(row, self._program)
