"""An instance as the kernels see it. Large planar instances hold no matrix: distances are computed on demand."""

import math
from typing import NamedTuple

import numpy as np

from tidyroute.problem.instance import Instance
from tidyroute.problem.jit import inlined

# How a criterion is tracked. The last is `mssc` where there are no coordinates to take a centroid of.
DMIN, MSC, MSSC, MSSC_BY_PAIRS = range(4)
MOST_NODES_TABULATED = 1100
NEIGHBOURS = 64


class Data(NamedTuple):
    n: int
    kind: int
    capacity: int
    rounded: bool
    symmetric: bool
    least_detour: float  # what an insertion is assumed to cost at least, when routes are ruled out unseen
    demand: np.ndarray  # (n + 1,) whole units
    xy: np.ndarray  # (n + 1, 2), zeros without coordinates
    cost_from: np.ndarray  # [i, j] = c_ij, or empty
    cost_into: np.ndarray  # [j, i] = c_ij, so that both arcs of an insertion are read along a row
    spread: np.ndarray  # [i, j] = d_ij, or empty
    neighbours: np.ndarray  # (n + 1, k) customers by ascending cost, the customer itself left out


def kernel_data(instance: Instance, criterion: str) -> Data:
    demand, capacity = instance.units
    planar, small = instance.coordinates is not None, instance.n < MOST_NODES_TABULATED
    spread = instance.matrix(instance.dissimilarity) if small or not planar else np.empty((0, 0))
    costs = spread if instance.costs is None else instance.costs
    kind = {"dmin": DMIN, "msc": MSC, "mssc": MSSC if planar else MSSC_BY_PAIRS}[criterion]
    may_shortcut = instance.costs is not None and instance.n <= 40
    return Data(
        n=instance.n,
        kind=kind,
        capacity=capacity,
        rounded=bool(instance.rounded),
        symmetric=instance.symmetric,
        least_detour=-math.inf if may_shortcut else 0.0,
        demand=demand,
        xy=np.zeros((instance.n + 1, 2)) if instance.coordinates is None else instance.coordinates,
        cost_from=costs,
        cost_into=costs if instance.symmetric else np.ascontiguousarray(costs.T),
        spread=spread,
        neighbours=_nearest(instance, costs),
    )


def _nearest(instance: Instance, costs: np.ndarray) -> np.ndarray:
    n, count = instance.n, min(NEIGHBOURS, instance.n - 1)
    if costs.size:
        ranked = np.array([np.argsort((costs[i] + costs[:, i])[1:], kind="stable")[: count + 1] for i in range(n + 1)])
    else:
        from scipy.spatial import KDTree

        assert instance.coordinates is not None
        ranked = KDTree(instance.coordinates[1:]).query(instance.coordinates, count + 1)[1]
    # Among coincident points a customer need not come first in its own list.
    itself_last = np.argsort(ranked + 1 == np.arange(n + 1)[:, None], axis=1, kind="stable")
    return np.ascontiguousarray(np.take_along_axis(ranked + 1, itself_last, axis=1)[:, :count], dtype=np.uint32)


@inlined
def place(data: Data, node: int) -> int:
    """Nodes above n are the routes' own copies of the depot. Unsigned, to spare Numba's test for a negative index."""
    return np.uint32(node if node <= data.n else 0)  # type: ignore[return-value]


@inlined
def straight_line(data: Data, i: int, j: int) -> float:
    length = math.sqrt((data.xy[i, 0] - data.xy[j, 0]) ** 2 + (data.xy[i, 1] - data.xy[j, 1]) ** 2)
    return np.floor(length + 0.5) if data.rounded else length


@inlined
def cost(data: Data, tail: int, head: int) -> float:
    i, j = place(data, tail), place(data, head)
    return data.cost_from[i, j] if len(data.cost_from) else straight_line(data, i, j)


@inlined
def detour(data: Data, before: int, stop: int, after: int) -> float:
    """The two arcs that put `stop` between two nodes."""
    i, j = place(data, before), place(data, after)
    if len(data.cost_from):
        return data.cost_into[stop, i] + data.cost_from[stop, j]
    return straight_line(data, stop, i) + straight_line(data, stop, j)


@inlined
def dissimilarity(data: Data, i: int, j: int) -> float:
    return data.spread[i, j] if len(data.spread) else straight_line(data, i, j)
