"""Quick tests that prove an instance infeasible, from single stops and from counting, and say why in plain words."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from tidyroute.problem.errors import InfeasibleError
from tidyroute.problem.fleet import Vehicle
from tidyroute.problem.instance import Instance
from tidyroute.problem.resources.distance import arc_lengths, distance_limit, excess_distance, join_distances
from tidyroute.problem.resources.load import excess_load
from tidyroute.problem.resources.time import TimeSegment, excess_time, join_times
from tidyroute.problem.route import RouteCount
from tidyroute.problem.support.words import listed, load_words, span_words, time_words
from tidyroute.problem.tolerance import with_slack

MOST_STOPS_EXPLAINED = 5
MOST_STOPS_FOR_HOURS = 5000  # the bound on driving looks at all pairs
_OR_ORDER = ", or a pickup before a delivery"
_FARTHER = {"load": 1, "skill": 2}


def fewest_vehicles(instance: Instance) -> int:
    """A lower bound on the number of routes: by total demand, and by the customers that fill over half a vehicle."""
    fewest = 1
    for demands, capacities in _required(instance, instance.counted_loads):
        room = np.cumsum(largest_first(instance, capacities, instance.n))
        fewest = max(fewest, 1 + int((room < demands.sum()).sum()), int((2 * demands > capacities.max()).sum()))
    return fewest


def _required(instance: Instance, loads: list[tuple[np.ndarray, np.ndarray]]) -> list[tuple[np.ndarray, np.ndarray]]:
    """Without the demands of optional customers."""
    return [(demands * ~instance.optional, capacities) for demands, capacities in loads]


def check_possible(instance: Instance, count: RouteCount | None) -> None:
    """Raise `InfeasibleError` if one of the tests shows that no plan exists."""
    if obstacle := first_obstacle(instance, count):
        raise InfeasibleError(f"{instance.name}: no plan exists: {obstacle}")


def first_obstacle(instance: Instance, count: RouteCount | None) -> str | None:
    """Why no plan serves all required customers, if one of the tests shows that."""
    most = min(instance.numbered_fleet.size, instance.n) if count is None else min(count.most, instance.n)
    checks = _stop_obstacles, _route_obstacles, _count_obstacles, _hour_obstacles
    return next((obstacle for check in checks for obstacle in check(instance, count, most)), None)


def may_serve_some(instance: Instance, count: RouteCount | None) -> bool:
    """Whether leaving customers out can help at all."""
    fewest = 1 if count is None else count.fewest
    return fewest <= min(instance.numbered_fleet.size, instance.n - len(unservable_stops(instance)))


def largest_first(instance: Instance, amounts: np.ndarray, most: int) -> np.ndarray:
    """The amounts of the `most` largest vehicles, from one amount for each vehicle type."""
    return np.sort(np.repeat(amounts, np.minimum(instance.numbered_fleet.counts, most)))[::-1][:most]


class Obstacle(NamedTuple):
    """Why no vehicle can serve a stop."""

    kind: str  # "load", "skill", "time", "distance" or "group"
    words: str  # that follow the stop's name


def unservable_stops(instance: Instance) -> dict[int, Obstacle]:
    """The customers who can be on no route, whoever else is served."""
    by_type = [_unservable(instance, index) for index in range(len(instance.vehicle_types))]
    obstacles = {}
    for stop in (stop for stop in by_type[0] if all(stop in reasons for reasons in by_type)):
        # The vehicle type that comes nearest to serving the stop says most.
        obstacles[stop] = min((each[stop] for each in by_type), key=lambda cause: _FARTHER.get(cause.kind, 0))
    for group in instance.groups:
        if cause := _group_obstacle(instance, group, obstacles, by_type):
            obstacles |= {stop: Obstacle("group", cause) for stop in group if stop not in obstacles}
    return dict(sorted(obstacles.items()))


def serving_types(instance: Instance) -> np.ndarray:
    """[type, i], over nodes 0..n: whether nothing keeps that vehicle type from serving that customer."""
    serving = np.ones(instance.barred.shape, bool)
    for index, row in enumerate(serving):
        row[list(_unservable(instance, index))] = False
    return serving


def _group_obstacle(
    instance: Instance, group: tuple[int, ...], obstacles: dict[int, Obstacle], by_type: list[dict[int, Obstacle]]
) -> str | None:
    if hopeless := [instance.ids[stop] for stop in group if stop in obstacles]:
        return f"stays together with {listed(hopeless)}, which cannot be served"
    if any(
        fits and reasons.keys().isdisjoint(group) for fits, reasons in zip(instance.types_with_room(group), by_type)
    ):
        return None
    orders = listed(instance.ids[stop] for stop in group)
    return f"is one of the orders {orders}, which stay together, and no vehicle can take them all"


def _stop_obstacles(instance: Instance, count: RouteCount | None, most: int) -> Iterator[str]:
    obstacles = unservable_stops(instance)
    stops = [stop for stop in obstacles if not instance.optional[stop] or len(obstacles) == instance.n]
    explained = [f"stop {instance.ids[stop]} {obstacles[stop].words}" for stop in stops[:MOST_STOPS_EXPLAINED]]
    if others := stops[MOST_STOPS_EXPLAINED:]:
        explained.append(f"nor can any vehicle serve {listed((instance.ids[stop] for stop in others), 100)}")
    if explained:
        yield "; ".join(explained)


def _unservable(instance: Instance, type_index: int) -> dict[int, Obstacle]:
    """The stops that this vehicle type cannot serve on any route, and why."""
    vehicle, reasons = instance.vehicle_types[type_index], {}
    if instance.limited and _out_of_reach(instance.seen_by(vehicle), vehicle, shortcuts=False):
        reasons = _out_of_reach(instance.seen_by(vehicle), vehicle, shortcuts=True)
    for deliveries, pickups, capacities in instance.whole_loads:
        for stop in np.flatnonzero(excess_load(np.maximum(deliveries, pickups), capacities[type_index])).tolist():
            reasons[stop] = Obstacle("load", _too_large(instance, stop))
    for stop in np.flatnonzero(instance.barred[type_index]).tolist():
        reasons[stop] = Obstacle("skill", _barred(instance, stop))
    return reasons


def _barred(instance: Instance, stop: int) -> str:
    needs = instance.needs[stop] if instance.needs else ()
    on_duty = [each for each in instance.fleet if each.count != 0]
    if needs and not any(set(needs) <= set(vehicle.skills) for vehicle in on_duty):
        return f"needs {' and '.join(needs)}, which no vehicle on duty has"
    return "may be served by no vehicle on duty"


def _too_large(instance: Instance, stop: int) -> str:
    """Names each load of which the stop needs more than the largest vehicle takes."""
    types, causes, amounts = instance.vehicle_types, [], []
    for load, (deliveries, pickups, capacities) in enumerate(instance.whole_loads):
        amount = max(instance.loads[stop, load], instance.collected[stop, load])
        unit = f" {instance.load_unit_names[load]}".rstrip() if instance.load_unit_names else ""
        named = load_words(instance, load) + " to pick up" * bool(pickups[stop] > deliveries[stop])
        amounts.append(f"{amount:.12g}{unit if unit not in named.lower() else ''}{named}")
        if max(deliveries[stop], pickups[stop]) > capacities.max():
            largest = f"{max(each.capacity[load] for each in types):.12g}{unit}"
            causes.append(
                f"{amounts[-1]}, above the capacity of {largest}" + " of the largest vehicle" * (len(types) > 1)
            )
    if causes:
        return f"has demand {', and '.join(causes)}"
    if instance.barred[:, stop].any():
        return f"has demand {' and '.join(amounts)}, which is too much for the vehicles that may serve it"
    return f"has demands that no one vehicle has room for: {' and '.join(amounts)}"


def _end_of_hours(instance: Instance, vehicle: Vehicle) -> str:
    """What ends a vehicle's day: its own shift, or the window of a depot."""
    limit = time_words(instance, vehicle.shift[1])
    for node in instance.ends_of(vehicle):
        if node is not None and instance.windows is not None and instance.windows[node, 1] == vehicle.shift[1]:
            return f"the window in the row of the depot {instance.ids[node]!r} closes at {limit}"
    return f"the shift ends at {limit}"


