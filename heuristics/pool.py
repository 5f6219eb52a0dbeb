"""Set partitioning over the routes that the search has seen: it joins good routes that never met in one plan."""

from typing import NamedTuple

import numpy as np

from tidyroute.heuristics.data import Data, cost
from tidyroute.heuristics.random import scrambled
from tidyroute.heuristics.tours import tour_of
from tidyroute.problem.budget import Budget
from tidyroute.problem.jit import hot_kernel

TABLE_SIZE = 2**16
LONGEST_ROUTE = 32
LP_COLUMNS = 6000
MIP_COLUMNS = 1000
MIP_NODES = 100


class RoutePool(NamedTuple):
    """A hash table by customer set. On a collision the route from the cheaper plan stays."""

    keys: np.ndarray
    costs: np.ndarray
    plan_costs: np.ndarray  # the cheapest plan that each route was seen in
    stops: np.ndarray  # (TABLE_SIZE, LONGEST_ROUTE), padded with zeros


def new_pool() -> RoutePool:
    stops = np.zeros((TABLE_SIZE, LONGEST_ROUTE), np.int32)
    return RoutePool(np.zeros(TABLE_SIZE, np.uint64), np.zeros(TABLE_SIZE), np.full(TABLE_SIZE, np.inf), stops)


@hot_kernel
def collect(data: Data, pool: RoutePool, tours: np.ndarray, penalty: float) -> None:
    """Take in every route of `tours` that fits. Overload elsewhere in its plan counts at `penalty`."""
    for tour in tours:
        plan_cost, load, before = 0.0, 0, 0
        for stop in tour:
            plan_cost += cost(data, before, stop)
            load, before = load + data.demand[stop], stop
            if stop == 0:
                plan_cost, load = plan_cost + penalty * max(0, load - data.capacity), 0
        key, route_cost, start = np.uint64(0), 0.0, 0
        for end, stop in enumerate(tour):
            route_cost += cost(data, before, stop)
            load, before = load + data.demand[stop], stop
            if stop:
                key ^= scrambled(np.uint64(stop))
                continue
            slot = key % np.uint64(TABLE_SIZE)
            known = pool.keys[slot] == key
            if 0 < end - start <= LONGEST_ROUTE and load <= data.capacity:
                if route_cost < pool.costs[slot] if known else plan_cost < pool.plan_costs[slot]:
                    pool.keys[slot], pool.costs[slot] = key, route_cost
                    for position in range(LONGEST_ROUTE):
                        pool.stops[slot, position] = tour[start + position] if start + position < end else 0
                if pool.keys[slot] == key:
                    pool.plan_costs[slot] = min(pool.plan_costs[slot], plan_cost)
            key, route_cost, load, start = np.uint64(0), 0.0, 0, end + 1


def cheaper_partition(pool: RoutePool, n: int, vehicles: int, to_beat: float, budget: Budget) -> np.ndarray | None:
    """A tour of pooled routes that costs less than `to_beat`, if a short search finds one."""
    import highspy

    slots = np.argsort(pool.plan_costs, kind="stable")[:LP_COLUMNS]
    slots = slots[np.isfinite(pool.plan_costs[slots])]
    if not len(slots) or to_beat <= 0:
        return None

    def solved(columns: np.ndarray, integer: bool) -> highspy.Highs:
        highs = highspy.Highs()
        options = {"output_flag": False, "threads": 1, "time_limit": budget.remaining, "presolve": "off"}
        if integer:
            options |= {"mip_max_nodes": MIP_NODES, "mip_rel_gap": 0.0, "objective_bound": 1e4 * (1 - 1e-6)}
            options |= {"mip_pscost_minreliable": 0, "mip_allow_restart": False, "mip_detect_symmetry": False}
            options |= {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")}
        for name, setting in options.items():
            highs.setOptionValue(name, setting)
        need = np.array([vehicles] + [1] * n, float)  # row 0 counts the routes
        highs.addRows(n + 1, need, need, 0, [], [], [])
        rows = np.column_stack([np.zeros(len(columns), np.int32), pool.stops[columns]])
        used = (rows > 0) | (np.arange(rows.shape[1]) == 0)
        starts, count = np.cumsum(used.sum(axis=1)) - used.sum(axis=1), len(columns)
        prices, upper = pool.costs[columns] * 1e4 / to_beat, np.full(count, 1 if integer else np.inf)
        highs.addCols(count, prices, np.zeros(count), upper, used.sum(), starts, rows[used], np.ones(used.sum()))
        if integer:
            highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
        highs.run()
        return highs

    relaxed = solved(slots, integer=False)
    gap = 1e4 * (1 - 1e-6) - relaxed.getObjectiveValue()
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal or gap <= 0:
        return None
    reduced = np.array(relaxed.getSolution().col_dual)
    promising = np.argsort(reduced, kind="stable")[:MIP_COLUMNS]
    slots = slots[promising[reduced[promising] <= gap]]
    solution = solved(slots, integer=True).getSolution()
    if not solution.value_valid:
        return None
    chosen = pool.stops[slots[np.array(solution.col_value) > 0.5]]
    if len(chosen) != vehicles or sorted(chosen[chosen > 0]) != list(range(1, n + 1)):
        return None
    return tour_of(route[route > 0] for route in chosen)
