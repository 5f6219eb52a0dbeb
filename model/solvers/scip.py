"""Branch-and-cut on SCIP, with the lazy rows in a constraint handler."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, SCIP_RESULT
from pyscipopt.scip import Expr, ExprCons, Term

from tidyroute.model.solvers.interface import Answer, LazyRows, SolverFailure
from tidyroute.model.solvers.program import Program, Query, Row
from tidyroute.problem.budget import Budget

ROUNDS_AT_ROOT, ROUNDS_PER_NODE = 100, 3
INFINITY = 1e20  # what SCIP writes for it
# If the objective is whole, or can be scaled to be, SCIP rounds its limit and seeks only points strictly below it.
# So it may not scale, and the limit lies above the cutoff by more than the tolerance of that rounding.
LIMIT_MARGIN = 1e-4
_SETTINGS = {"limits/gap": 0.0, "limits/absgap": 0.0, "misc/catchctrlc": False, "misc/scaleobj": False}
_SETTINGS_WITH_LAZY_ROWS = {
    # These reason from the rows that SCIP can see, and the lazy ones are not among them.
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "conflict/enable": False,
    "presolving/maxrestarts": 0,
    "separating/maxroundsroot": ROUNDS_AT_ROOT,
    "separating/maxrounds": ROUNDS_PER_NODE,
    "separating/maxcuts": 1000,
    "separating/poolfreq": -1,
}


class ScipDriver:
    def __init__(self, program: Program, lazy: LazyRows | None, budget: Budget) -> None:
        self._program, self._lazy, self._budget = program, lazy, budget

    def solve(self, query: Query) -> Answer:
        if (query.upper < self._program.lower).any():
            return Answer(closed=True)
        try:
            scip, variables = self._built(query)
        except Exception as error:  # PySCIPOpt turns each of SCIP's return codes into a plain exception
            raise SolverFailure(f"SCIP did not take the model: {error}") from None
        handler = None if self._lazy is None else _include_handler(scip, variables, self._lazy)
        if math.isfinite(query.cutoff):
            scip.setObjlimit(query.cutoff + LIMIT_MARGIN)
        scip.setParam("limits/time", min(self._budget.remaining, INFINITY))
        watcher = _Watcher(self._budget)
        scip.includeEventhdlr(watcher, "budget", "stops when the budget is spent")
        try:
            return self._answer(scip, variables, handler, query.cutoff)
        finally:
            # The plug-ins and the model refer to each other, so the collector would free them much later.
            scip.freeProb()

    def _answer(self, scip: Any, variables: list, handler: "_Handler | None", cutoff: float) -> Answer:
        try:
            scip.optimizeNogil()
        except Exception as error:
            raise SolverFailure(f"SCIP failed: {error}") from None
        if handler is not None and (failure := handler.error) is not None:
            raise failure if isinstance(failure, SolverFailure) else SolverFailure(f"separation failed: {failure!r}")
        values, status, bound = None, scip.getStatus(), scip.getDualbound()
        if status in ("unbounded", "inforunbd"):
            return Answer(closed=False, failure=f"SCIP stopped with status {status}", unbounded=True)
        if scip.getNSols() and scip.getSolObjVal(best := scip.getBestSol()) <= cutoff + LIMIT_MARGIN:
            values = np.array([scip.getSolVal(best, variable) for variable in variables])
        closed = status in ("optimal", "infeasible")
        cause = "" if closed or status in ("timelimit", "userinterrupt") else f"SCIP stopped with status {status}"
        bound = math.copysign(math.inf, bound) if abs(bound) >= INFINITY else bound
        return Answer(closed, values, bound, scip.getNTotalNodes(), cause)

    def _built(self, query: Query) -> tuple[Any, list]:
        program, scip = self._program, pyscipopt.Model()
        scip.hideOutput()
        scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        scip.setSeparating(SCIP_PARAMSETTING.OFF)
        scip.setPresolve(SCIP_PARAMSETTING.OFF)
        scip.setParams(_SETTINGS | (_SETTINGS_WITH_LAZY_ROWS if self._lazy else {}))
        variables = [
            scip.addVar(vtype="C" if not whole else "B" if low >= 0 and high <= 1 else "I", lb=low, ub=high, obj=cost)
            for whole, low, high, cost in zip(program.integer, program.lower, query.upper, query.cost)
        ]
        terms = [Term(variable) for variable in variables]
        for row in [*program.rows, query.row]:
            if math.isfinite(row.lower) or math.isfinite(row.upper):
                body = Expr({terms[column]: a for column, a in zip(row.columns.tolist(), row.coefficients.tolist())})
                scip.addCons(ExprCons(body, lhs=max(row.lower, -INFINITY), rhs=min(row.upper, INFINITY)))
        for column in program.branch_first:
            scip.chgVarBranchPriority(variables[column], 1)
        if program.branch_first:
            scip.setParam("branching/pscost/priority", 100_000)
        return scip, variables


class _Watcher(pyscipopt.Eventhdlr):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.LPEVENT, self)

    def eventexec(self, event: Any) -> None:
        if self.budget.spent:
            self.model.interruptSolve()


def _include_handler(scip: Any, variables: list, lazy: LazyRows) -> "_Handler":
    handler = _Handler(variables, lazy)
    late = -5_000_000  # after integrality and the linear rows
    scip.includeConshdlr(
        handler, "lazy", "lazy rows", enfopriority=late, chckpriority=late, sepafreq=1, needscons=False
    )
    return handler


class _Handler(pyscipopt.Conshdlr):
    def __init__(self, variables: list, lazy: LazyRows) -> None:
        self.variables, self.lazy = variables, lazy
        self.error: Exception | None = None
        self._transformed: list = []

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        for variable in self.variables:
            self.model.addVarLocksType(variable, locktype, nlockspos + nlocksneg, nlockspos + nlocksneg)

    def consinitsol(self, constraints: list) -> None:
        self._transformed = [self.model.getTransformedVar(variable) for variable in self.variables]

    def conscheck(self, constraints: list, solution: Any, *flags: bool) -> dict:
        return self._guarded(lambda: self._judge(solution, SCIP_RESULT.INFEASIBLE), SCIP_RESULT.INFEASIBLE)

    def consenfops(self, constraints: list, *details: int) -> dict:
        return self._guarded(lambda: self._judge(None, SCIP_RESULT.INFEASIBLE), SCIP_RESULT.CUTOFF)

    def consenfolp(self, constraints: list, *details: int) -> dict:
        def enforce() -> int:
            return self._add(self.lazy.enforce(self._relaxation()), SCIP_RESULT.FEASIBLE)

        return self._guarded(enforce, SCIP_RESULT.CUTOFF)

    def conssepalp(self, constraints: list, useful: int) -> dict:
        def separate() -> int:
            return self._add(self.lazy.separate(self._relaxation(), self.model.getDepth() == 0), SCIP_RESULT.DIDNOTFIND)

        return self._guarded(separate, SCIP_RESULT.DIDNOTFIND)

    def _guarded(self, callback: Callable[[], int], on_error: int) -> dict:
        """An exception cannot pass through SCIP, so it is kept for the driver, which then claims nothing."""
        try:
            return {"result": callback()}
        except Exception as error:
            self.error = error
            self.model.interruptSolve()
            return {"result": on_error}

    def _relaxation(self) -> np.ndarray:
        return np.array([variable.getLPSol() for variable in self._transformed])

    def _judge(self, solution: Any, if_not: int) -> int:
        values = np.array([self.model.getSolVal(solution, variable) for variable in self.variables])
        return SCIP_RESULT.FEASIBLE if self.lazy.accepts(values) else if_not

    def _add(self, rows: list[Row], if_none: int) -> int:
        scip, infeasible = self.model, False
        for row in rows:
            cut = scip.createEmptyRowUnspec(lhs=max(row.lower, -INFINITY), rhs=min(row.upper, INFINITY), local=False)
            scip.cacheRowExtensions(cut)
            for column, coefficient in zip(row.columns.tolist(), row.coefficients.tolist()):
                scip.addVarToRow(cut, self._transformed[column], coefficient)
            scip.flushRowExtensions(cut)
            infeasible |= scip.addCut(cut, forcecut=True)
            scip.releaseRow(cut)
        return SCIP_RESULT.CUTOFF if infeasible else SCIP_RESULT.SEPARATED if rows else if_none