def _out_of_reach(instance: Instance, vehicle: Vehicle, shortcuts: bool) -> dict[int, Obstacle]:
    """The stops whose route alone breaks a limit on time or distance, and why. See `_there_and_back`."""
    nodes = np.arange(len(instance.demands))
    service = np.zeros(len(nodes)) if instance.service is None else instance.service
    opens, closes = np.tile([0.0, math.inf], (len(nodes), 1)).T if instance.windows is None else instance.windows.T
    there, back = _there_and_back(instance, vehicle, lambda i, j: service[i] + instance.travel_time(i, j), shortcuts)
    depot = TimeSegment(0.0, 0.0, vehicle.shift[0], with_slack(vehicle.shift[1]))
    leaves = np.maximum(np.zeros(len(nodes)) if instance.releases is None else instance.releases, depot.earliest)
    outward = join_times(
        depot._replace(earliest=leaves, latest=np.maximum(leaves, depot.latest)),
        there,
        TimeSegment(0.0, 0.0, opens, with_slack(closes)),
    )
    route = join_times(outward, np.maximum(back, service), depot)  # an open route ends with its service
    overtime = excess_time(route, with_slack(vehicle.max_duration))
    lengths = join_distances(0.0, *_there_and_back(instance, vehicle, arc_lengths(instance), shortcuts))
    too_far = excess_distance(lengths, with_slack(distance_limit(instance, vehicle)))
    reasons = {}
    for stop in range(1, instance.n + 1):
        if outward.time_warp[stop]:
            first, limit = time_words(instance, leaves[stop] + there[stop]), time_words(instance, closes[stop])
            reasons[stop] = f"cannot be reached before {first}, and its window closes at {limit}"
        elif route.time_warp[stop]:
            first = time_words(instance, route.earliest[stop] + route.duration[stop])
            reasons[stop] = f"keeps a vehicle out until {first}, and {_end_of_hours(instance, vehicle)}"
        elif overtime[stop]:
            took, limit = span_words(instance, route.duration[stop]), span_words(instance, vehicle.max_duration)
            reasons[stop] = f"alone takes {took}, above the longest duration of {limit}"
        elif too_far[stop] and instance.closed_arcs is not None:
            within = " within the longest distance" * (vehicle.max_distance < math.inf)
            reasons[stop] = (
                f"cannot be reached and left again{within} without a forbidden way" + _OR_ORDER * instance.backhauls
            )
        elif too_far[stop]:
            unit = f" {instance.distance_unit}".rstrip()
            need, limit = f"{lengths[stop]:.10g}{unit}", f"{vehicle.max_distance:.10g}{unit}"
            reasons[stop] = f"alone needs {need}, above the longest distance of {limit}"
    is_late = (route.time_warp > 0) | (overtime > 0)
    return {stop: Obstacle("time" if is_late[stop] else "distance", words) for stop, words in reasons.items()}


