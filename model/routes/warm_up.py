"""Compiles the pricing kernels ahead of a timed run. It imports no solver, so that another process starts quickly."""

import math

import numpy as np

from tidyroute.model.routes.columns import COLUMN, CUT, Prices, reduced_costs
from tidyroute.model.routes.sets import new_sets
from tidyroute.model.routes.tours import best_tour, new_tours
from tidyroute.model.routes.walk import walk
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.instance import Instance
from tidyroute.problem.jit import compile_once
from tidyroute.problem.problem import Problem


def compile_pricing() -> None:
    tiny = Instance(coordinates=np.array([[0, 0], [1, 2], [3, 1]]), demands=np.array([0, 1, 1]), capacity=2)
    problem = Problem(tiny, CRITERIA["mssc"], 1)

    def exercise() -> None:
        tours, found = new_tours(problem, np.zeros(1, np.uint8)), np.zeros(4, COLUMN)
        prices = Prices(1.0, 0.0, np.zeros(3), np.zeros(0, CUT), np.zeros(0), 0.0)
        walk(new_sets(problem), tours, prices, math.inf, 0.0, 0, found)
        best_tour(tours, np.arange(1, 3), math.inf)
        reduced_costs(found, prices)

    compile_once(__name__, "route partitioning", exercise)
