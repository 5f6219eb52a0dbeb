"""Cost matrices from CSV or XLSX (bare or labelled), `.npy`, and saved OSRM table replies."""

import io
import json
import logging
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tidyroute.files.tables import Table, cell_number, decimal_mark, read_table
from tidyroute.files.text import read_bytes, read_text
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import LARGEST_NUMBER

MOST_MEGABYTES = 256
_NO_WAY = {"", "-", "inf", "infinity", "∞", "nan", "null", "none", "na", "n/a", "#n/a"}
log = logging.getLogger("tidyroute")


def read_matrix(
    path: Path, ids: Sequence[str], order: Sequence[int], cost_by: str | None, encoding: str | None = None
) -> tuple[np.ndarray, str]:
    """Costs in node order, and their unit. Node k is labelled `ids[k]`, and is row `order[k]` of a bare matrix."""
    unit, labelled = "", False
    if path.suffix.lower() == ".npy":
        matrix = _npy(path)
    elif path.suffix.lower() == ".json":
        matrix, unit = _osrm(path, cost_by)
    else:
        wanted = set(ids)
        table = read_table(path, wanted.issubset, most_megabytes=MOST_MEGABYTES, encoding=encoding)
        matrix, labelled = _from_table(table, ids)
    if matrix.shape != (len(ids), len(ids)):
        raise InputError(
            f"{path}: the matrix is {' × '.join(map(str, matrix.shape))}, and the depot and stops need "
            f"{len(ids)} × {len(ids)}. If it has labels, they must include every id"
        )
    matrix = matrix if labelled else matrix[np.ix_(order, order)]
    np.fill_diagonal(matrix, 0)
    bad = np.argwhere(~((matrix >= 0) & (matrix < LARGEST_NUMBER)))
    if len(bad):
        i, j = bad[0]
        cause = f"has the negative cost {matrix[i, j]:g}" if matrix[i, j] < 0 else "is unreachable"
        more = f", and {len(bad) - 1} more pairs have no usable cost" if len(bad) > 1 else ""
        raise InputError(f"{path}: the way from stop {ids[i]} to stop {ids[j]} {cause}{more}")
    return matrix, unit


def _npy(path: Path) -> np.ndarray:
    content = io.BytesIO(read_bytes(path, MOST_MEGABYTES))
    try:
        formats = np.lib.format
        read_header = (
            formats.read_array_header_1_0 if formats.read_magic(content)[0] == 1 else formats.read_array_header_2_0
        )
        shape, _, kind = read_header(content)
        if kind.kind not in "iuf" or math.prod(shape) * kind.itemsize > content.getbuffer().nbytes:
            raise ValueError("it does not hold real numbers, or is cut off")
        content.seek(0)
        return np.load(content, allow_pickle=False).astype(float)
    except (ValueError, EOFError, SyntaxError) as error:
        raise InputError(f"{path}: not a usable .npy array ({error})") from None


def _osrm(path: Path, cost_by: str | None) -> tuple[np.ndarray, str]:
    try:
        reply = json.loads(read_text(path, MOST_MEGABYTES))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error})") from None
    if not isinstance(reply, dict):
        raise InputError(f"{path}: not an OSRM table reply, which is an object with durations or distances")
    if reply.get("code", "Ok") != "Ok":
        raise InputError(f"{path}: OSRM answered {reply['code']}: {reply.get('message', 'no message')}")
    key = "durations" if cost_by == "time" or (cost_by is None and "durations" in reply) else "distances"
    if key not in reply:
        raise InputError(
            f"{path}: the reply has no {key}; ask OSRM for annotations=duration,distance, or see --cost-by"
        )
    log.info("Costs are the %s in %s.", key, path)
    try:
        return np.array(reply[key], float), "s" if key == "durations" else "m"
    except (TypeError, ValueError):
        raise InputError(f"{path}: {key} is not a square table of numbers") from None


def _from_table(table: Table, ids: Sequence[str]) -> tuple[np.ndarray, bool]:
    """The numbers, and whether labels have put them in node order."""
    rows, wanted = table.rows, set(ids)
    while len(rows) > 1 and sum(map(bool, rows[0][1])) == 1 and cell_number(rows[0][1][0]) is None:
        rows = rows[1:]  # a title
    if len(rows) > len(ids) and wanted.issubset(rows[0][1]):
        body = rows[1:]
        header, labels = _labels(rows[0][1], [cells for _, cells in body], wanted)
        for name in ids:
            if header.count(name) != 1 or labels.count(name) != 1 or labels.index(name) >= len(body):
                raise InputError(f"{table.path}: the id {name!r} must label exactly one row and one column")
        picked = [body[labels.index(name)] for name in ids]
        return _numbers(table, picked, [header.index(name) for name in ids]), True
    width = max((index + 1 for _, cells in rows for index in range(len(cells))[-2:] if cells[index]), default=0)
    if len(rows) != len(ids):
        absent = wanted.difference(rows[0][1]) if rows else wanted
        if 0 < len(absent) <= len(ids) / 2:
            raise InputError(f"{table.path}, row {rows[0][0]}: no column is labelled {min(absent)!r}")
        return np.zeros((len(rows), width)), False
    return _numbers(table, rows, list(range(max(width, len(ids))))), False


def _labels(header: list[str], body: list[list[str]], ids: set[str]) -> tuple[list[str], list[str]]:
    """The labels of the columns and of the rows. Rows that have none of their own are in the columns' order."""
    if len(body[0]) > len(ids) and ids.issubset(cells[0] for cells in body):
        return ["", *header[len(header) >= len(body[0]) :]], [cells[0] for cells in body]
    spare = [index for index, name in enumerate(header) if name not in ids]
    columns = [["".join(cells[index : index + 1]) for cells in body] for index in spare]
    labels = max(columns, key=lambda column: len(ids.intersection(column)), default=[])
    square = all(header[: len(body)]) and not any(header[len(body) :]) and not any(body[0][len(body) :])
    return header, header if square and not ids.issubset(labels) else labels


def _numbers(table: Table, rows: list[tuple[int, list[str]]], columns: list[int]) -> np.ndarray:
    mark = decimal_mark(cell for _, cells in rows[:20] for cell in cells[1:]) or (
        "," if table.delimiter == ";" else "."
    )
    matrix = np.empty((len(rows), len(columns)))
    for index, (number, cells) in enumerate(rows):
        if len(cells) <= max(columns) - 1:
            raise InputError(f"{table.path}, row {number}: {len(cells)} cells where {max(columns) + 1} are needed")
        for position, column in enumerate(columns):
            cell = cells[column] if column < len(cells) else ""
            plain = cell.isascii() and cell.replace(".", "", mark == ".").isdecimal()
            cost = float(cell) if plain else math.inf if cell.lower() in _NO_WAY else cell_number(cell, mark)
            if cost is None:
                raise InputError(f"{table.path}, row {number}, column {column + 1}: {cell[:40]!r} is not a number")
            matrix[index, position] = cost
    return matrix
