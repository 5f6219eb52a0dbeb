"""`read`: any supported file to an `Instance`."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from tidyroute.files.costs.matrix import is_reply, read_matrix, warn_of_stops_cut_off
from tidyroute.files.inputs import collected_inputs
from tidyroute.files.instances.cvrplib import locate
from tidyroute.files.instances.stops import ROLES, StopList, StopListOptions
from tidyroute.files.instances.vrplib import MOST_MEGABYTES, read_vrplib
from tidyroute.files.tables.table import SUFFIXES
from tidyroute.files.text import read_text
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance, check_size
from tidyroute.problem.notes import collected_warnings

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
    columns = dict(columns or {})
    _check_options(columns, matrix, roads, cost_by, decimal)
    with collected_warnings() as warnings, collected_inputs() as inputs:
        path, mark = locate(source), _DECIMAL_MARKS[decimal]
        if is_stop_list(path, encoding):
            depot = (
                ",".join(map(str, depot)) if isinstance(depot, tuple | list) else None if depot is None else str(depot)
            )
            stops = StopList(path, StopListOptions(capacity, depot, columns, matrix is None, mark, encoding, sheet))
            fields = stops.fields()
            places = None if matrix is None else stops.places(fields)
        elif depot is not None or columns or sheet or (decimal and matrix is None):
            raise InputError(
                f"{path}: the depot, column, sheet and decimal options are for stop lists, not VRPLIB files"
            )
        else:
            fields, places = read_vrplib(path, rounded=rounded, capacity=capacity, encoding=encoding)
        if matrix is not None and places is not None:
            check_size(str(path), len(places.ids), matrix=True)
            fields["costs"], fields["cost_unit"] = read_matrix(Path(matrix), places, cost_by, encoding, mark)
        instance = Instance(**fields)
        if instance.costs is not None:
            warn_of_stops_cut_off(Path(matrix or path), instance.costs, instance.ids)
        if roads is not None:
            instance = _on_roads(instance, Path(roads), cost_by)
    return instance.with_history(warnings, inputs)


def _on_roads(instance: Instance, path: Path, cost_by: str | None) -> Instance:
    from tidyroute.files.maps.networks import read_network
    from tidyroute.files.maps.roads import Roads

    return Roads(read_network(path, cost_by)).costed(instance)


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
    if cost_by and roads is None and not is_reply(Path(str(matrix))):
        raise InputError("--cost-by chooses within a road network or an OSRM reply, and neither was given")
    if decimal not in _DECIMAL_MARKS:
        raise InputError(f"the decimal mark is point or comma, not {decimal!r}")