def _there_and_back(
    instance: Instance, vehicle: Vehicle, measure: Callable[..., np.ndarray], shortcuts: bool
) -> tuple[np.ndarray, np.ndarray]:
    """For each node, the paths from the vehicle's start and to its end: direct, or the shortest through customers."""
    nodes, (start, end) = np.arange(len(instance.demands)), instance.ends_of(vehicle)
    there = np.zeros(len(nodes)) if start is None else measure(start, nodes)
    back = np.zeros(len(nodes)) if end is None else measure(nodes, end)
    if shortcuts:
        back = np.minimum(back, measure(nodes, start)) if vehicle.most_trips > 1 else back
        there = _shortened(there, lambda via: measure(via, nodes), instance.n)
        back = _shortened(back, lambda via: measure(nodes, via), instance.n)
    return there, back


def _shortened(direct: np.ndarray, onward: Callable[[int], np.ndarray], customers: int) -> np.ndarray:
    """The algorithm of Dijkstra (1959), from the direct arcs. `onward` gives the arcs of one customer."""
    best, waiting = direct, np.arange(len(direct)) <= customers
    waiting[0] = False
    for _ in range(customers):
        via = int(np.where(waiting, best, math.inf).argmin())
        waiting[via] = False
        best = np.minimum(best, best[via] + onward(via))
    return best


