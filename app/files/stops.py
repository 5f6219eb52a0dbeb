"""Reads a planner's stop list."""

import logging
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from tidyroute.files.column_names import columns_for, folded
from tidyroute.files.projection import projected
from tidyroute.files.sheet import Sheet, sheet_of
from tidyroute.files.tables import read_table
from tidyroute.files.text import parse_number
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import listed

ROLES = ("id", "demand", "lat", "lon", "x", "y", "depot")
NO_COLUMN = "none"
FAR = 1_500_000  # metres from the centre, where a flat map is 1% off
_YES = {"1", "1.0", "1,0", "true", "yes", "y", "x", "depot", "warehouse", "ja", "sim", "si", "oui", "wahr", "vrai"}
_NO = {"", "0", "0.0", "0,0", "false", "no", "n", "-", "nein", "nao", "non", "falsch", "faux"}
log = logging.getLogger("tidyroute")


def read_stops(
    path: Path,
    capacity: float | None,
    depot: str | None,
    named: Mapping[str, str],
    *,
    needs_positions: bool = True,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet_name: str | None = None,
) -> tuple[dict, list[int]]:
    """The fields of an `Instance`, and each node's position in the file. A depot from outside it comes first."""

    def has(role: str, cells: list[str]) -> bool:
        return folded(named[role]) in map(folded, cells) if role in named else bool(columns_for(role, cells))

    def has_positions(cells: list[str]) -> bool:
        return (has("lat", cells) and has("lon", cells)) or (has("x", cells) and has("y", cells))

    def has_stops(cells: list[str]) -> bool:
        return sum(map(bool, cells)) > 1 and any(has(role, cells) for role in ("id", "name", "demand"))

    table = read_table(path, has_positions, encoding=encoding, sheet=sheet_name)
    located = needs_positions or any(has_positions(cells) for _, cells in table.rows[:50])
    missing = (
        "latitude and longitude, or x and y; name them with --lat-column and --lon-column, or --x-column and --y-column"
    )
    sheet = sheet_of(table, has_positions if located else has_stops, missing)
    geographic = located and has("lat", sheet.header) and has("lon", sheet.header) and not named.keys() & {"x", "y"}
    axes = _axes(sheet, named, ("lon", "lat") if geographic else ("x", "y")) if located else []
    demand = None if named.get("demand") == NO_COLUMN else sheet.column("demand", named.get("demand"))
    label = _id_column(sheet, named.get("id"), [*axes, demand])
    ids = [str(row + 1) for row in range(len(sheet.row_numbers))] if label is None else sheet.columns[label]
    depot_row, depot_position = _depot(sheet, ids, depot, named.get("depot"), geographic)
    demands = _demands(sheet, demand, decimal, axes, depot_row)
    _report(sheet, {"id": label, "demand": demand}, axes, geographic)
    if capacity is None:
        raise InputError(f"{path}: a stop list does not say what one vehicle carries; give it with --capacity")

    # An outside depot is one more row, after the last.
    rows = sorted(
        range(len(ids) + (depot_row is None)), key=lambda row: row != (len(ids) if depot_row is None else depot_row)
    )
    depot_id = next(name for name in (f"depot{'_' * count}" for count in range(len(ids) + 1)) if name not in ids)
    extras = {
        f"{name} ({column + 1})" if name in sheet.header[:column] else name: [*sheet.columns[column], ""]
        for column, name in enumerate(sheet.header)
        if column not in (label, demand, *axes)
    }
    fields = {
        "name": path.name.split(".")[0] or "stops",
        "capacity": capacity,
        "demands": np.append(demands, 0.0)[rows],
        "ids": np.array([*ids, depot_id], object)[rows].tolist(),
        "columns": {name: [cells[row] for row in rows] for name, cells in extras.items()},
    }
    if axes:
        positions = np.vstack([_positions(sheet, axes, geographic, decimal), depot_position or (0, 0)])[rows]
        fields["coordinates"] = positions
        if geographic:
            fields |= {"lonlat": positions, "coordinates": projected(positions, positions), "cost_unit": "m"}
    return fields, list(range(len(rows))) if depot_row is None else rows


def warn_if_far_flung(instance: Instance) -> None:
    if instance.lonlat is not None and instance.coordinates is not None:
        away = np.hypot(*(instance.coordinates - np.median(instance.coordinates, axis=0)).T)
        if away.max() > FAR:
            stop, distance = instance.ids[int(away.argmax())], away.max() / 1000
            log.warning(
                "Stop %s lies %.0f km from the others. Check it: so wide a map also distorts distances.", stop, distance
            )


def _axes(sheet: Sheet, named: Mapping[str, str], roles: tuple[str, str]) -> list[int]:
    columns = [sheet.column(role, named.get(role)) for role in roles]
    if None in columns:
        raise InputError(f"{sheet.table.path}: the {' and '.join(roles)} columns must both be there and filled")
    return [column for column in columns if column is not None]


def _positions(sheet: Sheet, axes: list[int], geographic: bool, decimal: str | None) -> np.ndarray:
    if geographic:
        return np.column_stack([sheet.degrees(axes[0], 360, "EW"), sheet.degrees(axes[1], 90, "NS")])
    return np.column_stack([sheet.numbers(axis, decimal, axes) for axis in axes])


