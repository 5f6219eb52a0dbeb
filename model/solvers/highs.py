"""HiGHS never calls a lazy-constraint callback. So: cut the LP, then solve, separate and solve again."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from tidyroute.model.solvers.interface import Answer, LazyRows, SolverFailure
from tidyroute.model.solvers.program import FREE_ROW, Program, Query, Row, stacked
from tidyroute.problem.budget import Budget

MOST_LP_ROUNDS = 100
IDLE_DUAL = 1e-9
FINEST_TOLERANCE = 1e-9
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


class Highs:
    """A quiet `highspy.Highs` on one core, whose every call raises `SolverFailure` if it returns an error."""

    def __init__(self, **options: Any) -> None:
        self._highs = highspy.Highs()
        for name, setting in {"output_flag": False, **options}.items():
            self.setOptionValue(name, setting)
        self.setOptionValue("threads", 1)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method = getattr(self._highs, name)

        def checked(*arguments: Any) -> Any:
            result = method(*arguments)
            if isinstance(result, highspy.HighsStatus) and result == highspy.HighsStatus.kError:
                raise SolverFailure(f"HiGHS returned an error from {name}")
            return result

        return checked

    def run(self) -> highspy.HighsModelStatus:
        if self._highs.run() == highspy.HighsStatus.kError and self.getModelStatus() == _STATUS.kNotset:
            # HiGHS has one pool of threads for the process, and refuses to run if other code gave it another size.
            self.setOptionValue("threads", 0)
            self.__getattr__("run")()
        return self.getModelStatus()

    def load(self, program: Program) -> None:
        size = len(program.lower)
        self.addCols(size, np.zeros(size), program.lower, program.upper, 0, [], [], [])
        self.changeColsIntegrality(size, np.arange(size), program.integer.astype(np.uint8))
        self.add_rows(program.rows)

    def add_rows(self, rows: list[Row]) -> None:
        """A warning counts too, as it means that HiGHS changed a row."""
        if rows:
            starts, columns, coefficients = stacked(rows)
            lower, upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
            status = self.addRows(len(rows), lower, upper, len(columns), starts[:-1], columns, coefficients)
            if status != highspy.HighsStatus.kOk:
                raise SolverFailure("HiGHS did not take some rows as they are; are their numbers extreme?")

    def stop_when(self, condition: Callable[[], bool]) -> None:
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(condition()))


def feasible_point(program: Program) -> np.ndarray | None:
    highs = Highs(primal_feasibility_tolerance=FINEST_TOLERANCE, mip_feasibility_tolerance=FINEST_TOLERANCE)
    highs.load(program)
    status = highs.run()
    if status not in (_STATUS.kOptimal, _STATUS.kInfeasible):
        raise SolverFailure(f"HiGHS stopped with status {highs.modelStatusToString(status)}")
    return np.array(highs.getSolution().col_value) if status == _STATUS.kOptimal else None


class HighsDriver:
    """One persistent model, so the cuts of one solve serve the next."""

    def __init__(self, program: Program, lazy: LazyRows | None, budget: Budget) -> None:
        self._program, self._lazy, self._budget = program, lazy, budget
        self._highs, self._cost = Highs(**_OPTIONS), np.zeros(len(program.lower))
        self._highs.load(program)
        self._highs.add_rows([FREE_ROW])  # the place of each query's own row
        self._own_row = np.zeros(len(program.lower))
        self._highs.stop_when(lambda: budget.spent)

    def solve(self, query: Query) -> Answer:
        if (query.upper < self._program.lower).any():
            return Answer(closed=True)
        self._pose(query)
        answer = Answer(closed=False, bound=self._cut_relaxation(query.cutoff))
        answer.closed = answer.bound > query.cutoff or answer.bound == math.inf
        while not answer.closed and not answer.failure and not self._budget.spent:
            self._solve_once(answer, query.cutoff)
        return answer

    def _pose(self, query: Query) -> None:
        highs, size, place = self._highs, len(query.cost), len(self._program.rows)
        highs.changeColsCost(size, np.arange(size), query.cost)
        highs.changeColsBounds(size, np.arange(size), self._program.lower, query.upper)
        own_row = np.zeros(size)
        own_row[query.row.columns] = query.row.coefficients
        for column in np.flatnonzero(own_row != self._own_row).tolist():
            highs.changeCoeff(place, column, own_row[column])
        highs.changeRowBounds(place, query.row.lower, query.row.upper)
        self._cost, self._own_row = query.cost, own_row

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
            highs.add_rows(cuts)
            best = cutoff if answer.values is None else self._cost @ answer.values
            if not cuts and self._cost @ values <= best:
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
                idle = first_cut + np.flatnonzero(np.abs(highs.getSolution().row_dual[first_cut:]) < IDLE_DUAL)
                highs.deleteRows(len(idle), idle)
                break
            highs.add_rows(cuts)
        return bound

    def _run(self, *, relaxed: bool, cutoff: float) -> highspy.HighsModelStatus:
        highs = self._highs
        # An LP's time limit counts from the model's first run, and a MIP's from this one.
        highs.setOptionValue("time_limit", self._budget.remaining + highs.getRunTime() * relaxed)
        highs.setOptionValue("solve_relaxation", relaxed)
        highs.setOptionValue("objective_bound", cutoff)
        if not relaxed:
            highs.clearSolver()
        return highs.run()
