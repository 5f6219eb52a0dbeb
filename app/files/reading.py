"""`read`: any supported file to an `Instance`."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from tidyroute.files.cvrplib import locate
from tidyroute.files.matrix import read_matrix
from tidyroute.files.stops import ROLES, read_stops, warn_if_far_flung
from tidyroute.files.tables import SUFFIXES
from tidyroute.files.text import read_text
from tidyroute.files.vrplib import MOST_MEGABYTES, read_vrplib
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance, check_size

PathLike = str | os.PathLike[str]
_DECIMAL_MARKS = {None: None, "point": ".", ".": ".", "comma": ",", ",": ","}


def read(
    source: PathLike,
    *,
    capacity: float | None = None,
    depot: str | tuple[float, float] | None = None,
    columns: Mapping[str, str] | None = None,
    matrix: PathLike | None = None,
    roads: PathLike | None = None,
    cost_by: str | None = None,
    rounded: bool = True,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read a VRPLIB file, a CVRPLIB name such as `A-n32-k5`, or a stop list (CSV, TSV or XLSX).

    A stop list needs `capacity`, and a `depot` (an id, or a position with the latitude first) unless a column marks
    it. `columns` names its columns outright, as in `{"demand": "Weight"}`. Costs are straight lines unless `matrix`
    or `roads` is given; `cost_by` is "time" or "length". `rounded=False` leaves `EUC_2D` distances unrounded.
    """
    path, columns = locate(source), dict(columns or {})
    _check_options(columns, matrix, roads, cost_by, decimal)
    if is_stop_list(path, encoding):
        fields, order = read_stops(
            path,
            capacity,
            ",".join(map(str, depot)) if isinstance(depot, tuple | list) else None if depot is None else str(depot),
            columns,
            needs_positions=matrix is None,
            decimal=_DECIMAL_MARKS[decimal],
            encoding=encoding,
            sheet_name=sheet,
        )
        if matrix is not None:
            check_size(str(path), len(order), matrix=True)
            fields["costs"], fields["cost_unit"] = read_matrix(Path(matrix), fields["ids"], order, cost_by, encoding)
        instance = Instance(**fields)
        warn_if_far_flung(instance)
    else:
        if depot is not None or columns or sheet or decimal:
            raise InputError(
                f"{path}: the depot, column, sheet and decimal options are for stop lists, not VRPLIB files"
            )
        instance, order = read_vrplib(path, rounded=rounded, capacity=capacity, encoding=encoding)
        if matrix is not None:
            check_size(str(path), len(order), matrix=True)
            costs, unit = read_matrix(Path(matrix), [str(position + 1) for position in order], order, cost_by, encoding)
            instance = replace(instance, costs=costs, cost_unit=unit)
    if roads is None:
        return instance
    from tidyroute.files.networks import read_network
    from tidyroute.files.roads import Roads

    return Roads(read_network(Path(roads), cost_by)).costed(instance)


def is_stop_list(path: Path, encoding: str | None = None) -> bool:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in (*SUFFIXES, ".vrp"):
        return suffix != ".vrp"
    keyword = r"^[ \t]*(DIMENSION\b|\w+_SECTION\b|CUST NO\.)"
    return not re.search(keyword, read_text(path, MOST_MEGABYTES, encoding), re.IGNORECASE | re.MULTILINE)


def _check_options(
    columns: Mapping[str, str], matrix: object, roads: object, cost_by: str | None, decimal: str | None
) -> None:
    if unknown := columns.keys() - set(ROLES):
        raise InputError(f"unknown column role {min(unknown)!r}: choose from {', '.join(ROLES)}")
    if matrix is not None and roads is not None:
        raise InputError("give a cost matrix or a road network, not both")
    if cost_by not in (None, "time", "length"):
        raise InputError(f"costs go by time or length, not {cost_by!r}")
    if cost_by and roads is None and not str(matrix).lower().endswith(".json"):
        raise InputError("--cost-by chooses within a road network or an OSRM reply, and neither was given")
    if decimal not in _DECIMAL_MARKS:
        raise InputError(f"the decimal mark is point or comma, not {decimal!r}")
