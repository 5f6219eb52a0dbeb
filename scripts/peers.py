"""Other solvers, set to our problem."""

import numpy as np
import pyvrp
from common import Point
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination
from pyvrp.stop import MaxRuntime

import tidyroute
from tidyroute import study


class GiantTour(ElementwiseProblem):
    """A permutation, cut into K routes and scored by our compiled code."""

    def __init__(self, instance: tidyroute.Instance, criterion: str) -> None:
        super().__init__(n_var=instance.n, n_obj=2, n_ieq_constr=1, xl=0, xu=instance.n - 1, vtype=int)
        self.tours = study.GiantTours(instance, criterion, instance.vehicles)

    def _evaluate(self, order: np.ndarray, out: dict, *_: object, **__: object) -> None:
        cost, value, overload = self.tours.score(order + 1)
        out["F"], out["G"] = [cost, value], [overload]


def pymoo_front(instance: tidyroute.Instance, criterion: str, seconds: float) -> list[Point]:
    """Empty if it found no feasible plan."""
    operators = {
        "sampling": PermutationRandomSampling(),
        "crossover": OrderCrossover(),
        "mutation": InversionMutation(),
    }
    algorithm = NSGA2(pop_size=100, eliminate_duplicates=True, **operators)
    result = minimize(GiantTour(instance, criterion), algorithm, TimeBasedTermination(seconds), seed=0)
    return [] if result.F is None else sorted({tuple(point) for point in np.atleast_2d(result.F).tolist()})


def pyvrp_cost(name: str, seconds: float) -> float:
    """The cost of PyVRP's plan, as we score it."""
    best = pyvrp.solve(
        pyvrp.read(study.instance_file(name), round_func="round"), MaxRuntime(seconds), seed=0, display=False
    ).best
    routes = [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]
    evaluation = tidyroute.evaluate(tidyroute.read(name), routes)
    if not evaluation.feasible:
        raise SystemExit(f"PyVRP found no feasible plan of {name}")
    return evaluation.cost


def pyvrp_own_cost(name: str, rounding: str, seconds: float) -> float:
    """The cost that PyVRP reports, in the file's unit. Its whole numbers are tenths or thousandths of that."""
    data = pyvrp.read(study.instance_file(name), round_func=rounding)
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=0, display=False)
    if not result.is_feasible():
        raise SystemExit(f"PyVRP found no feasible plan of {name}")
    return result.cost() / {"dimacs": 10, "exact": 1000}[rounding]
