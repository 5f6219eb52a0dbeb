"""Reads a planner's stop list."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tidyroute.files.costs.places import Places
from tidyroute.files.instances.positions import holds_position, look_like_degrees, with_positions_split
from tidyroute.files.instances.stop_ids import NO_COLUMN, depot_columns, find_depot, id_column, stop_ids
from tidyroute.files.maps.projection import projected
from tidyroute.files.tables.column_names import columns_for, folded
from tidyroute.files.tables.rows import HEADER_WITHIN, Uncalculated
from tidyroute.files.tables.sheet import Sheet, sheet_of
from tidyroute.files.tables.table import read_table
from tidyroute.problem.errors import InputError
from tidyroute.problem.notes import log, warn
from tidyroute.problem.plan import listed

ROLES = ("id", "demand", "lat", "lon", "x", "y", "depot")
FAR = 1_500_000  # metres from the centre, where a flat map is 1% off
SAME_POSITION = 1e-5  # degrees, about a metre


@dataclass(frozen=True)
class StopListOptions:
    capacity: float | None = None
    depot: str | None = None
    named: Mapping[str, str] = field(default_factory=dict)  # columns, by role
    needs_positions: bool = True
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


class StopList:
    """The file's rows, understood. Nodes are the depot, then the other rows in order."""

    def __init__(self, path: Path, options: StopListOptions) -> None:
        self.path, self.options, named = path, options, options.named
        self.sheet = sheet = self._sheet()
        located = self._has_positions(sheet.header)
        self.geographic = self._has("lat", "lon", cells=sheet.header) and not named.keys() & {"x", "y"}
        self.axes = self._axes() if located else []
        self.demand = None if named.get("demand") == NO_COLUMN else sheet.column("demand", named.get("demand"))
        self.label = id_column(sheet, named.get("id"), [*self.axes, self.demand])
        self.used = [column for column in (self.label, self.demand, *self.axes) if column is not None]
        sheet.require_values(self.used)
        self.ids = stop_ids(sheet, self.label, self.axes)
        self.depot_row, outside = find_depot(sheet, self.ids, options.depot, named.get("depot"), self.geographic)
        self.positions = self._positions()
        if outside is not None:
            self._place_depot(outside)
        self.rows = sorted(range(len(self.ids)), key=lambda row: row != self.depot_row)
        self.demands = self._demands()
        self._report()
        if options.capacity is None:
            raise InputError(f"{path}: a stop list does not say what one vehicle carries; give it with --capacity")

    def fields(self) -> dict[str, Any]:
        """Those of an `Instance`."""
        header = self.sheet.header
        fields = {
            "name": self.path.name.split(".")[0] or "stops",
            "capacity": self.options.capacity,
            "demands": self.demands[self.rows],
            "ids": [self.ids[row] for row in self.rows],
            "columns": {
                f"{name} ({column + 1})" if name in header[:column] else name: self._cells(column)
                for column, name in enumerate(header)
                if column not in self.used
            },
        }
        if self.positions is None:
            return fields
        positions = self.positions[self.rows]
        if not self.geographic:
            return fields | {"coordinates": positions}
        metres = projected(positions, positions)
        away = np.hypot(*(metres - np.median(metres, axis=0)).T)
        if away.max() > FAR:
            stop = self.ids[self.rows[int(away.argmax())]]
            warn(
                f"Stop {stop} lies {away.max() / 1000:.0f} km from the others. Check it: "
                "so wide a map also distorts distances."
            )
        return fields | {"lonlat": positions, "coordinates": metres, "cost_unit": "m"}

    def places(self, fields: Mapping[str, Any]) -> Places:
        sheet, outside = self.sheet, self.depot_row == len(self.sheet.row_numbers)
        no_keys = {self.demand, *self.axes, *columns_for("depot", sheet.header), *columns_for("route", sheet.header)}
        keys = {
            name: self._cells(column)
            for column, name in enumerate(sheet.header)
            if column not in no_keys and self._names_places(column)
        }
        if self.label is None or (
            sheet.header[self.label] in keys and self.ids != sheet.columns[self.label] and not outside
        ):
            keys["row number" if self.label is None else "numbered id"] = fields["ids"]
        chosen = sheet.header[self.label] if self.label is not None and self.options.named.get("id") else None
        order = list(range(len(self.rows))) if outside else self.rows
        return Places(fields["ids"], order, keys, chosen, fields.get("coordinates"), fields.get("lonlat"), outside)

    def _cells(self, column: int) -> list[str]:
        cells = [*self.sheet.columns[column], ""]
        return ["" if isinstance(cells[row], Uncalculated) else str(cells[row]) for row in self.rows]

    def _names_places(self, column: int) -> bool:
        """Whether rows that share a cell of this column are at one place."""
        cells, first_row = self.sheet.columns[column], dict[str, int]()
        if not self.axes:
            is_id = any(column in columns_for(role, self.sheet.header) for role in ("id", "name", "joined id"))
            return is_id or len(set(cells)) == len(cells) or not self.sheet.is_numeric(column)
        return all(
            self.sheet.rows_agree(row, first_row.setdefault(cell, row), self.axes)
            for row, cell in enumerate(cells)
            if cell
        )

    def _has(self, *roles: str, cells: list[str]) -> bool:
        named = self.options.named
        found = [
            [index for index, cell in enumerate(cells) if folded(cell) == folded(named[role])]
            if role in named
            else columns_for(role, cells)
            for role in roles
        ]
        return all(found) and (len(roles) == 1 or found[0] != found[1])

    def _has_positions(self, cells: list[str]) -> bool:
        return self._has("lat", "lon", cells=cells) or self._has("x", "y", cells=cells)

    def _has_stops(self, cells: list[str]) -> bool:
        return sum(map(bool, cells)) > 1 and any(self._has(role, cells=cells) for role in ("id", "name", "demand"))

    def _sheet(self) -> Sheet:
        options = self.options

        def is_located(cells: list[str]) -> bool:
            return self._has_positions(cells) or any(map(holds_position, cells))

        table = read_table(self.path, is_located, self._has_stops, encoding=options.encoding, sheet=options.sheet)
        if not any(self._has_positions(cells) for _, cells in table.rows[:HEADER_WITHIN]):
            table = with_positions_split(table) or table
        located = options.needs_positions or any(self._has_positions(cells) for _, cells in table.rows[:HEADER_WITHIN])
        missing = (
            "latitude and longitude, or x and y; name them with --lat-column and --lon-column, "
            "or --x-column and --y-column"
        )
        return sheet_of(table, self._has_positions if located else self._has_stops, missing)

    def _axes(self) -> list[int]:
        roles = ("lon", "lat") if self.geographic else ("x", "y")
        columns = [self.sheet.column(role, self.options.named.get(role)) for role in roles]
        if None in columns:
            raise InputError(f"{self.path}: the {' and '.join(roles)} columns must both be there and filled")
        return [column for column in columns if column is not None]

    def _positions(self) -> np.ndarray | None:
        sheet, axes = self.sheet, self.axes
        if not axes:
            return None
        if self.geographic:
            return np.column_stack([sheet.degrees(axes[0], 360, "EW"), sheet.degrees(axes[1], 90, "NS")])
        places = np.column_stack([sheet.numbers(axis, self.options.decimal, axes) for axis in axes])
        if look_like_degrees(places):
            x, y = (repr(sheet.header[axis]) for axis in axes)
            warn(
                f"{self.path}: {x} and {y} look like degrees, but are taken as a flat map, which distorts distances. "
                f"If they are, pass --lon-column {x} --lat-column {y}, or the other way round."
            )
        return places

    def _place_depot(self, position: tuple[float, float]) -> None:
        """A row at that position with no demand is the depot. Otherwise the depot is one more row, after the last."""
        if self.positions is not None and self.demand is not None:
            there = np.abs(self.positions - position).max(axis=1) <= SAME_POSITION
            blank = [row for row in np.flatnonzero(there).tolist() if self.sheet.columns[self.demand][row] in ("", "-")]
            if blank:
                self.depot_row = blank[0]
                log.info("The depot is %s, in row %d.", self.ids[blank[0]], self.sheet.row_numbers[blank[0]])
                return
        self.depot_row, name = len(self.ids), "depot"
        while name in self.ids:
            name += "_"
        self.ids = [*self.ids, name]
        if self.positions is not None:
            self.positions = np.vstack([self.positions, position])

    def _demands(self) -> np.ndarray:
        sheet, column, demands = self.sheet, self.demand, np.ones(len(self.ids))
        if column is not None:
            decimal = self.options.decimal
            in_degrees = sheet.mark_of_degrees(self.axes) if self.geographic else None
            demands[: len(sheet.row_numbers)] = sheet.numbers(column, decimal, self.axes, self.depot_row, in_degrees)
            if self.depot_row != len(sheet.row_numbers) and demands[self.depot_row]:
                amount = f"{sheet.header[column]} of {demands[self.depot_row]:g}"
                warn(f"The depot's {amount} is not delivered anywhere, and is left out.")
        demands[self.depot_row] = 0
        if column is not None and demands.min() < 0:
            raise sheet.error(int(demands.argmin()), column, "is negative, and pickups are not modelled")
        return demands

    def _report(self) -> None:
        sheet = self.sheet
        roles = dict(
            zip(
                ("id", "demand", *(("longitude", "latitude") if self.geographic else "xy")),
                (self.label, self.demand, *self.axes),
            )
        )
        understood = ", ".join(
            f"{role} = {sheet.header[column]!r}" for role, column in roles.items() if column is not None
        )
        log.info("Read %d rows of %s: %s.", len(sheet.row_numbers), self.path, understood)
        marks = depot_columns(sheet, self.options.named.get("depot")) if self.options.depot is None else []
        unused = [
            column for column, cells in enumerate(sheet.columns) if column not in self.used + marks and any(cells)
        ]
        if self.demand is None:
            numeric = [column for column in unused if sheet.is_numeric(column)]
            hint = (
                f" Number columns left unused: {sheet.names(numeric)}; pass --demand-column to use one."
                if numeric
                else ""
            )
            warn(f"There is no demand column, so each stop counts 1.{hint}")
        binding = {*columns_for("constraint", sheet.header), *columns_for("demand", sheet.header)}
        if ignored := [column for column in unused if column in binding]:
            warn(
                "These columns look like constraints that are not modelled, so plans may break them: "
                f"{sheet.names(ignored)}."
            )
        if others := [column for column in unused if column not in binding]:
            warn(f"These columns are not used for planning, and are only copied to exports: {sheet.names(others)}.")
        if formulas := [cell for column in unused for cell in sheet.columns[column] if isinstance(cell, Uncalculated)]:
            warn(f"{self.path}: the formulas in {listed(formulas)} have no value, so those cells are left blank.")
