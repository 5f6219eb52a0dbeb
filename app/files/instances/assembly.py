"""Puts an instance together from its file, its costs and times, its fleet and the user's flags."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from tidyroute.files.instances.fleet_table import DEMAND, FleetTable
from tidyroute.files.instances.options import ReadOptions
from tidyroute.files.instances.stops import StopList
from tidyroute.files.instances.travel import HOW_TO_GIVE_TIMES, Travel
from tidyroute.files.instances.vrplib import read_vrplib
from tidyroute.problem.errors import InputError
from tidyroute.problem.fleet import Vehicle
from tidyroute.problem.instance import Instance
from tidyroute.problem.notes import warn


def stop_list_instance(path: Path, options: ReadOptions) -> Instance:
    stops = StopList(path, options)
    fields = stops.fields()
    travel = Travel(path, fields, lambda: stops.places(fields), options)
    more: dict[str, Any] = {}
    if stops.fleet_table is not None:
        unit = travel.distance_fields["distance_unit"]
        vehicles = stops.fleet_table.vehicles(stops.depot_named, stops.flagged_capacities, unit)
        more = {"capacity": None, "fleet": [options.applied_to(each, overriding=False) for each in vehicles]}
    elif (vehicle := options.applied_to(usual := Vehicle(fields["capacity"], count=None), overriding=True)) != usual:
        more = {"capacity": None, "fleet": [vehicle]}

    vehicles_timed = any(each.is_timed for each in more.get("fleet", ()))
    if not travel.has_times and (vehicles_timed or options.shift or options.service):
        raise InputError(f"{path}: shifts, durations and service times need travel times; {HOW_TO_GIVE_TIMES}")
    wanted = travel.asked_for_times or vehicles_timed or stops.has_windows or options.shift or options.service
    keeps_times = bool(travel.has_times and wanted)
    if keeps_times:
        more |= stops.time_fields() | travel.time_fields(needs_unit=True) | {"clock": True}
    elif stops.has_windows:
        warn(f"The windows in {stops.window_names} are not kept, as there are no travel times; {HOW_TO_GIVE_TIMES}.")
    stops.warn_of_unused_columns(keeps_times)
    return travel.finished(**more, **travel.distance_fields) if more else travel.instance


def benchmark_instance(path: Path, options: ReadOptions) -> Instance:
    tabular = options.matrix or options.times or options.fleet or options.dissimilarity
    if (
        options.depot is not None
        or options.columns
        or options.sheet
        or ((options.decimal or options.ignore_columns) and not tabular)
    ):
        raise InputError(f"{path}: the depot, column, sheet and decimal options are for stop lists, not VRPLIB files")
    if options.capacities.keys() - {DEMAND}:
        raise InputError(f"{path}: a VRPLIB file has no columns to name; give --capacity as one number")
    file = read_vrplib(path, options)
    vehicles = file.vehicles if options.fleet is None else _from_table(options, file.depot_labels)
    fleet = [options.applied_to(each, overriding=options.fleet is None) for each in vehicles]
    fields = file.fields
    if options.service is not None:
        fields["service"] = np.full(len(fields["demands"]), options.service)
    closing = fields["windows"] is not None and (fields["windows"][:, 1] < math.inf).any()
    usual = [Vehicle(fleet[0].capacity, count=fleet[0].count)]
    if file.plain and not closing and options.fleet is None and fleet == usual:
        fields |= {"capacity": fleet[0].capacity[0], "vehicles": file.route_count}
    else:
        fields |= {"fleet": fleet}
    travel = Travel(path, fields, lambda: file.places, options)
    if travel.asked_for_times or (travel.has_times and travel.instance.timed):
        return travel.finished(**travel.time_fields(needs_unit=False), **travel.distance_fields)
    if travel.instance.limited and (options.matrix or options.roads):
        return travel.finished(**travel.distance_fields)
    return travel.instance


def _from_table(options: ReadOptions, depot_labels: list[str]) -> list[Vehicle]:
    assert options.fleet is not None
    if options.capacity is not None:
        raise InputError("give --capacity or --fleet, not both")
    table = FleetTable(options.fleet, [], options.ignore_columns, options.decimal, options.encoding)
    for name in table.depot_names():
        if name and name not in depot_labels:
            raise table.unknown_depot(name, f"is none of the file's depots ({', '.join(depot_labels)})")
    return table.vehicles(lambda name: depot_labels.index(name) if name else 0, [], options.distance_unit or "")
