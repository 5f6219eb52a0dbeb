"""Which customers are neighbours on the map: those whose Voronoi cells share more than a point.

These are the edges that every Delaunay triangulation has, so they depend on no tie-break and no order of rows.
"""

from typing import TYPE_CHECKING

import numpy as np

from tidyroute.problem.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

FLAT = 1e-9  # places that are this much narrower than long lie on one line
SAME_CIRCLE = 1e-9  # radians
MOST_PAIRS = 20_000_000


def neighbour_graph(points: np.ndarray) -> "csr_array":
    """[i, j] is 1 for neighbours. Points at one place are neighbours, and each has all the neighbours of that place."""
    from scipy.sparse import csr_array, eye_array

    places, place_of = np.unique(points, axis=0, return_inverse=True)
    edges, stand_in = _edges(places - places[0])
    place_of, count = stand_in[place_of.ravel()], len(places)
    near = csr_array((np.ones(len(edges)), tuple(edges.T)), shape=(count, count))
    near = near + near.T + eye_array(count)
    sizes = np.bincount(place_of, minlength=count)
    if sizes @ near @ sizes > MOST_PAIRS:
        raise InputError(f"{sizes.max():,} stops share one place, which gives border too many pairs; merge them")
    at = csr_array((np.ones(len(points)), (np.arange(len(points)), place_of)), shape=(len(points), count))
    return csr_array(at @ near @ at.T - eye_array(len(points)))


def _edges(places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of distinct places, each once, and for each place the one that stands for it."""
    from scipy.spatial import Delaunay

    stand_in = np.arange(len(places))
    _, spread, axes = np.linalg.svd(places, full_matrices=False)
    if len(places) < 3 or spread[1] <= FLAT * spread[0]:
        order = np.argsort(places @ axes[0], kind="stable")
        return np.column_stack([order[:-1], order[1:]]), stand_in
    mesh = Delaunay(places / spread[0])
    stand_in[mesh.coplanar[:, 0]] = mesh.coplanar[:, 2]  # too near another place to be told apart
    corners = np.concatenate([np.roll(mesh.simplices, turn, axis=1) for turn in range(3)])
    edges, edge_of = np.unique(np.sort(corners[:, 1:], axis=1), axis=0, return_inverse=True)
    # The angles that face an edge sum to π exactly where it is one of two diagonals within a circle.
    facing = np.bincount(edge_of.ravel(), _angles(*places[corners.T]))
    return edges[facing < np.pi - SAME_CIRCLE], stand_in


def _angles(apex: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    (ax, ay), (bx, by) = (first - apex).T, (second - apex).T
    return np.arctan2(np.abs(ax * by - ay * bx), ax * bx + ay * by)
