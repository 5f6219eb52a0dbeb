"""CSV, TSV and XLSX files as rows of text, and the numbers in them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from tidyroute.files.text import MEGABYTE, parse_number, read_bytes, read_text
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import MAX_CUSTOMERS
from tidyroute.problem.plan import listed

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
HEADER_WITHIN = 50
MOST_ROWS = MAX_CUSTOMERS + HEADER_WITHIN + 1
MOST_CELLS = 26_000_000
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Table:
    path: Path
    rows: list[Row]  # numbered as a spreadsheet shows them, without the empty ones
    delimiter: str  # empty for a workbook


def read_table(
    path: Path,
    is_header: Callable[[list[str]], bool],
    *,
    most_megabytes: int = 64,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """`is_header` helps to choose the delimiter, or the sheet."""
    if path.suffix.lower() in (".xls", ".ods"):
        raise InputError(f"{path}: {path.suffix} files cannot be read; save it as .xlsx or .csv")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return Table(path, _workbook_rows(path, is_header, most_megabytes, sheet), "")
    text = read_text(path, most_megabytes, encoding)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(",;\t|", key=lambda candidate: _fitness(text, candidate, is_header))
    return Table(path, _limited(path, _text_rows(path, text, delimiter)), delimiter)


def _fitness(text: str, delimiter: str, is_header: Callable[[list[str]], bool]) -> tuple[bool, int, bool]:
    try:
        rows = (
            row for row in csv.reader(io.StringIO(text[: 4 * MEGABYTE]), delimiter=delimiter) if "".join(row).strip()
        )
        head = list(islice(rows, HEADER_WITHIN))
    except csv.Error:
        return False, 0, False
    widths = [len(row) for row in head if len(row) > 1]
    # Decimal commas also split a line, but seldom every line into as many parts.
    regular = max(map(widths.count, widths), default=0)
    return any(len(row) > 1 and is_header([cell.strip() for cell in row]) for row in head), regular, delimiter != ","


def _text_rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    if delimiter != "\t":  # padding after a closing quote is no error
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=True), 1
        ):
            yield number, cells
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1}: a quotation mark is not closed properly ({error})") from None


def _limited(path: Path, rows: Iterable[Row]) -> list[Row]:
    kept, cells_seen = [], 0
    for number, raw in rows:
        cells = [cell.strip().strip("\u200b") for cell in raw]
        cells_seen += len(cells) + 1
        if any(cells):
            kept.append((number, cells))
        if len(kept) > MOST_ROWS or cells_seen > MOST_CELLS:
            raise InputError(f"{path}, row {number}: past the limit of {MAX_CUSTOMERS:,} stops or {MOST_CELLS:,} cells")
    return kept


def _workbook_rows(
    path: Path, is_header: Callable[[list[str]], bool], most_megabytes: int, sheet: str | None
) -> list[Row]:
    import openpyxl

    content = io.BytesIO(read_bytes(path, most_megabytes))
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(content).infolist()) > most_megabytes * MEGABYTE:
            raise InputError(f"{path}: unpacks to more than the limit of {most_megabytes} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            sheets = {
                page.title: page for page in book.worksheets if sheet is None or page.title.lower() == sheet.lower()
            }
            if not sheets:
                raise InputError(f"{path}: no sheet is named {sheet!r}; it has {listed(book.sheetnames)}")
            tables = {title: _limited(path, _sheet_rows(page)) for title, page in sheets.items()}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in zip, XML or openpyxl
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None
    fitting = [title for title, rows in tables.items() if any(is_header(cells) for _, cells in rows[:HEADER_WITHIN])]
    if len(fitting) > 1:
        raise InputError(f"{path}: the sheets {listed(fitting)} could each be meant; choose one with --sheet")
    return tables[fitting[0]] if fitting else next(filter(None, tables.values()), [])


def _sheet_rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # the stored ones may be wrong
    for number, cells in enumerate(page.iter_rows(), 1):
        yield number, [_cell_text(cell) for cell in cells]


def _cell_text(cell: Any) -> str:
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return "" if cell.value is None else str(cell.value)
    if float(cell.value).is_integer():
        return str(int(cell.value)).zfill(len(cell.number_format) if set(cell.number_format) == {"0"} else 0)
    return repr(cell.value)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells give away, if they agree on one."""
    marks = {mark for cell in cells if (mark := _evident_mark(cell))}
    return marks.pop() if len(marks) == 1 else None


def _evident_mark(cell: str) -> str | None:
    present = [mark for mark in ".," if mark in cell]
    if len(present) != 1:
        return max(present, key=cell.rfind, default=None)
    if not _GROUPED[present[0]].fullmatch(cell):
        return present[0]
    return None if cell.count(present[0]) == 1 else ".,".replace(present[0], "")


def is_ambiguous(cell: str) -> bool:
    """Whether it could be a decimal or a number of thousands, like 1,250."""
    return ("." in cell or "," in cell) and _evident_mark(cell) is None


def cell_number(cell: str, mark: str = ".") -> float | None:
    """The number in a cell, or None. `mark` settles only what the cell leaves open."""
    if re.fullmatch(r"[+-]?\d{1,3}([ '’\u00a0\u202f]\d{3})+([.,]\d+)?", cell):
        cell, mark = re.sub(r"[ '’\u00a0\u202f]", "", cell), "," if "," in cell else "."
    mark = _evident_mark(cell) or mark
    whole, point, fraction = cell.partition(mark)
    grouping = ".,".replace(mark, "")
    if grouping in whole and not _GROUPED[grouping].fullmatch(whole):
        return None
    return parse_number(whole.replace(grouping, "") + "." * len(point) + fraction)
