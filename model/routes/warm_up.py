"""Compiles the kernels of `routes` ahead of a timed run. It imports no solver, so a process for it starts quickly."""

import math

import numpy as np

from tidyroute.model.routes.columns import COLUMN, CUT, Prices, reduced_costs
from tidyroute.model.routes.pricing import Pricer
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.instance import Instance
from tidyroute.problem.jit import compile_once
from tidyroute.problem.plan import RouteCount
from tidyroute.problem.problem import Problem
from tidyroute.separation.warm_up import compile_capacity_cuts


def compile_pricing() -> None:
    _compile("route partitioning", None)


def compile_pricing_with_limits() -> None:
    _compile("route partitioning with windows and limits", np.tile([0, 99], (3, 1)))


def _compile(what: str, windows: np.ndarray | None) -> None:
    places = np.array([[0, 0], [1, 2], [3, 1]])
    tiny = Instance(coordinates=places, demands=np.array([0, 1, 1]), capacity=2, windows=windows)
    problem = Problem(tiny, CRITERIA["mssc"], RouteCount(1, 1))

    def exercise() -> None:
        pricer, found = Pricer(problem, 0, np.zeros(1, np.uint8), math.inf, 0), np.zeros(4, COLUMN)
        prices = Prices(1.0, 0.0, np.zeros(3), np.zeros(1), np.zeros(0, CUT), np.zeros(0), 0.0)
        pricer.price(prices, problem.pair_weights, math.inf, 0.0, 0, found)
        pricer.tour_of(1)
        reduced_costs(found, prices)

    compile_once(__name__, what, exercise)
    compile_capacity_cuts()
