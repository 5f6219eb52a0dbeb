"""Stops that lie within another route's territory."""

import numpy as np

from tidyroute.problem.plan import Routes

ON_THE_EDGE = 1e-9  # of a hull's extent


def overlap(coordinates: np.ndarray, routes: Routes) -> float:
    """The share of stops strictly inside the convex hull of another route's stops."""
    stops = np.concatenate([np.asarray(route, int) for route in routes])
    owners = np.repeat(np.arange(len(routes)), [len(route) for route in routes])
    by_x = np.argsort(coordinates[stops, 0])
    points, owners = coordinates[stops[by_x]], owners[by_x]
    x, y = np.ascontiguousarray(points.T)
    covered = np.zeros(len(points), bool)
    for number, route in enumerate(routes):
        if len(route) < 3:
            continue
        own = coordinates[list(route)]
        low, high = own.min(axis=0), own.max(axis=0)
        near = np.arange(*np.searchsorted(x, [low[0], high[0]]))
        near = near[(owners[near] != number) & (low[1] < y[near]) & (y[near] < high[1]) & ~covered[near]]
        if len(near):
            covered[near] = _inside(own - low, points[near] - low)
    return float(covered.mean())


def _inside(corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    from scipy.spatial import ConvexHull, QhullError

    try:
        sides = ConvexHull(corners).equations
    except QhullError:  # on one line, so nothing is inside
        return np.zeros(len(points), bool)
    return (points @ sides[:, :2].T + sides[:, 2] < -ON_THE_EDGE * corners.max()).all(axis=1)
