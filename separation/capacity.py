"""Rounded capacity cuts (9). `x` is a symmetric (n + 1, n + 1) matrix, and demands are whole units."""

import math
from collections.abc import Iterator

import numpy as np

from tidyroute.problem.jit import hot_kernel, inlined
from tidyroute.separation.cut import VIOLATION, Cut, pairs_within, term

SUPPORT = 1e-6  # an edge below this is not there
HEAVY_PULL = 0.5  # how much every second pass of growth favours heavy customers
Customers = tuple[int, ...]


def vehicles_needed(customers: Customers, demands: np.ndarray, capacity: int) -> int:
    """r(S). It is at least 1, or customers without demand could form subtours."""
    return max(1, -(-int(demands[list(customers)].sum()) // capacity))


def capacity_cut(customers: Customers, demands: np.ndarray, capacity: int) -> Cut:
    return visits_cut("capacity", customers, len(demands), vehicles_needed(customers, demands, capacity))


def visits_cut(family: str, customers: Customers, nodes: int, needed: int, sharing: Customers = ()) -> Cut:
    """x(δ(S)) ≥ 2 (needed − y(T)), where T is `sharing`.

    It is written as the degree rows allow with the fewest terms: by the edges within S, or by those outside it.
    """
    size, outside = len(customers), tuple(sorted(set(range(1, nodes)) - set(customers)))
    if math.comb(size, 2) <= math.comb(len(outside), 2) + nodes:
        return Cut(family, pairs_within("x", customers, 1) + pairs_within("y", sharing, -1), size - needed)
    at_depot = (*(term("x", 0, i, 0.5) for i in outside), *(term("x", 0, i, -0.5) for i in customers))
    return Cut(family, at_depot + pairs_within("x", outside, 1) + pairs_within("y", sharing, -1), len(outside) - needed)


def capacity_cuts(
    x: np.ndarray, demands: np.ndarray, capacity: int, most: int = 30, thorough: bool = True
) -> list[Cut]:
    return [capacity_cut(found, demands, capacity) for found in violated_sets(x, demands, capacity, most, thorough)]


def violated_sets(x: np.ndarray, demands: np.ndarray, capacity: int, most: int, thorough: bool) -> list[Customers]:
    """Sets S that break (9), the worst first. On an integer point none is missed: components find them all."""
    labels = class_labels(x)
    candidates = [np.unique(labels[1:])[:, None] == labels]
    is_fractional = np.abs(x - np.round(x)).max() > SUPPORT
    if is_fractional:
        candidates += [_shrunk(x, demands, capacity), _grown(x, demands, capacity)]
    found = _violated(x, demands, capacity, np.concatenate(candidates), most)
    if is_fractional and thorough and not found:
        sides = [np.isin(np.arange(len(x)), side) for side in _minimum_cuts(x, demands, capacity)]
        found = _violated(x, demands, capacity, np.array(sides), most)
    return found


def components(x: np.ndarray, threshold: float = SUPPORT) -> list[Customers]:
    """The customers that edges above `threshold` join, without passing the depot."""
    labels = class_labels(x, threshold)
    return [tuple(np.flatnonzero(labels == label).tolist()) for label in np.unique(labels[1:])]


def class_labels(x: np.ndarray, threshold: float = SUPPORT) -> np.ndarray:
    """[i]: the same number for all customers of a component, and 0 for the depot."""
    labels = np.arange(len(x))
    _label_components(x, threshold, labels)
    return labels


def routes_entering(x: np.ndarray, members: np.ndarray) -> np.ndarray:
    """x(δ(S)) / 2, for each set that a row of `members` (m, n + 1) marks."""
    return (members @ x * ~members).sum(axis=1) / 2


def _violated(x: np.ndarray, demands: np.ndarray, capacity: int, members: np.ndarray, most: int) -> list[Customers]:
    members = members[members.any(axis=1)]
    shortfalls = np.maximum(1, -(-(members @ demands) // capacity)) - routes_entering(x, members)
    order = np.lexsort((members.sum(axis=1), -shortfalls.round(6)))
    broken = {members[place].tobytes(): place for place in order[shortfalls[order] > 5 * VIOLATION]}
    return [tuple(np.flatnonzero(members[place]).tolist()) for place in list(broken.values())[:most]]


@inlined
def leads_its_path(x: np.ndarray, seed: int) -> bool:
    """Sets that grow from the customers of one path of whole edges turn out alike, so most of those are left out."""
    others = 0
    for earlier in range(1, seed):
        others += x[seed, earlier] > 1 - SUPPORT
    return others == 0


@hot_kernel
def _label_components(x: np.ndarray, threshold: float, labels: np.ndarray) -> None:
    """Give the customers of each component one of their numbers. `labels` (n + 1,) starts as each node's own."""
    for i in range(1, len(x)):
        for j in range(1, i):
            old = labels[i]
            new = labels[j]
            if x[i, j] > threshold and old != new:
                for node in range(1, i + 1):
                    if labels[node] == old:
                        labels[node] = new


def _shrunk(x: np.ndarray, demands: np.ndarray, capacity: int) -> np.ndarray:
    found = np.zeros(x.shape, bool)
    _shrink(x.copy(), demands.copy(), capacity, np.arange(len(x)), found)
    return found


@hot_kernel
def _shrink(weight: np.ndarray, load: np.ndarray, capacity: int, labels: np.ndarray, found: np.ndarray) -> None:
    """Shrink the heaviest edge again and again, after Augerat et al. (1998). All arrays are changed.

    Row k of `found` (n + 1, n + 1) marks the k-th supernode if that breaks (9).
    """
    size = len(weight)
    for step in range(size - 2):
        a = b = 0
        heaviest = SUPPORT
        for i in range(1, size):
            for j in range(1, i):
                if weight[i, j] > heaviest:
                    a = i
                    b = j
                    heaviest = weight[i, j]
        if a == 0:
            break
        load[a] += load[b]
        weight[a, b] = weight[b, a] = 0.0
        boundary = 0.0
        for node in range(size):
            weight[a, node] = weight[node, a] = weight[a, node] + weight[b, node]
            weight[b, node] = weight[node, b] = 0.0
            boundary += weight[a, node]
            labels[node] = a if labels[node] == b else labels[node]
        if boundary < 2 * _vehicles_for(load[a], capacity) - VIOLATION:
            for node in range(size):
                found[step, node] = labels[node] == a


def _grown(x: np.ndarray, demands: np.ndarray, capacity: int) -> np.ndarray:
    found = np.zeros((2 * len(x), len(x)), bool)
    _grow(x, x.sum(axis=1), demands, capacity, np.zeros(found.shape), found)
    return found


@hot_kernel
def _grow(
    x: np.ndarray, degrees: np.ndarray, demands: np.ndarray, capacity: int, ties: np.ndarray, found: np.ndarray
) -> None:
    """From each customer, twice, keep adding the one that is tied to the set most.

    Each row of `found` (2n + 2, n + 1) marks the worst set of one pass. `ties` has that shape too, and starts as zeros.
    """
    for row in range(2, len(found)):
        pull = HEAVY_PULL * (row % 2) / capacity
        tie = ties[row]  # to the set, or −∞ for its members
        boundary = 0.0
        load = 0
        worst = VIOLATION
        pick = row // 2 * leads_its_path(x, row // 2)
        while pick:
            added = pick
            boundary += degrees[added] - 2 * tie[added]
            load += demands[added]
            tie[added] = -np.inf
            shortfall = 2 * _vehicles_for(load, capacity) - boundary
            pick = 0
            best = -1.0
            for node in range(1, len(x)):
                if shortfall > worst:
                    found[row, node] = tie[node] == -np.inf
                tie[node] += x[added, node]
                if tie[node] + pull * demands[node] > best:
                    pick = node
                    best = tie[node] + pull * demands[node]
            worst = max(worst, shortfall + 1e-9)


@inlined
def _vehicles_for(load: int, capacity: int) -> int:
    return -(-load // capacity) if load else 1


def _minimum_cuts(x: np.ndarray, demands: np.ndarray, capacity: int) -> Iterator[Customers]:
    """The weakest cut of the support, and the set that minimises x(δ(S)) − 2 a(S) / Q."""
    import networkx as nx

    # Whole capacities, because NetworkX's flows are not reliable in floating point.
    support = nx.from_numpy_array(np.round(np.maximum(x, 0) * 1e6).astype(np.int64), edge_attr="capacity")
    if nx.is_connected(support):
        sides = nx.stoer_wagner(support, weight="capacity")[1]
        yield tuple(sorted(sides[0 in sides[0]]))
    network = support.to_directed()
    network.add_edges_from(("source", i, {"capacity": int(2e6 * demands[i] / capacity)}) for i in range(1, len(x)))
    yield tuple(sorted(nx.minimum_cut(network, "source", 0)[1][0] - {"source"}))
