"""Finds the best partition in a pool of columns: cut, drop columns by reduced cost, and branch while many remain."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
import pyomo.environ as pyo

from tidyroute.model.routes import settings
from tidyroute.model.routes.columns import CUT, Prices, is_among, membership
from tidyroute.model.routes.master import master_model
from tidyroute.model.routes.relaxation import TOLERANCE, Goal, Relaxation
from tidyroute.model.solvers.conditioning import without_negligible
from tidyroute.model.solvers.drivers import open_driver
from tidyroute.model.solvers.interface import SolverFailure
from tidyroute.model.solvers.program import Query, Row
from tidyroute.model.solvers.translator import Translator
from tidyroute.problem.budget import Budget
from tidyroute.separation.subset_rows import violated_triples

MASTER_MARGIN = 1e-4  # above the cutoff, with the objective scaled to about 1000


class Incumbent(Protocol):
    @property
    def cutoff(self) -> float:
        """The highest objective that is still of interest."""

    def offer(self, columns: np.ndarray) -> bool:
        """Score a partition exactly, and return whether it is within ε and the best so far."""

    def count_tie(self) -> None:
        """Note that the master found a partition that only its margin let in."""


@dataclass
class Tree:
    goal: Goal
    incumbent: Incumbent
    capacity_cuts: Callable[[Relaxation], np.ndarray]
    solver: str
    budget: Budget
    nodes: int = 0
    cuts: Counter[str] = field(default_factory=Counter)

    def search(self, pool: np.ndarray, seeds: np.ndarray, cuts: np.ndarray, target: float) -> None:
        """Offer the best partition of `pool` if its objective is at most `target`."""
        waiting, rounds = [(pool, seeds, cuts)], settings.ROUNDS_AT_ROOT
        while waiting:
            pool, seeds, cuts = waiting.pop()
            self.nodes += 1
            relaxation = Relaxation(self.goal, seeds[is_among(seeds, pool)], cuts)
            pool, prices = self._tightened(relaxation, pool, target, rounds)
            rounds = settings.ROUNDS_PER_NODE
            if not len(pool):
                continue
            pair = self._branching_pair(relaxation) if len(pool) > settings.MASTER_COLUMNS else None
            if pair is None:
                self._solve_master(pool, prices.cuts, target)
                continue
            shared = np.bitwise_count(pool["mask"] & pair)
            for child in (shared != 2, shared != 1):  # apart, and (searched first) together
                waiting.append((pool[child], relaxation.columns, prices.cuts))

    def _tightened(
        self, relaxation: Relaxation, pool: np.ndarray, target: float, rounds: int
    ) -> tuple[np.ndarray, Prices]:
        last_gap = math.inf
        while True:
            if self.budget.spent:
                raise SolverFailure
            prices, reduced = relaxation.solve_over(pool)
            used, weights = relaxation.support()
            if self.goal.is_plan(used):
                self.incumbent.offer(used)
            gap = min(target, self.incumbent.cutoff) - prices.objective
            pool = pool[reduced <= gap + (self.goal.vehicles - 1) * max(TOLERANCE, -reduced.min(initial=0.0))]
            if not self._covers(pool["mask"]):
                return pool[:0], prices
            if len(pool) <= settings.MASTER_COLUMNS or rounds == 0 or gap > settings.STALLED_GAP * last_gap:
                return pool, prices
            capacity = self.capacity_cuts(relaxation)
            triples = violated_triples(
                used["mask"], weights, self.goal.n, settings.TRIPLES_PER_ROUND, settings.TRIPLES_PER_CUSTOMER
            )
            if not len(capacity) and not triples:
                return pool, prices
            self.cuts.update({"capacity": len(capacity), "subset_row": len(triples)})
            relaxation.drop_idle(prices, keep=settings.COLUMNS_KEPT_IN_ROUND)
            relaxation.add_cuts(np.concatenate([capacity, np.array([(mask, 0) for mask in triples], CUT)]))
            rounds, last_gap = rounds - 1, gap

    def _covers(self, masks: np.ndarray) -> bool:
        return int(np.bitwise_or.reduce(masks)) == 2**self.goal.n - 1

    def _branching_pair(self, relaxation: Relaxation) -> np.uint64 | None:
        """Ryan and Foster's rule: two customers whose sharing a route is most in doubt."""
        used, weights = relaxation.support()
        serves = membership(used["mask"], self.goal.n).astype(float)
        together = np.triu(serves.T * weights @ serves, 1)
        doubt = np.minimum(together, 1 - together)
        # Among equally doubtful pairs, those that differ most in their company split the relaxation best.
        company = together + together.T + np.eye(self.goal.n)
        unlike = np.abs(company[:, None] - company).sum(axis=2)
        i, j = np.unravel_index((doubt * (1 + unlike)).argmax(), doubt.shape)
        return np.uint64(1 << int(i) | 1 << int(j)) if doubt[i, j] > settings.LEAST_DOUBT else None

    def _solve_master(self, columns: np.ndarray, cuts: np.ndarray, target: float) -> None:
        """The solver prunes by its own cost of a plan, which may be off. So it is asked until it finds no more."""
        model = master_model(self.goal, columns, cuts)
        translator = Translator(model)
        program, cost = translator.program([]), translator.cost(model.objective.expr)
        for constraint in model.component_data_objects(pyo.Constraint):
            program.rows.append(without_negligible(translator.row(constraint), program))
        while self.incumbent.cutoff >= 0:
            cutoff = min(target, self.incumbent.cutoff) + MASTER_MARGIN
            query = Query(np.minimum(cost, 2 * cutoff), program.upper, cutoff)
            answer = open_driver(self.solver, program, None, self.budget).solve(query)
            self.nodes += answer.nodes
            chosen = None if answer.values is None else np.flatnonzero(answer.values > 0.5)
            if chosen is not None and not self.incumbent.offer(columns[chosen]):
                self.incumbent.count_tie()
            if not answer.closed:
                raise SolverFailure(answer.failure)
            if chosen is None:
                return
            program.rows.append(Row(chosen.astype(np.int32), np.ones(len(chosen)), -math.inf, len(chosen) - 1))
