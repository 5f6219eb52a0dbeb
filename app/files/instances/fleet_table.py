"""Reads a fleet table: a row for each vehicle, or kind of vehicle."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

from tidyroute.files.maps.projection import METRES
from tidyroute.files.tables.column_names import folded, words
from tidyroute.files.tables.sheet import sheet_of
from tidyroute.files.tables.table import file_and_sheet, read_table
from tidyroute.files.tables.time_columns import NO_RESTRICTION, lengths, spans
from tidyroute.problem.errors import InputError
from tidyroute.problem.fleet import Vehicle
from tidyroute.problem.notes import warn

DEMAND = ""  # stands for the stop list's demand column, whatever it is called
_NAMES = {
    "name": "name|vehicle|vehicle name|type|vehicle type|kind|id|vehicle id|truck",
    "count": "count|number|available|vehicles|number of vehicles|how many|quantity|qty",
    "capacity": "capacity|cap|max load|payload|load",
    "depot": "depot|start depot|home|home depot|base|start",
    "end": "end|end depot|ends at|return to",
    "from": "from|shift start|start time|shift from|available from|earliest|opens",
    "until": "until|to|till|shift end|end time|shift until|shift to|available until|latest|closes",
    "shift": "shift|hours|working hours",
    "max duration": "max duration|maximum duration|longest duration|max time|max hours|duration",
    "max distance": "max distance|maximum distance|longest distance|range|max km|distance",
    "fixed cost": "fixed cost|fixed|fixed costs|cost per day",
    "unit cost": "unit cost|cost per unit|variable cost|unit costs",
}
_ROLES = {name.replace(" ", ""): role for role, names in _NAMES.items() for name in names.split("|")}
_UNIT_WORDS = {"min", "mins", "minutes", "h", "hours", "s", "sec", "m", "km", "mi", "kg", "t", "l", "eur", "usd", "gbp"}
_CAPACITY_WORDS = {"capacity", "cap", "max"}
_OPEN = ("none", "open", "no", "nowhere", "last stop")


class FleetTable:
    def __init__(
        self,
        source: Path,
        load_columns: Sequence[str],
        ignored: Sequence[str],
        decimal: str | None,
        encoding: str | None,
    ) -> None:
        """`load_columns` are the stop list's columns of numbers, under any of which a capacity may stand."""
        self._load_columns, self._decimal = load_columns, decimal
        path, name = file_and_sheet(source)
        table = read_table(path, self._is_header, encoding=encoding, sheet=name)
        missing = f"a column named capacity, or one named like a load of the stops ({', '.join(load_columns)})"
        whole = sheet_of(table, self._is_header, missing)
        self.headings, sheet = whole.header, whole.without(ignored)
        self._sheet = sheet
        self._columns: dict[str, int] = {}
        self.loads: dict[str, int] = {}  # by the stop list's column
        for column, heading in enumerate(sheet.header):
            role, load = self._meaning(heading, sheet.columns[column])
            found, key = (self._columns, role) if load is None else (self.loads, load)
            if key is not None and found.setdefault(key, column) != column:
                raise InputError(f"{path}: {sheet.names([found[key], column])} mean the same; remove one")
        if not self.loads:
            raise InputError(f"{path}: it needs {missing}")
        used = [*self._columns.values(), *self.loads.values()]
        sheet.require_values(used)
        if unused := [column for column, cells in enumerate(sheet.columns) if column not in used and any(cells)]:
            warn(
                f"{path}: these columns of the fleet are not understood, so plans do not keep to them: "
                f"{sheet.names(unused)}."
            )

    def _is_header(self, cells: list[str]) -> bool:
        meanings = [self._meaning(cell, []) for cell in cells if cell]
        # A stop list in the same workbook has the loads' names too, but positions beside them.
        of_stops = any(set(words(cell)) & {"lat", "latitude", "x"} for cell in cells)
        return any(load is not None for _, load in meanings) and not of_stops

    def _meaning(self, heading: str, cells: list[str]) -> tuple[str | None, str | None]:
        """Its role, or the load that it is a capacity for."""
        own = words(heading)
        role = _ROLES.get("".join(own)) or _ROLES.get("".join(word for word in own if word not in _UNIT_WORDS))
        bare = [word for word in own if word not in _CAPACITY_WORDS]
        may_be_load = role in (None, "capacity") or folded(heading) in ("quantity", "qty")
        for name in self._load_columns if may_be_load else ():
            if folded(name) == folded(heading) or (bare and words(name) == bare):
                return None, name
        if role in ("depot", "end") and any(":" in cell for cell in cells):  # "start" and "end" of a shift
            role = "from" if role == "depot" else "until"
        return (None, DEMAND) if role == "capacity" else (role, None)

    def depot_names(self) -> list[str]:
        """The depots that it names, with "" for a vehicle that starts from none in particular."""
        ends = [cell for cell in self._cells("end") if cell and folded(cell) not in _OPEN]
        return list(dict.fromkeys([*self._cells("depot"), *ends]))

    def vehicles(
        self, depot_of: Callable[[str], int], more_capacity: Sequence[float], distance_unit: str
    ) -> list[Vehicle]:
        """`more_capacity` is for the loads after the table's own, and the same in every vehicle."""
        sheet, column = self._sheet, self._columns.get
        capacities = [
            sheet.numbers(each, self._decimal, list(self.loads.values())).tolist() for each in self.loads.values()
        ]
        shifts = spans(sheet, column("from"), column("until"), column("shift")).tolist()
        duration = column("max duration")
        durations = (
            [math.inf] * len(shifts) if duration is None else lengths(sheet, duration, math.inf, short=False).tolist()
        )
        distances = [each * self._distance_factor(distance_unit) for each in self._numbers("max distance", math.inf)]
        counts, fixed, unit = self._numbers("count", 1), self._numbers("fixed cost", 0), self._numbers("unit cost", 1)
        vehicles = []
        for row, (name, depot, end) in enumerate(zip(*map(self._cells, ("name", "depot", "end")))):
            is_open = folded(end) in _OPEN
            try:
                vehicle = Vehicle(
                    [*(each[row] for each in capacities), *more_capacity],
                    name=str(name),
                    count=int(counts[row]) if counts[row] % 1 == 0 else counts[row],  # type: ignore[arg-type]
                    depot=depot_of(depot),
                    end=None if is_open or not end else depot_of(end),
                    open_route=is_open,
                    shift=tuple(shifts[row]),
                    max_duration=durations[row],
                    max_distance=distances[row],
                    fixed_cost=fixed[row],
                    unit_cost=unit[row],
                )
            except InputError as error:
                raise InputError(f"{sheet.table.path}, row {sheet.row_numbers[row]}: {error}") from None
            vehicles.append(vehicle)
        return vehicles

    def unknown_depot(self, name: str, cause: str) -> InputError:
        role = "depot" if name in self._cells("depot") else "end"
        return self._sheet.error(self._cells(role).index(name), self._columns[role], cause)

    def _cells(self, role: str) -> list[str]:
        return (
            self._sheet.columns[self._columns[role]] if role in self._columns else [""] * len(self._sheet.row_numbers)
        )

    def _numbers(self, role: str, blank: float) -> list[float]:
        if role not in self._columns:
            return [blank] * len(self._sheet.row_numbers)
        blanks = {row for row, cell in enumerate(self._cells(role)) if cell.lower() in NO_RESTRICTION}
        numbers = self._sheet.numbers(self._columns[role], self._decimal, list(self._columns.values()), blanks)
        return [blank if row in blanks else number for row, number in enumerate(numbers.tolist())]

    def _distance_factor(self, unit: str) -> float:
        heading = self._sheet.header[self._columns["max distance"]] if "max distance" in self._columns else ""
        stated = next((word for word in words(heading) if word in METRES), None)
        if stated is not None and unit not in METRES:
            raise InputError(
                f"{self._sheet.table.path}: {heading!r} has a unit, and the distances have none; pass --distance-unit"
            )
        return 1.0 if stated is None else METRES[stated] / METRES[unit]
