"""One plan for the people who drive it: CSV, XLSX, GeoJSON or `.sol`."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from tidyroute.files.atomic import replacing, write_text
from tidyroute.files.front_json import plain
from tidyroute.files.plans.solution import solution_text
from tidyroute.files.text import parse_number
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance
from tidyroute.problem.notes import warn
from tidyroute.problem.plan import Plan, route_load, routes_cost

Cell = str | float
SUFFIXES = (".csv", ".xlsx", ".geojson", ".sol")
LEADING_HEADINGS = ["route", "order", "id", "load", "demand"]


def export_plan(instance: Instance, plan: Plan, path: Path) -> None:
    """The suffix of `path`, one of `SUFFIXES`, chooses the format."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        _write_workbook(visits(instance, plan), path)
    else:
        write_text(path, export_text(instance, plan, suffix))
    if suffix == ".geojson" and instance.lonlat is None:
        warn(f"{instance.name} has x and y but no latitude and longitude, so web maps will misplace its GeoJSON.")


def export_text(instance: Instance, plan: Plan, suffix: str) -> str:
    if suffix == ".csv":
        # The byte-order mark makes spreadsheets read it as UTF-8.
        return "\ufeff" + "".join(csv_line(row) + "\r\n" for row in visits(instance, plan))
    return json.dumps(_geojson(instance, plan)) if suffix == ".geojson" else solution_text(plan)


def headings(instance: Instance) -> list[str]:
    places = (
        ["latitude", "longitude"] if instance.lonlat is not None else [] if instance.coordinates is None else ["x", "y"]
    )
    own = [*LEADING_HEADINGS, *places]
    return own + [f"{name} (input)" if name.lower() in own else name for name in instance.columns]


def details(instance: Instance, stop: int) -> list[Cell]:
    """The cells of a stop from `demand` on, which are the same in every plan."""
    place = (
        instance.lonlat[stop, ::-1]
        if instance.lonlat is not None
        else ()
        if instance.coordinates is None
        else instance.coordinates[stop]
    )
    return [plain(instance.demands[stop]), *map(plain, place), *(cells[stop] for cells in instance.columns.values())]


def csv_line(cells: Iterable[Cell]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""

    def guarded(cell: Cell) -> Cell:
        risky = isinstance(cell, str) and re.match(r"\s*[=+@-]|[\t\r]", cell) and parse_number(cell) is None
        return f"'{cell}" if risky else cell

    line = io.StringIO()
    csv.writer(line).writerow(map(guarded, cells))
    return line.getvalue().removesuffix("\r\n")


def visits(instance: Instance, plan: Plan) -> list[Sequence[Cell]]:
    """The headings, then a row per stop. `load` is what the route has delivered so far."""
    rows: list[Sequence[Cell]] = [headings(instance)]
    for number, route in enumerate(plan.routes, 1):
        for order, (stop, load) in enumerate(zip(route, np.cumsum(instance.demands[list(route)])), 1):
            rows.append([number, order, instance.ids[stop], plain(float(f"{load:.12g}")), *details(instance, stop)])
    return rows


def _write_workbook(rows: list[Sequence[Cell]], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "routes", "A2"
    for row, cells in enumerate(rows, 1):
        for column, content in enumerate(cells, 1):
            cell = sheet.cell(
                row, column, ILLEGAL_CHARACTERS_RE.sub(" ", content) if isinstance(content, str) else content
            )
            if isinstance(content, str):
                cell.data_type, cell.number_format = "s", "@"
    for column in sheet.iter_cols(max_row=200):
        sheet.column_dimensions[column[0].column_letter].width = min(
            40, 3 + max(len(str(cell.value or "")) for cell in column)
        )
    with replacing(path) as temporary:
        book.save(temporary)


def _geojson(instance: Instance, plan: Plan) -> dict:
    places = instance.coordinates if instance.lonlat is None else _wrapped(instance.lonlat)
    if places is None:
        raise InputError(f"{instance.name} has no coordinates, so it cannot be exported as GeoJSON")

    def feature(kind: str, coordinates: list, properties: dict) -> dict:
        return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}

    features = []
    for number, route in enumerate(plan.routes, 1):
        arcs = list(pairwise((0, *route, 0)))
        streets = instance._streets(arcs) if instance._streets else {}
        line = np.vstack([places[0], *(part for arc in arcs for part in (*streets.get(arc, ()), places[arc[1]]))])
        pieces = [line.tolist()] if instance.lonlat is None else _cut_at_date_line(line)
        facts = {
            "route": number,
            "stops": len(route),
            "load": route_load(instance, route),
            "cost": routes_cost(instance, [route]),
        }
        features.append(
            feature("LineString", pieces[0], facts) if len(pieces) == 1 else feature("MultiLineString", pieces, facts)
        )
    names, *rows = visits(instance, plan)
    features.append(feature("Point", places[0].tolist(), {"id": instance.ids[0], "depot": True}))
    for stop, cells in zip((stop for route in plan.routes for stop in route), rows):
        features.append(feature("Point", places[stop].tolist(), dict(zip(names, cells))))
    return {"type": "FeatureCollection", "features": features}


def _wrapped(lonlat: np.ndarray) -> np.ndarray:
    longitudes = lonlat[:, 0]
    return np.column_stack(
        [np.where(np.abs(longitudes) > 180, longitudes - 360 * np.sign(longitudes), longitudes), lonlat[:, 1]]
    )


def _cut_at_date_line(line: np.ndarray) -> list[list[list[float]]]:
    pieces = [[line[0].tolist()]]
    for (lon, lat), (next_lon, next_lat) in pairwise(line.tolist()):
        if abs(next_lon - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            crossing = lat + (next_lat - lat) * (edge - lon) / ((next_lon + 2 * edge - lon) or 1)
            pieces[-1].append([edge, crossing])
            pieces.append([[-edge, crossing]])
        pieces[-1].append([next_lon, next_lat])
    return pieces