def _route_obstacles(instance: Instance, count: RouteCount | None, most: int) -> Iterator[str]:
    fleet = instance.numbered_fleet
    if count is not None and count.fewest > instance.n:
        customers = f"{instance.n} customer{'s' * (instance.n > 1)}"
        yield f"{count} vehicles are too many for {customers}, as no route may be empty"
    if count is not None and count.fewest > fleet.size:
        yield f"{count} routes are too many for a fleet of {fleet.size}"


def _count_obstacles(instance: Instance, count: RouteCount | None, most: int) -> Iterator[str]:
    fleet, required = instance.numbered_fleet, np.flatnonzero(~instance.optional)
    if instance.plain and most < fewest_vehicles(instance):
        yield (
            f"{most} vehicles of capacity {instance.capacity:.12g} are too few for these demands "
            f"(total {instance.demands.sum():.12g}); at least {fewest_vehicles(instance)} are needed"
        )
    kinds = instance.loads.shape[1]
    totals = np.hstack([instance.loads, instance.collected][: 1 + (instance.pickups is not None)])[required].sum(axis=0)
    for at, (total, (demands, capacities)) in enumerate(zip(totals, _required(instance, instance.counted_loads))):
        if demands.sum() > largest_first(instance, capacities, most).sum():
            in_a_day = [each.capacity[at % kinds] * min(each.most_trips, instance.n) for each in fleet.types]
            room = largest_first(instance, np.array(in_a_day), most)
            words = load_words(instance, at % kinds) + " of pickups" * (at >= kinds)
            yield (
                f"{len(room)} vehicles are too few: they carry {room.sum():.12g}{words} and the stops need "
                f"{total:.12g}, so {total - room.sum():.6g} is lacking"
            )
    limits = largest_first(instance, np.array([each.max_stops or instance.n for each in fleet.types]), most)
    if limits.sum() < len(required) - 1:
        yield f"{len(limits)} vehicles are too few: they may serve {limits.sum()} of the {len(required) - 1} stops"
    if min(most, fleet.size) < fewest_vehicles(instance):
        yield f"{most} vehicles are too few, as {fewest_vehicles(instance)} stops each fill over half of the largest"


def _hour_obstacles(instance: Instance, count: RouteCount | None, most: int) -> Iterator[str]:
    """Each stop takes its service, and at least the shortest drive to it."""
    spans = np.array([min(each.shift[1] - each.shift[0], each.max_duration) for each in instance.vehicle_types])
    hours = largest_first(instance, spans, most)
    if not np.isfinite(hours).all():
        return
    nodes, required = np.arange(len(instance.demands)), np.flatnonzero(~instance.optional)[1:]
    work = 0.0 if instance.service is None else float(instance.service[required].sum())
    all_drive = not any(vehicle.open_start for vehicle in instance.vehicle_types)
    for stop in required if all_drive and instance.n <= MOST_STOPS_FOR_HOURS else ():
        work += min(float(view.travel_time(nodes[nodes != stop], stop).min()) for view in instance.views.values())
    if work > with_slack(hours.sum()):
        need, have = span_words(instance, work), span_words(instance, float(hours.sum()))
        yield f"service and driving take at least {need}, and {len(hours)} vehicles have only {have} of working time"
