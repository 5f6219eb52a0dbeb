"""One ε step on the two-index model."""

import math
from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np
import pyomo.environ as pyo

from tidyroute.model.epsilon import Step
from tidyroute.model.solvers.interface import Answer, Driver, open_driver, with_margin
from tidyroute.model.solvers.program import Row, Translator
from tidyroute.model.two_index.build import check_solvable, problem_of, users_rows, users_variables
from tidyroute.model.two_index.lazy import TwoIndexCuts
from tidyroute.model.two_index.points import Layout, routes_in
from tidyroute.model.two_index.strengthenings import STRENGTHENINGS
from tidyroute.problem.budget import Budget
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.plan import Plan
from tidyroute.separation.capacity import components


class TwoIndex:
    def __init__(self, model: pyo.ConcreteModel, solver: str, budget: Budget) -> None:
        check_solvable(model)
        self._problem, self._solver, self._budget = problem_of(model), solver, budget
        translator = Translator(model)
        self._layout = Layout(model, translator)
        self._users_rows = [translator.row(row) for row in users_rows(model)]
        self._users_columns = [translator.column(variable) for variable in users_variables(model)]
        self._switches = {name for name in STRENGTHENINGS if model.component(name).active}
        if self._users_rows or self._users_columns:
            self._switches.add("same_route")
        if solver == "highs":  # each missing row would cost it a whole new solve
            self._switches.discard("lazy_transitivity")

        rows, self._held_back = self._split_rows(model, translator)
        columns, weights, self._value_offset = translator.linear(model.clustering, "the criterion")
        self._value_unit = float(weights.max(initial=0.0)) / 100 or 1.0
        self._epsilon_row = Row(columns, weights / self._value_unit, -math.inf, math.inf)
        program = translator.program(model.routing_cost.expr, [*rows, self._epsilon_row])
        self._cost_offset = translator.linear(model.routing_cost.expr, "the cost")[2]
        dearest = float(program.cost.max())
        self._cost_unit = 1.0 if dearest == 0 or (self._problem.whole_costs and dearest <= 1e6) else dearest / 1e6
        first = self._layout.all_of("y").tolist() if "branch_on_y" in self._switches else []
        self._program = replace(program, cost=program.cost / self._cost_unit, branch_first=first)
        self._cuts = TwoIndexCuts(self._problem, self._layout, self._switches, self._held_back, routing=True)
        self._driver = open_driver(solver, self._program, self._cuts, budget)
        self._least_value_seen = math.inf

    def _split_rows(self, model: pyo.ConcreteModel, translator: Translator) -> tuple[list[Row], list[Row]]:
        """The rows that start in the LP, and those held back. Lazy transitivity rows are separated, not stored."""
        rows: list[Row] = []
        held_back: list[Row] = []
        for rule in model.component_objects(pyo.Constraint, active=True):
            may_wait = "lazy_transitivity" in self._switches and rule.name in model._origin.rows
            if not (may_wait and rule.name.startswith("transitivity_")):
                target = held_back if may_wait and rule.name.startswith("product_") else rows
                target += [translator.row(row) for row in rule.values() if row.active]
        return rows, held_back

    def admits(self, plan: Plan) -> bool:
        """Whether a plan is known to meet the user's constraints. With variables of the user's own, it is not."""
        values, program, bounded = self._layout.values_of(plan), self._program, self._users_columns
        within_bounds = (program.lower[bounded] <= values[bounded]) & (values[bounded] <= program.upper[bounded])
        return bool(within_bounds.all()) and all(row.violation(values) <= 1e-9 for row in self._users_rows)

    def cheapest(self, epsilon: float, cutoff: float) -> Step:
        step, counts = Step(), Counter[str]()
        if "far_end" in self._switches and math.isinf(cutoff) and epsilon < self._least_value_seen:
            answer = self._least_value(epsilon)
            counts += self._clustering[0].counts
            step = Step([], answer.closed, 0.0, answer.failure, answer.nodes, dict(counts))
            if not answer.closed or answer.values is None:
                return step
        self._cuts.begin_step(epsilon)
        limit = (with_margin(cutoff, self._problem.whole_costs) - self._cost_offset) / self._cost_unit
        answer = self._driver.solve(self._upper(epsilon), self._epsilon_limit(epsilon), limit)
        found = [] if answer.values is None else [routes_in(self._layout.matrix("x", answer.values))]
        bound = max(0.0, min(answer.bound, limit) * self._cost_unit + self._cost_offset)
        plans, cuts = [self._problem.plan(routes) for routes in found], dict(counts + self._cuts.counts)
        return Step(plans, answer.closed, bound, answer.failure, step.nodes + answer.nodes, cuts)

    def _least_value(self, epsilon: float) -> Answer:
        """Minimise the criterion without x. That is a relaxation, so finding nothing ends the front."""
        cuts, driver = self._clustering
        cuts.begin_step(epsilon)
        upper, limit = self._upper(epsilon), self._epsilon_limit(epsilon)
        upper[self._layout.all_of("x")] = self._program.lower[self._layout.all_of("x")]
        answer = driver.solve(upper, math.inf, limit + 1e-6)
        if answer.values is not None:
            classes = components(np.round(self._layout.matrix("y", answer.values)))
            self._least_value_seen = CRITERIA[self._problem.criterion].value(self._problem.instance, classes)
        return answer

    @cached_property
    def _clustering(self) -> tuple[TwoIndexCuts, Driver]:
        is_x, cost = np.zeros(self._layout.size, bool), np.zeros(self._layout.size)
        is_x[self._layout.all_of("x")] = True
        cost[self._epsilon_row.columns] = self._epsilon_row.coefficients
        rows = [row for row in self._program.rows if not is_x[row.columns].any()]
        cuts = TwoIndexCuts(self._problem, self._layout, self._switches, self._held_back, routing=False)
        return cuts, open_driver(self._solver, replace(self._program, cost=cost, rows=rows), cuts, self._budget)

    def _epsilon_limit(self, epsilon: float) -> float:
        return (epsilon * (1 + 1e-8) - self._value_offset) / self._value_unit

    def _upper(self, epsilon: float) -> np.ndarray:
        upper = self._program.upper.copy()
        if "pair_fixing" in self._switches and self._problem.criterion == "dmin":
            too_far = self._layout.columns["y"][self._problem.pair_weights > epsilon]
            upper[too_far[too_far >= 0]] = 0
        return upper
