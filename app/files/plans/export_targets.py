"""Where an export may be written: over an earlier export, and never over an input or a file of the user's."""

import json
import os
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from tidyroute.files.inputs import refuse_if_input
from tidyroute.files.ownership import Record, is_front
from tidyroute.files.plans.exports import SUFFIXES, export_plan, export_text
from tidyroute.files.plans.visits import LEADING_HEADINGS, visits
from tidyroute.files.tables.workbook import read_workbook
from tidyroute.files.text import read_bytes
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import Plan

MOST_MEGABYTES = 256


def check_target(path: Path, inputs: Collection[str]) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a plan is exported as .csv, .xlsx, .geojson or .sol")
    refuse_if_input(path, inputs)
    record = Record(path.parent)
    if not os.path.lexists(path) or record.unchanged(path.name) or (path.is_file() and not path.stat().st_size):
        return
    if record.edited(path.name) or not _has_export_form(path):
        raise InputError(
            f"{path} is no export of tidyroute, or was changed since, so it is not replaced; "
            "remove it, or choose another name"
        )


def write_export(instance: Instance, plan: Plan, path: Path, inputs: Collection[str]) -> None:
    """In a result folder the export is recorded, so that a newer front can put it aside."""
    check_target(path, inputs)
    export_plan(instance, plan, path)
    if is_front(path.parent / "front.json"):
        Record(path.parent).add([path.name])


def is_export_of(path: Path, instance: Instance, plans: Iterable[Plan]) -> bool:
    """Whether the file is what exporting one of these plans gives."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES or not _has_export_form(path):
        return False
    if suffix == ".xlsx":
        rows = [cells for _, cells in read_workbook(path, MOST_MEGABYTES, None)[0].rows]
        return any(_texts(rows) == _texts(visits(instance, plan)) for plan in plans)
    with suppress(InputError):  # an instance without coordinates has no GeoJSON
        text = read_bytes(path, MOST_MEGABYTES).decode(errors="replace").replace("\r\n", "\n")
        return any(text == export_text(instance, plan, suffix).replace("\r\n", "\n") for plan in plans)
    return False


def _texts(rows: Iterable[Iterable[object]]) -> list[list[str]]:
    """A workbook keeps 15 digits of a number."""
    return [[str(cell).strip()[:12] for cell in cells if str(cell).strip()] for cells in rows]


def _has_export_form(path: Path) -> bool:
    suffix = path.suffix.lower()
    try:
        if suffix == ".xlsx":
            sheets = read_workbook(path, MOST_MEGABYTES, None)
            titles = [table.title for table in sheets]
            return titles in (["routes"], ["routes", "vehicles"]) and sheets[0].rows[0][1][:5] == LEADING_HEADINGS
        text = read_bytes(path, MOST_MEGABYTES).decode()
        if suffix == ".csv":
            return text.startswith("\ufeff" + ",".join(LEADING_HEADINGS))
        if suffix == ".geojson":
            return json.loads(text)["features"][0]["properties"].keys() >= {"route", "stops", "load", "cost"}
        return bool(re.fullmatch(r"(Route #\d+:( \d+)*\r?\n)+Cost \S+\r?\n", text))
    except (ValueError, LookupError, TypeError, AttributeError):
        return False
