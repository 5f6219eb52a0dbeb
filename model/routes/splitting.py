"""How a node is split before its routes are listed: at most k routes touch a set of customers, or at least k + 1 do.

For two customers that is Ryan and Foster's rule. Larger sets serve better where customers lie in clusters.
"""

import math

import numpy as np

from tidyroute.model.routes import settings
from tidyroute.model.routes.branching import how_far_apart, telling_pairs
from tidyroute.model.routes.cuts import at_least, at_most, new_among
from tidyroute.model.routes.masks import membership
from tidyroute.model.routes.relaxation import Relaxation
from tidyroute.separation.doubtful_sets import clusters_by


def best_split(
    relaxation: Relaxation, pool: np.ndarray, costs: np.ndarray, floor: float, gap: float
) -> list[np.ndarray]:
    """A row for each child, or none if no set is in doubt. Each candidate is tried on the LP over `pool`."""
    n, best, best_score = relaxation.goal.n, [], -math.inf
    for customers, touching in _doubtful_sets(*relaxation.support(), costs).items():
        rows = [at_most([customers], math.floor(touching), n), at_least([customers], math.ceil(touching), n)]
        if len(new_among(np.concatenate(rows), relaxation.cuts)) < len(rows):  # only a shortfall puts it in doubt
            continue
        gains = [relaxation.objective_with(row, pool) - floor for row in rows]
        score = np.clip(gains, settings.LEAST_GAIN * gap, gap).prod()
        if score > best_score:
            best, best_score = rows, score
    return best


def _doubtful_sets(used: np.ndarray, weights: np.ndarray, costs: np.ndarray) -> dict[tuple[int, ...], float]:
    """How many routes touch each of a few pairs, clusters by cost, and clusters by who shares a route with whom."""
    n = len(costs) - 1
    serves, apart = membership(used["mask"], n).astype(float), how_far_apart(used, weights, n)
    pairs = np.eye(n, dtype=bool)[telling_pairs(apart, settings.SPLITS_TRIED)].any(axis=1)
    chosen: dict[tuple[int, ...], float] = {}
    for sets in (pairs, clusters_by((costs + costs.T)[1:, 1:]), clusters_by(apart)):
        touching = weights @ (serves @ sets.T > 0)
        doubt = np.abs(touching - np.round(touching))
        for place in np.argsort(-doubt, kind="stable")[: settings.SPLITS_TRIED]:
            if doubt[place] > settings.LEAST_DOUBT:
                chosen[tuple((1 + np.flatnonzero(sets[place])).tolist())] = float(touching[place])
    return chosen
