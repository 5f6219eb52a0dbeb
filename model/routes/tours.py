"""The cheapest tour through a set of customers, and lower bounds on it."""

import math
from typing import NamedTuple

import numpy as np

from tidyroute.problem.jit import helper, hot_kernel, inlined
from tidyroute.problem.problem import Problem

ROUNDING = 1e-13  # of a sum over one tour, as a share of the dearest arc
TABLE_UP_TO = 7
ASYMMETRIC_TABLE_UP_TO = 16  # tree bounds ignore direction, so the table stays ahead for longer
# With this few customers and long routes, one table for all sets is faster than a search for each.
ONE_TABLE_UP_TO, ASYMMETRIC_ONE_TABLE_UP_TO, LONG_ROUTE = 20, 22, 9


class Tours(NamedTuple):
    costs: np.ndarray  # (n + 1, n + 1)
    undirected: np.ndarray  # min(c_ij, c_ji)
    closure: np.ndarray  # shortest paths in `undirected`: below c, and metric
    grain: float  # a better tour is better by more than this
    doubt: float  # how far rounding can raise a bound
    table_up_to: int
    one_table: bool  # whether `table` is filled for all customers, once
    halt: np.ndarray
    table: np.ndarray  # the rest is scratch space
    tolls: np.ndarray  # Held and Karp's node penalties
    distances: np.ndarray
    integers: np.ndarray  # (5, n + 1)
    order: np.ndarray  # the answer


def new_tours(problem: Problem, halt: np.ndarray, dearest_arc: float = math.inf) -> Tours:
    """An arc above `dearest_arc` counts as that much, so that it cannot drown the others in rounding."""
    costs = np.minimum(problem.costs, dearest_arc)
    undirected = np.minimum(costs, costs.T)
    closure, size = undirected.copy(), len(undirected)
    for via in range(size):
        closure = np.minimum(closure, closure[:, via, None] + closure[via])
    up_to = TABLE_UP_TO if problem.instance.symmetric else ASYMMETRIC_TABLE_UP_TO
    doubt = ROUNDING * float(costs.max())
    grain = 0.999 if problem.whole_costs else 10 * doubt
    scratch = np.zeros((2**up_to, up_to)), np.zeros(size), np.zeros((2, size)), np.zeros((5, size), np.int64)
    return Tours(costs, undirected, closure, grain, doubt, up_to, False, halt, *scratch, np.zeros(size, np.int64))


def with_one_table(tours: Tours, problem: Problem, memory: int) -> Tours:
    """The same tours, all solved in advance if that pays and fits in `memory` bytes."""
    n, (demands, capacity) = problem.instance.n, problem.instance.units
    longest = (np.cumsum(np.sort(demands[1:])) <= capacity).sum()
    most = ONE_TABLE_UP_TO if problem.instance.symmetric else ASYMMETRIC_ONE_TABLE_UP_TO
    if n > most or longest < LONG_ROUTE or 8 * n * 2**n > memory:
        return tours
    tours = tours._replace(one_table=True, table=np.zeros((2**n, n)))
    fill_table(tours, np.arange(1, n + 1))
    return tours


@inlined
def _tree(tours: Tours, matrix: np.ndarray, stops: np.ndarray, start: int) -> float:
    """A bound on any path from `start` through `stops` to the depot: a spanning tree and its two links, with tolls.

    Leaves each stop's degree in `integers[0]`, by node.
    """
    tolls, degree, parent, waiting = tours.tolls, tours.integers[0], tours.integers[1], tours.integers[2]
    reach, total, entry, way_out = tours.distances[0], 0.0, stops[0], -1
    for index, stop in enumerate(stops):
        waiting[index], reach[index], degree[stop] = stop, math.inf, 0
        total -= 2 * tolls[stop]
        if matrix[start, stop] + tolls[stop] < matrix[start, entry] + tolls[entry]:
            entry = stop
    for stop in stops:
        allowed = stop != entry or start != 0 or len(stops) == 1
        if allowed and (way_out < 0 or matrix[0, stop] + tolls[stop] < matrix[0, way_out] + tolls[way_out]):
            way_out = stop
    total += matrix[start, entry] + tolls[entry] + matrix[0, way_out] + tolls[way_out]
    degree[entry] += 1
    degree[way_out] += 1
    newest = waiting[len(stops) - 1]
    for left in range(len(stops) - 1, 0, -1):
        nearest, least = 0, math.inf
        for index in range(left):
            length = matrix[newest, waiting[index]] + tolls[newest] + tolls[waiting[index]]
            if length < reach[index]:
                reach[index], parent[index] = length, newest
            if reach[index] < least:
                nearest, least = index, reach[index]
        total, newest = total + least, waiting[nearest]
        degree[newest] += 1
        degree[parent[nearest]] += 1
        waiting[nearest], reach[nearest], parent[nearest] = waiting[left - 1], reach[left - 1], parent[left - 1]
    return total


