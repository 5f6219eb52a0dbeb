"""Rounded capacity cuts (9). `x` is a symmetric (n + 1, n + 1) matrix, and demands are whole units."""

from collections.abc import Iterable, Iterator

import networkx as nx
import numpy as np

from tidyroute.problem.jit import kernel
from tidyroute.separation.cut import VIOLATION, Cut, pairs_within, term

Customers = tuple[int, ...]


def vehicles_needed(customers: Customers, demands: np.ndarray, capacity: int) -> int:
    """r(S). It is at least 1, or customers without demand could form subtours."""
    return max(1, -(-int(demands[list(customers)].sum()) // capacity))


def capacity_cut(customers: Customers, demands: np.ndarray, capacity: int) -> Cut:
    """x(δ(S)) ≥ 2 r(S), or what the degree rows make of it, x(E(S)) ≤ |S| − r(S), whichever is shorter."""
    needed, size = vehicles_needed(customers, demands, capacity), len(customers)
    outside = [node for node in range(len(demands)) if node not in customers]
    if size - 1 <= 2 * len(outside):
        return Cut("capacity", pairs_within("x", customers, 1), size - needed)
    return Cut("capacity", tuple(term("x", i, j, -1) for i in customers for j in outside), -2 * needed)


def capacity_cuts(
    x: np.ndarray, demands: np.ndarray, capacity: int, most: int = 30, thorough: bool = True
) -> list[Cut]:
    return [capacity_cut(found, demands, capacity) for found in violated_sets(x, demands, capacity, most, thorough)]


def violated_sets(x: np.ndarray, demands: np.ndarray, capacity: int, most: int, thorough: bool) -> list[Customers]:
    """Sets S that break (9), the worst first. On an integer point none is missed: components find them all."""
    found = _violated(x, demands, capacity, components(x))
    if not np.allclose(x, np.round(x), atol=1e-6):
        found |= _violated(x, demands, capacity, _as_sets(_shrunk(x, demands, capacity)))
        found |= _violated(x, demands, capacity, _as_sets(_grown(x, demands, capacity)))
        if thorough and not found:
            found = _violated(x, demands, capacity, _minimum_cuts(x, demands, capacity))
    return sorted(found, key=lambda customers: (-round(found[customers], 6), len(customers)))[:most]


def components(x: np.ndarray, threshold: float = 1e-6) -> list[Customers]:
    """The customers that edges above `threshold` join, without passing the depot."""
    labels = _component_labels(x, threshold)
    return [tuple(np.flatnonzero(labels == label).tolist()) for label in np.unique(labels[1:])]


def _violated(x: np.ndarray, demands: np.ndarray, capacity: int, sets: Iterable[Customers]) -> dict[Customers, float]:
    found = {}
    for customers in filter(None, set(sets)):
        rows = x[list(customers)]
        shortfall = 2 * vehicles_needed(customers, demands, capacity) - (rows.sum() - rows[:, customers].sum())
        if shortfall > 10 * VIOLATION:
            found[customers] = shortfall
    return found


def _as_sets(members: np.ndarray) -> Iterator[Customers]:
    return (tuple(np.flatnonzero(row).tolist()) for row in members[members.any(axis=1)])


@kernel
def _component_labels(x: np.ndarray, threshold: float) -> np.ndarray:
    labels = np.arange(len(x))
    for i in range(1, len(x)):
        for j in range(1, i):
            old, new = labels[i], labels[j]
            if x[i, j] > threshold and old != new:
                for node in range(1, i + 1):
                    if labels[node] == old:
                        labels[node] = new
    return labels


@kernel
def _shrunk(x: np.ndarray, demands: np.ndarray, capacity: int) -> np.ndarray:
    """Shrink the heaviest edge again and again. Row k marks the k-th supernode if that breaks (9)."""
    size = len(x)
    weight, load, labels, found = x.copy(), demands.copy(), np.arange(size), np.zeros((size, size), np.bool_)
    for step in range(size - 2):
        a, b, heaviest = 0, 0, 1e-6
        for i in range(1, size):
            for j in range(1, i):
                if weight[i, j] > heaviest:
                    a, b, heaviest = i, j, weight[i, j]
        if a == 0:
            break
        load[a] += load[b]
        for node in range(size):
            weight[a, node] = weight[node, a] = 0.0 if node in (a, b) else weight[a, node] + weight[b, node]
            weight[b, node] = weight[node, b] = 0.0
            labels[node] = a if labels[node] == b else labels[node]
        if weight[a].sum() < 2 * max(1, -(-load[a] // capacity)) - VIOLATION:
            for node in range(size):
                found[step, node] = labels[node] == a
    return found


@kernel
def _grown(x: np.ndarray, demands: np.ndarray, capacity: int) -> np.ndarray:
    """From each customer, keep adding the one that is tied to the set most. Rows mark the worst sets passed."""
    size = len(x)
    found = np.zeros((2 * size, size), np.bool_)
    for row in range(2, 2 * size):
        pull = 0.5 * (row % 2) / capacity  # every second pass also favours heavy customers
        inside, tie = np.zeros(size, np.bool_), np.zeros(size)
        boundary, load, worst, pick = 0.0, 0, VIOLATION, row // 2
        while pick:
            inside[pick] = True
            boundary, load = boundary + x[pick].sum() - 2 * tie[pick], load + demands[pick]
            shortfall = 2 * max(1, -(-load // capacity)) - boundary
            added, pick, best = pick, 0, -1.0
            for node in range(1, size):
                if shortfall > worst:
                    found[row, node] = inside[node]
                tie[node] += x[added, node]
                if not inside[node] and tie[node] + pull * demands[node] > best:
                    pick, best = node, tie[node] + pull * demands[node]
            worst = max(worst, shortfall + 1e-9)
    return found


def _minimum_cuts(x: np.ndarray, demands: np.ndarray, capacity: int) -> Iterator[Customers]:
    """The weakest cut of the support, and the set that minimises x(δ(S)) − 2 a(S) / Q."""
    # Whole capacities, because NetworkX's flows are not reliable in floating point.
    support = nx.from_numpy_array(np.round(x * 1e6).astype(np.int64), edge_attr="capacity")
    if nx.is_connected(support):
        sides = nx.stoer_wagner(support, weight="capacity")[1]
        yield tuple(sorted(sides[0 in sides[0]]))
    network = support.to_directed()
    network.add_edges_from(("source", i, {"capacity": int(2e6 * demands[i] / capacity)}) for i in range(1, len(x)))
    yield tuple(sorted(nx.minimum_cut(network, "source", 0)[1][0] - {"source"}))
