"""Which columns of a stop list are loads: those that a capacity is given for."""

from typing import Any

from tidyroute.files.instances.fleet_table import DEMAND, FleetTable
from tidyroute.files.instances.options import ReadOptions
from tidyroute.files.instances.stop_ids import NO_COLUMN
from tidyroute.files.tables.sheet import Sheet
from tidyroute.problem.errors import InputError


def load_columns(sheet: Sheet, options: ReadOptions, table: FleetTable | None) -> tuple[list[int | None], list[Any]]:
    """The fleet table's loads and then the flags', and the flags' capacities. None counts each stop as 1."""
    names = [*(table.loads if table else ()), *options.capacities] or [DEMAND]
    named = {name: sheet.column("demand", name) for name in names if name != DEMAND}
    stated = options.columns.get("demand")
    if DEMAND not in names and stated not in (None, NO_COLUMN) and sheet.column("demand", stated) not in named.values():
        raise InputError(f"{sheet.table.path}: the demand column {stated!r} has no capacity; add --capacity Q")
    if DEMAND in names and stated != NO_COLUMN:
        others = sheet if stated else sheet.without(named)
        found = others.column("demand", stated)
        named[DEMAND] = None if found is None else sheet.header.index(others.header[found])
    columns = [named.get(name) for name in names]
    if len(set(columns)) < len(columns):
        raise InputError(
            f"{sheet.table.path}: one load has two capacities; give each once, by --capacity or in the fleet"
        )
    return columns, list(options.capacities.values())
