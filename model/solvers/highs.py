"""HiGHS never calls a lazy-constraint callback. So: cut the LP, then solve, separate and solve again."""

import math
from typing import Any

import highspy
import numpy as np

from tidyroute.model.solvers.interface import Answer, LazyRows
from tidyroute.model.solvers.program import Program, Row, stacked
from tidyroute.problem.budget import Budget

MOST_LP_ROUNDS = 100
_STATUS = highspy.HighsModelStatus
_OPTIONS = {
    "mip_rel_gap": 0.0,  # the default of 1e-4 loses points
    "mip_abs_gap": 0.0,
    "mip_improving_solution_save": True,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


def new_highs(**options: Any) -> highspy.Highs:
    highs = highspy.Highs()
    for name, setting in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, setting)
    return highs


class HighsDriver:
    """One persistent model, so the cuts of one solve serve the next."""

    def __init__(self, program: Program, lazy: LazyRows | None, budget: Budget) -> None:
        self._program, self._lazy, self._budget = program, lazy, budget
        self._highs, self._columns = new_highs(**_OPTIONS), np.arange(len(program.cost))
        self._highs.addCols(len(program.cost), program.cost, program.lower, program.upper, 0, [], [], [])
        self._highs.changeColsIntegrality(len(program.cost), self._columns, program.integer.astype(np.uint8))
        self._add(program.rows)
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.spent))

    def solve(self, upper: np.ndarray, limit: float, cutoff: float) -> Answer:
        program, highs = self._program, self._highs
        if (upper < program.lower).any():
            return Answer(closed=True)
        highs.changeColsBounds(len(upper), self._columns, program.lower, upper)
        highs.changeRowBounds(len(program.rows) - 1, program.rows[-1].lower, limit)
        answer = Answer(closed=False, bound=self._cut_relaxation(cutoff))
        answer.closed = answer.bound > cutoff or answer.bound == math.inf
        while not answer.closed and not answer.failure and not self._budget.spent:
            self._solve_once(answer, cutoff)
        return answer

    def _solve_once(self, answer: Answer, cutoff: float) -> None:
        highs = self._highs
        status, info = self._run(relaxed=False, cutoff=cutoff), highs.getInfo()
        answer.nodes += max(0, info.mip_node_count)
        finished = status in (_STATUS.kOptimal, _STATUS.kInfeasible, _STATUS.kObjectiveBound)
        if not finished and status not in (_STATUS.kTimeLimit, _STATUS.kInterrupt):
            answer.failure = f"HiGHS stopped with status {highs.modelStatusToString(status)}"
            return
        answer.bound = max(answer.bound, min(info.mip_dual_bound, cutoff))
        solution = highs.getSolution()
        if status == _STATUS.kInfeasible or not solution.value_valid or info.objective_function_value > cutoff:
            answer.closed = finished
            return
        points = [np.array(found.col_value) for found in (*highs.getSavedMipSolutions(), solution)]
        for values in points:
            cuts = self._lazy.enforce(values) if self._lazy else []
            self._add(cuts)
            best = cutoff if answer.values is None else self._program.cost @ answer.values
            if not cuts and self._program.cost @ values <= best:
                answer.values = values
        answer.closed = finished and not cuts

    def _cut_relaxation(self, cutoff: float) -> float:
        bound, highs, first_cut = -math.inf, self._highs, self._highs.getNumRow()
        for _ in range(MOST_LP_ROUNDS):
            if self._lazy is None or bound > cutoff or self._budget.spent:
                return bound
            status = self._run(relaxed=True, cutoff=math.inf)
            if status != _STATUS.kOptimal:
                return math.inf if status == _STATUS.kInfeasible else bound
            bound = highs.getObjectiveValue()
            cuts = self._lazy.separate(np.array(highs.getSolution().col_value), True)
            if not cuts:
                # Cuts that ended up slack would only slow every node.
                idle = first_cut + np.flatnonzero(np.abs(highs.getSolution().row_dual[first_cut:]) < 1e-9)
                highs.deleteRows(len(idle), idle)
                break
            self._add(cuts)
        return bound

    def _run(self, *, relaxed: bool, cutoff: float) -> highspy.HighsModelStatus:
        highs = self._highs
        # An LP's time limit counts from the model's first run, and a MIP's from this one.
        highs.setOptionValue("time_limit", self._budget.remaining + highs.getRunTime() * relaxed)
        highs.setOptionValue("solve_relaxation", relaxed)
        highs.setOptionValue("objective_bound", cutoff)
        if not relaxed:
            highs.clearSolver()
        highs.run()
        return highs.getModelStatus()

    def _add(self, rows: list[Row]) -> None:
        if rows:
            starts, columns, coefficients = stacked(rows)
            lower, upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
            self._highs.addRows(len(rows), lower, upper, len(columns), starts[:-1], columns, coefficients)
