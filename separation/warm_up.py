"""Compiles the separation kernels ahead of a timed run."""

from functools import cache

import numpy as np

from tidyroute.problem.jit import compile_once
from tidyroute.separation.capacity import capacity_cuts
from tidyroute.separation.pigeonhole import fewest_pairs, pigeonhole_cuts
from tidyroute.separation.subset_rows import violated_triples
from tidyroute.separation.triangles import transitivity_cuts


@cache
def compile_separation() -> None:
    def exercise() -> None:
        half = np.full((4, 4), 0.5) - 0.5 * np.eye(4)
        capacity_cuts(half, np.array([0, 1, 1, 1]), 2)
        transitivity_cuts(half)
        pigeonhole_cuts(half, fewest_pairs(2, 1))
        violated_triples(np.array([3, 5, 6], np.uint64), np.full(3, 0.5), 3, 1, 1)

    compile_once(__name__, "the cut separation", exercise)
