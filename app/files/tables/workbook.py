"""XLSX sheets as rows of text, with what a reader of the values alone would miss."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import iterparse

from tidyroute.files.tables.numbers import StoredNumber
from tidyroute.files.tables.rows import Row, Table, Uncalculated, limited
from tidyroute.files.text import MEGABYTE, read_bytes
from tidyroute.problem.errors import InputError
from tidyroute.problem.plan import listed

_TRUE = ("1", "true")


def read_workbook(path: Path, most_megabytes: int, sheet: str | None) -> list[Table]:
    """The sheet of that name, or all of them."""
    import openpyxl

    content = io.BytesIO(read_bytes(path, most_megabytes))
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(content).infolist()) > most_megabytes * MEGABYTE:
            raise InputError(f"{path}: unpacks to more than the limit of {most_megabytes} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            pages = [page for page in book.worksheets if sheet is None or page.title.lower() == sheet.lower()]
            if not pages:
                raise InputError(f"{path}: no sheet is named {sheet!r}; it has {listed(book.sheetnames)}")
            tables = [_table(path, page) for page in pages]
            return tables if sheet is None else [replace(table, hidden=False) for table in tables]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in zip, XML or openpyxl
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None


def _table(path: Path, page: Any) -> Table:
    hidden_rows, hidden_columns, uncalculated = _unseen(page)
    rows = limited(path, _rows(page, uncalculated))
    hidden = page.sheet_state != "visible"
    return Table(path, rows, "", page.title, hidden, frozenset(hidden_rows), frozenset(hidden_columns))


def _unseen(page: Any) -> tuple[list[int], list[int], dict[int, list[str]]]:
    """The hidden rows and columns, and by row the formulas without a value. openpyxl's streaming reader tells none."""
    with page._get_source() as source:
        xml = source.read()
    rows: list[int] = []
    columns: list[int] = []
    formulas: list[tuple[int, str, str | None]] = []
    number = 0
    for _, element in iterparse(io.BytesIO(xml)) if re.search(rb"hidden=|[<:]f[ >/]", xml) else ():
        if element.tag.endswith("}col") and element.get("hidden") in _TRUE:
            columns += range(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
        elif element.tag.endswith("}row"):
            number = int(element.get("r", number + 1))
            rows += [number] * (element.get("hidden") in _TRUE)
            for cell in element.iterfind("{*}c"):
                if cell.find("{*}f") is not None and cell.get("r"):
                    value = cell.findtext("{*}v") or ("" if cell.get("t") == "str" else None)
                    formulas.append((number, cell.attrib["r"], value))
            element.clear()
    # Some writers store 0 for every formula, and leave the sums to the spreadsheet.
    recalculates = getattr(page.parent.calculation, "fullCalcOnLoad", False)  # a workbook may say nothing of it
    placeholders = recalculates and all(value in ("0", None) for *_, value in formulas)
    uncalculated: dict[int, list[str]] = {}
    for number, name, value in formulas:
        if value is None or placeholders:
            uncalculated.setdefault(number, []).append(name)
    return rows, columns, uncalculated


def _rows(page: Any, uncalculated: dict[int, list[str]]) -> Iterator[Row]:
    from openpyxl.utils.cell import coordinate_to_tuple

    page.reset_dimensions()  # the stored ones may be wrong
    for number, cells in enumerate(page.iter_rows(), 1):
        texts = [_cell_text(cell) for cell in cells]
        for name in uncalculated.get(number, ()):
            texts[coordinate_to_tuple(name)[1] - 1] = Uncalculated(name)
        yield number, texts


def _cell_text(cell: Any) -> str:
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return "" if cell.value is None else str(cell.value)
    if float(cell.value).is_integer():
        return str(int(cell.value)).zfill(len(cell.number_format) if set(cell.number_format) == {"0"} else 0)
    return StoredNumber(repr(cell.value))