@helper
def tree_bound(tours: Tours, matrix: np.ndarray, stops: np.ndarray, enough: float, rounds: int) -> float:
    """Held and Karp's bound on the tour, in a symmetric `matrix`. It stops early once above `enough`."""
    for stop in stops:
        # Tolls that cancel the pull of the depot start far nearer the best ones than zeros do.
        tours.tolls[stop] = -0.3 * matrix[0, stop]
    best, pace = -math.inf, 0.0
    for turn in range(rounds):
        bound = _tree(tours, matrix, stops, 0)
        best, misfit = max(best, bound), 0
        for stop in stops:
            misfit += (tours.integers[0, stop] - 2) ** 2
        if misfit == 0 or best > enough or turn == rounds - 1:
            break
        if turn == 0:
            for index in range(1, len(stops)):
                pace += 0.15 * matrix[stops[index - 1], stops[index]] / len(stops)
        pace *= 0.9 if bound == best else 0.65
        for stop in stops:
            tours.tolls[stop] += pace * (tours.integers[0, stop] - 2)
    return best


@hot_kernel
def fill_table(tours: Tours, stops: np.ndarray) -> None:
    """Dynamic programming over subsets: table[subset, k] is the cheapest way from stop k through it to the depot."""
    costs, table, members, onward = tours.costs, tours.table, tours.integers[3], tours.distances[1]
    for subset in range(2 ** len(stops) - 1):
        if tours.halt[0]:
            return
        count = 0
        for j, stop in enumerate(stops):
            if subset >> j & 1:
                members[count], onward[count] = stop, table[subset ^ 1 << j, j]
                count += 1
        for k, stop in enumerate(stops):
            if not subset >> k & 1:
                best = math.inf if subset else costs[stop, 0]
                for index in range(count):
                    best = min(best, costs[stop, members[index]] + onward[index])
                table[subset, k] = best


@helper
def _by_table(tours: Tours, stops: np.ndarray) -> float:
    if not tours.one_table:
        fill_table(tours, stops)
    subset, here, total = 0, 0, 0.0
    for index, stop in enumerate(stops):
        subset |= 1 << (stop - 1 if tours.one_table else index)
    for position in range(len(stops)):
        pick, chosen, best = 0, 0, math.inf
        for index, stop in enumerate(stops):
            j = stop - 1 if tours.one_table else index
            if subset >> j & 1 and tours.costs[here, stop] + tours.table[subset ^ 1 << j, j] < best:
                pick, chosen, best = j, stop, tours.costs[here, stop] + tours.table[subset ^ 1 << j, j]
        total += tours.costs[here, chosen]
        subset, here = subset ^ 1 << pick, chosen
        tours.order[position] = here
    return total + tours.costs[here, 0]


@helper
def _by_branching(tours: Tours, stops: np.ndarray, limit: float) -> float:
    """Depth-first search, nearest first, under the tree bound with the tolls that `tree_bound` left."""
    costs, size = tours.costs, len(stops)
    path, tried, length = tours.integers[3], tours.integers[4], tours.distances[1]
    for index in range(size):
        path[index] = stops[index]
    depth, tried[0], length[0], best, bar = 0, 0, 0.0, math.inf, limit
    while depth >= 0 and not tours.halt[0]:
        here, pick, previous = path[depth - 1] if depth else 0, -1, tried[depth]
        # The next stop in the order (cost with toll, number), after the one tried last.
        floor = (costs[here, previous] + tours.tolls[previous] if previous else -math.inf, previous)
        nearest = (math.inf, 0)
        for index in range(depth, size):
            key = (costs[here, path[index]] + tours.tolls[path[index]], path[index])
            if floor < key < nearest:
                pick, nearest = index, key
        if pick < 0:
            depth -= 1
            continue
        stop = tried[depth] = path[pick]
        path[pick], path[depth] = path[depth], stop
        so_far = length[depth] + costs[here, stop]
        if depth == size - 1:
            if so_far + costs[stop, 0] <= bar:
                best = so_far + costs[stop, 0]
                bar = min(best - tours.grain, best * (1 - 2e-16) - 1e-300)
                for index in range(size):
                    tours.order[index] = path[index]
        elif so_far + _tree(tours, tours.undirected, path[depth + 1 : size], stop) <= bar + tours.doubt:
            depth += 1
            tried[depth], length[depth] = 0, so_far
    return best


@hot_kernel
def best_tour(tours: Tours, stops: np.ndarray, limit: float) -> float:
    """The cost of the cheapest tour, with its stops in `tours.order`. If that is above `limit` it may be infinity."""
    if tours.one_table:
        return _by_table(tours, stops)
    if len(stops) > 5 and tree_bound(tours, tours.undirected, stops, limit, 2 * len(stops)) > limit + tours.doubt:
        return math.inf
    return _by_table(tours, stops) if len(stops) <= tours.table_up_to else _by_branching(tours, stops, limit)
