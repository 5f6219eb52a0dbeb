"""Brute force and random instances with windows, limits and fleets. Nothing here uses tidyroute's own arithmetic."""

import math
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np
from oracle import pareto, partitions, value_of

from tidyroute import Instance, Vehicle

FEATURES = ("windows", "loads", "mixed", "depots", "open", "duration", "distance", "shortcuts", "range")
EQUAL_VEHICLES = tuple(name for name in FEATURES if name not in ("mixed", "depots"))


def features_of(seed, among=FEATURES):
    """Seeds 0 to 2^len(among) − 1 give every combination once, in an order that mixes them early."""
    code = seed * 181 % 2 ** len(among)
    return {name for bit, name in enumerate(among) if code >> bit & 1}


def rich_instance(features, seed, n=6):
    """The instance and its setting of the number of routes. Limits are drawn near what a random plan needs."""
    draw, depots = np.random.default_rng([seed, len(features)]), 1 + ("depots" in features)
    nodes, routes = n + depots, 2 + seed % 2
    xy = draw.integers(0, 50, (nodes, 2)).astype(float)
    lines = np.hypot(*(xy[:, None] - xy).T)
    matrices = {}
    if "shortcuts" in features:
        matrices = {name: np.round(draw.random((nodes, nodes)) ** 2 * 70) for name in ("costs", "times", "distances")}
    times, distances = matrices.get("times", lines), matrices.get("distances", lines)
    demands = np.zeros((nodes, 1 + ("loads" in features)))
    demands[1 : n + 1] = draw.integers(0, 8, (n, demands.shape[1]))
    service = np.append(0, [*draw.integers(0, 9, n), *[0] * (depots - 1)])
    walks = [[0, *group, 0] for group in np.array_split(1 + draw.permutation(n), routes)]
    windows, spans = np.tile([0, math.inf], (nodes, 1)), []
    for walk in walks:
        clock = 20.0
        for i, j in pairwise(walk):
            clock += service[i] + times[i, j]
            if j and draw.random() < 0.75:
                windows[j] = max(0, math.floor(clock) - draw.integers(0, 45)), math.ceil(clock) + draw.integers(0, 45)
        spans.append(clock - 20)
    windows[0, 1] = math.ceil(max(spans)) + 20 + draw.integers(0, 40)
    capacity = np.max([demands[walk].sum(axis=0) for walk in walks], axis=0) + draw.integers(1, 9)
    usual = {"open_route": "open" in features}
    if "duration" in features:
        usual["max_duration"] = math.ceil(max(spans) * draw.uniform(0.9, 1.2))
    if "distance" in features:
        usual["max_distance"] = math.ceil(max(distances[w[:-1], w[1:]].sum() for w in walks) * draw.uniform(0.9, 1.2))
    fleet = [Vehicle(capacity, count=routes, fixed_cost=15 * (seed % 3 == 0), **usual)]
    if "mixed" in features:
        fleet[0] = Vehicle(capacity, count=routes - 1, fixed_cost=20, **usual)
        fleet.append(Vehicle(np.ceil(0.6 * capacity), count=2, unit_cost=0.75, shift=(10, 400), **usual))
        fleet.append(Vehicle(2 * capacity, fixed_cost=35, unit_cost=1.5))
    if "depots" in features:
        fleet += [Vehicle(capacity, depot=1, **usual), Vehicle(capacity, depot=1, end=0)]
    instance = Instance(
        coordinates=None if matrices and seed % 5 == 0 else xy,
        demands=demands,
        fleet=fleet,
        depots=depots,
        windows=windows if "windows" in features else None,
        service=service,
        **matrices,
    )
    return instance, {"max_vehicles" if "range" in features else "vehicles": routes}


def route_cost(instance, route, vehicle):
    """Infinity if it breaks a rule. It tries each departure that could be the best one."""
    depots = [0, *range(instance.n + 1, len(instance.demands))]
    home, end = depots[vehicle.depot], depots[vehicle.depot if vehicle.end is None else vehicle.end]
    walk = [home, *route] + ([] if vehicle.open_route else [end])

    def legs(*matrices):
        matrix = next((each for each in matrices if each is not None), None)
        places = instance.coordinates
        return [math.dist(places[i], places[j]) if matrix is None else matrix[i, j] for i, j in pairwise(walk)]

    windows = [(0, math.inf)] * len(instance.demands) if instance.windows is None else instance.windows
    first = max(vehicle.shift[0], windows[home][0])
    last = min(vehicle.shift[1], windows[home][1], math.inf if vehicle.open_route else windows[end][1])
    times = legs(instance.times, instance.distances, instance.costs)

    def works(departure):
        clock = departure
        for stop, leg in zip(route, times):
            clock = max(clock + leg, windows[stop][0])
            if clock > windows[stop][1] + 1e-9:
                return False
            clock += instance.service[stop]
        clock += sum(times[len(route) :])
        return departure >= first and clock <= last + 1e-9 and clock - departure <= vehicle.max_duration + 1e-9

    busy = np.cumsum(times[: len(route)]) + np.cumsum([0, *instance.service[list(route[:-1])]])
    departures = [
        first,
        *(bound - before for stop, before in zip(route, busy) for bound in windows[stop] if bound < math.inf),
    ]
    fits = (instance.demands[list(route)].sum(axis=0) <= np.array(vehicle.capacity)).all()
    if not (
        fits
        and sum(legs(instance.distances, instance.costs)) <= vehicle.max_distance + 1e-9
        and any(map(works, departures))
    ):
        return math.inf
    return vehicle.fixed_cost + vehicle.unit_cost * sum(legs(instance.costs))


@cache
def best_costs(instance):
    """By set of customers, for each row of the fleet."""
    sets = (group for size in range(1, instance.n + 1) for group in combinations(range(1, instance.n + 1), size))
    return {
        group: [
            min(route_cost(instance, order, vehicle) for order in permutations(group))
            if (instance.demands[list(group)].sum(axis=0) <= np.array(vehicle.capacity)).all()
            else math.inf
            for vehicle in instance.fleet
        ]
        for group in sets
    }


def rich_front(instance, criterion, vehicles=None, max_vehicles=None):
    costs, points = best_costs(instance), []
    for count in [vehicles] if vehicles else range(1, max_vehicles + 1):
        rows = product(range(len(instance.fleet)), repeat=count)
        drivers = [each for each in rows if all(each.count(row) <= instance.fleet[row].count for row in each)]
        for groups in partitions(tuple(range(1, instance.n + 1)), count):
            cost = min(sum(costs[group][row] for group, row in zip(groups, each)) for each in drivers)
            points += [(cost, value_of(instance, criterion, groups))] if cost < math.inf else []
    return pareto(points)