def _id_column(sheet: Sheet, named: str | None, taken: list[int | None]) -> int | None:
    def is_distinct(column: int) -> bool:
        return all(sheet.columns[column]) and len(set(sheet.columns[column])) == len(sheet.row_numbers)

    if named == NO_COLUMN:
        return None
    free = [column for column in range(len(sheet.header)) if column not in taken and any(sheet.columns[column])]
    by_name = [[column for column in columns_for(role, sheet.header) if column in free] for role in ("id", "name")]
    candidates = sorted(
        by_name[0] or by_name[1], key=lambda column: (not is_distinct(column), len(sheet.header[column]))
    )
    column = sheet.column("id", named) if named else candidates[0] if candidates else None
    if column is None:
        return next((column for column in free if is_distinct(column) and not sheet.is_numeric(column)), None)
    first_row: dict[str, int] = {}
    for row, cell in enumerate(sheet.columns[column]):
        if not cell or first_row.setdefault(cell, row) != row:
            cause = f"repeats the id in row {sheet.row_numbers[first_row[cell]]}" if cell else "cannot be an id"
            raise sheet.error(row, column, f"{cause}; pass --id-column with another column, or with {NO_COLUMN}")
    return column


def _depot(
    sheet: Sheet, ids: list[str], depot: str | None, named: str | None, geographic: bool
) -> tuple[int | None, tuple[float, float] | None]:
    """The depot's row, or its position if it is not in the list."""
    path = sheet.table.path
    if depot is None:
        rows = _marked_rows(sheet, named) or [row for row, name in enumerate(ids) if folded(name) == "depot"]
        if not rows:
            raise InputError(f"{path}: no row is marked as the depot; pass --depot with its id or its position")
    else:
        rows = [row for row, name in enumerate(ids) if name == depot.strip()]
        for cells in (ids, *(cells for column, cells in enumerate(sheet.columns) if not sheet.is_numeric(column))):
            rows = rows or [row for row, cell in enumerate(cells) if folded(cell) == folded(depot)]
    if len(rows) > 1:
        where = listed(sheet.row_numbers[row] for row in rows)
        raise InputError(f"{path}: rows {where} could each be the depot, and several are not modelled; pass --depot ID")
    if rows:
        log.info("The depot is %s, in row %d.", ids[rows[0]], sheet.row_numbers[rows[0]])
        return rows[0], None
    numbers = [parse_number(part.strip()) for part in str(depot).split(",")]
    if len(numbers) != 2 or numbers[0] is None or numbers[1] is None:
        form = "LAT,LON" if geographic else "X,Y"
        raise InputError(f"{path}: --depot {depot!r} is neither an id ({listed(ids, 5)}) nor a position {form}")
    if geographic and (abs(numbers[0]) > 90 or abs(numbers[1]) > 360):
        raise InputError(f"--depot {depot} is not on the globe; give the latitude first")
    return None, (numbers[1], numbers[0]) if geographic else (numbers[0], numbers[1])


def _marked_rows(sheet: Sheet, named: str | None) -> list[int]:
    column = sheet.column("depot", named)
    kinds = columns_for("kind", sheet.header) if column is None else [column]
    by_word = [
        row for kind in kinds for row, cell in enumerate(sheet.columns[kind]) if folded(cell) in ("depot", "warehouse")
    ]
    if by_word or column is None:
        return by_word
    for row, cell in enumerate(sheet.columns[column]):
        if folded(cell) not in _YES | _NO:
            raise sheet.error(row, column, "is neither yes nor no; pass --depot to say which stop is the depot")
    return [row for row, cell in enumerate(sheet.columns[column]) if folded(cell) in _YES]


def _demands(
    sheet: Sheet, column: int | None, decimal: str | None, axes: list[int], depot_row: int | None
) -> np.ndarray:
    demands = np.ones(len(sheet.row_numbers)) if column is None else sheet.numbers(column, decimal, axes, depot_row)
    if column is not None and depot_row is not None and demands[depot_row]:
        log.warning(
            "The depot's %s of %g is not delivered anywhere, and is left out.", sheet.header[column], demands[depot_row]
        )
    if depot_row is not None:
        demands[depot_row] = 0
    if column is not None and demands.min() < 0:
        raise sheet.error(int(demands.argmin()), column, "is negative, and pickups are not modelled")
    return demands


def _report(sheet: Sheet, found: dict[str, int | None], axes: list[int], geographic: bool) -> None:
    roles = found | dict(zip(("longitude", "latitude") if geographic else ("x", "y"), axes))
    understood = ", ".join(f"{role} = {sheet.header[column]!r}" for role, column in roles.items() if column is not None)
    log.info("Read %d rows of %s: %s.", len(sheet.row_numbers), sheet.table.path, understood)
    unused = [column for column, cells in enumerate(sheet.columns) if column not in roles.values() and any(cells)]
    if found["demand"] is None:
        numeric = [column for column in unused if sheet.is_numeric(column)]
        hint = (
            f" Number columns left unused: {sheet.names(numeric)}; pass --demand-column to use one." if numeric else ""
        )
        log.warning("There is no demand column, so each stop counts 1.%s", hint)
    binding = {*columns_for("constraint", sheet.header), *columns_for("demand", sheet.header)}
    if ignored := [column for column in unused if column in binding]:
        log.warning(
            "These columns look like constraints that are not modelled, so plans may break them: %s.",
            sheet.names(ignored),
        )
