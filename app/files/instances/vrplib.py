"""Reads VRPLIB files of capacitated instances."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tidyroute.files.costs.places import Places
from tidyroute.files.text import parse_number, read_text
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import check_size
from tidyroute.problem.plan import listed

MOST_MEGABYTES = 256
_HEADERS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
_HARMLESS = {"NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "BEST_KNOWN", "OPTIMAL_VALUE", "AUTHOR", "SOURCE", "DATE"}
_SECTIONS = {f"{name}_SECTION" for name in ("NODE_COORD", "DEMAND", "DEPOT", "EDGE_WEIGHT", "DISPLAY_DATA")}
_NOT_MODELLED = {
    "DISTANCE": "a route-length limit",
    "DURATION": "a route-duration limit",
    "TIME_WINDOW": "time windows",
    "BACKHAUL": "backhauls",
    "PICKUP": "pickups",
}
_KEYWORD = re.compile(r"([A-Za-z][\w -]*?)\s*(?:[:=]\s*(.*))?")
# For each triangular layout: which triangle it fills row by row, and the offset from the diagonal.
_TRIANGLES = {
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
}
Line = tuple[int, str]


@dataclass
class _File:
    path: Path
    headers: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}" if line else f"{self.path}: {cause}")

    def number(self, line: int, word: str, what: str) -> float:
        number = parse_number(word if re.search(r",\d{3}$", word) else word.replace(",", "."))
        if number is None:
            raise self.error(line, f"{what} is {word[:40]!r}, which is not a number")
        return number

    def positive(self, key: str, *, whole: bool) -> float:
        if key not in self.headers:
            raise self.error(None, f"{key} is missing")
        line, word = self.headers[key]
        number = self.number(line, word, key)
        if number <= 0 or (whole and not number.is_integer()):
            raise self.error(line, f"{key} must be a positive {'whole ' * whole}number, not {word}")
        return number

    def word(self, key: str, default: str) -> tuple[int | None, str]:
        line, text = self.headers.get(key, (None, default))
        return line, re.sub(r"[\s-]+", "_", text.upper())


def read_vrplib(
    path: Path, *, rounded: bool = True, capacity: float | None = None, encoding: str | None = None
) -> tuple[dict[str, Any], Places]:
    """The fields of an `Instance`, and how a separate matrix would know its nodes."""
    file = _scanned(path, read_text(path, MOST_MEGABYTES, encoding))
    line, kind = file.word("TYPE", "CVRP")
    if kind not in ("CVRP", "ACVRP", "VRP", "DCVRP"):
        raise file.error(line, f"TYPE {kind} is not modelled; tidyroute solves CVRP")
    line, metric = file.word("EDGE_WEIGHT_TYPE", "EXPLICIT" if "EDGE_WEIGHT_SECTION" in file.sections else "EUC_2D")
    if metric not in ("EUC_2D", "EXACT_2D", "FLOAT_2D", "EXPLICIT"):
        raise file.error(line, f"EDGE_WEIGHT_TYPE {metric} is not supported; use EUC_2D, EXACT_2D or EXPLICIT")
    explicit = metric == "EXPLICIT"
    if not explicit and "EDGE_WEIGHT_SECTION" in file.sections:
        raise file.error(line, f"EDGE_WEIGHT_TYPE is {metric}, yet there is an EDGE_WEIGHT_SECTION")
    nodes = int(file.positive("DIMENSION", whole=True))
    check_size(f"{path}, line {file.headers['DIMENSION'][0]}", nodes, matrix=explicit)
    points = (
        _rows(file, "NODE_COORD_SECTION", nodes, 2) if "NODE_COORD_SECTION" in file.sections or not explicit else None
    )
    costs = _matrix(file, nodes) if explicit else None
    demands = _rows(file, "DEMAND_SECTION", nodes, 1)
    if points is not None and points.keys() != demands.keys():
        odd = listed(sorted(points.keys() ^ demands.keys()))
        raise file.error(None, f"NODE_COORD_SECTION and DEMAND_SECTION do not list the same nodes: {odd}")
    labels = sorted(demands)
    depot = _depot(file, labels)
    for label, (line, (demand,)) in demands.items():
        if demand < 0 or (demand and label == depot):
            raise file.error(
                line, f"{'the depot' if label == depot else f'node {label}'} cannot have demand {demand:g}"
            )
    order = sorted(range(nodes), key=lambda position: labels[position] != depot)
    fields: dict[str, Any] = {
        "name": file.headers.get("NAME", (0, ""))[1] or path.name.split(".")[0],
        "demands": np.array([demands[labels[position]][1][0] for position in order]),
        "capacity": file.positive("CAPACITY", whole=False) if capacity is None else capacity,
        "coordinates": None if points is None else np.array([points[labels[position]][1] for position in order]),
        "costs": None if costs is None else costs[np.ix_(order, order)],
        "vehicles": _vehicles(file),
        "rounded": rounded and metric == "EUC_2D",
    }
    numbers = [str(labels[position]) for position in order]
    return fields, Places(numbers, order, {"node number": numbers}, coordinates=fields["coordinates"])


def _scanned(path: Path, text: str) -> _File:
    file, rows = _File(path), None
    if re.search(r"READY\s+TIME|DUE\s+DATE", text[:2000], re.IGNORECASE) and "_SECTION" not in text.upper():
        raise file.error(None, "this is a Solomon file with time windows, which tidyroute does not model")
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if not line or line.startswith("#"):
            continue
        if not line[0].isalpha():
            if rows is None:
                raise file.error(number, f"{line[:40]!r} stands outside any section; is this a VRPLIB file?")
            rows.append((number, line))
            continue
        key, content = _keyword(line)
        rows = None
        if key in _SECTIONS:
            if key in file.sections:
                raise file.error(number, f"{key} appears twice")
            rows = file.sections[key] = [(number, content)] if content else []
        elif key == "COMMENT":
            file.headers[key] = number, f"{file.headers.get(key, (0, ''))[1]} {content}"
        elif key in _HEADERS:
            if file.headers.setdefault(key, (number, content))[1] != content:
                raise file.error(number, f"{key} appears twice, with different values")
        elif key not in _HARMLESS and key != "EOF":
            _refuse_unless_void(file, number, key, content)
    return file


def _keyword(line: str) -> tuple[str, str]:
    first, *rest = line.split(None, 1)
    match = _KEYWORD.fullmatch(line[:10_000])
    if first.upper() in _HEADERS | _HARMLESS | _NOT_MODELLED.keys() or match is None:
        key, content = first, "".join(rest).lstrip(":= \t")
    else:
        key, content = match[1], match[2] or ""
    return re.sub(r"[\s-]+", "_", key.upper()), content.strip().strip('"')


def _refuse_unless_void(file: _File, line: int, key: str, content: str) -> None:
    if key in ("DISTANCE", "SERVICE_TIME") and parse_number(content) == 0:
        return
    meaning = next((meaning for word, meaning in _NOT_MODELLED.items() if word in key), None)
    if meaning:
        raise file.error(line, f"{key} sets {meaning}, which tidyroute does not model")
    raise file.error(line, f"{key[:40]} is not a field that tidyroute models; remove it if it does not bind the routes")


def _rows(file: _File, section: str, nodes: int, width: int) -> dict[int, tuple[int, list[float]]]:
    if section not in file.sections:
        raise file.error(None, f"{section} is missing; is the file cut off?")
    rows: dict[int, tuple[int, list[float]]] = {}
    for line, text in file.sections[section]:
        words = text.split()
        if len(words) != width + 1:
            raise file.error(line, f"a row of {section} needs a node and {width} number(s), not {text[:40]!r}")
        label, *numbers = (file.number(line, word, f"an entry of {section}") for word in words)
        if not label.is_integer() or int(label) in rows:
            raise file.error(line, f"node {words[0]} is {'repeated' if label in rows else 'not a whole number'}")
        rows[int(label)] = line, numbers
    if len(rows) != nodes:
        last = file.sections[section][-1][0] if rows else None
        hint = "; is the file cut off?" if len(rows) < nodes else ""
        raise file.error(last, f"{section} has {len(rows)} rows, but DIMENSION is {nodes}{hint}")
    return rows


def _matrix(file: _File, nodes: int) -> np.ndarray:
    line, layout = file.word("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise file.error(line, f"EDGE_WEIGHT_FORMAT {layout} is not one of FULL_MATRIX, {', '.join(_TRIANGLES)}")
    lines = file.sections.get("EDGE_WEIGHT_SECTION")
    if not lines:
        raise file.error(None, "EDGE_WEIGHT_SECTION is missing or empty; is the file cut off?")
    rows = [np.array([file.number(line, word, "an edge weight") for word in text.split()]) for line, text in lines]
    for (line, _), row in zip(lines, rows):
        if row.min() < 0:
            raise file.error(line, f"the edge weight {row.min():g} is negative")
    weights = np.concatenate(rows)
    cells = _TRIANGLES[layout][0](nodes, _TRIANGLES[layout][1]) if layout in _TRIANGLES else None
    expected = nodes * nodes if cells is None else len(cells[0])
    if len(weights) != expected:
        cause = f"EDGE_WEIGHT_SECTION has {len(weights)} numbers, but {layout} of DIMENSION {nodes} needs {expected}"
        raise file.error(lines[-1][0], cause)
    if cells is None:
        return weights.reshape(nodes, nodes)
    matrix = np.zeros((nodes, nodes))
    matrix[cells] = matrix[cells[::-1]] = weights
    return matrix


def _depot(file: _File, labels: list[int]) -> int:
    if "DEPOT_SECTION" not in file.sections:
        return labels[0]
    entries = [(line, word) for line, text in file.sections["DEPOT_SECTION"] for word in text.split()]
    depots = [(line, number) for line, word in entries if (number := file.number(line, word, "the depot")) != -1]
    if not depots:
        raise file.error(None, "DEPOT_SECTION names no depot; is the file cut off?")
    if len(depots) > 1:
        raise file.error(depots[1][0], f"DEPOT_SECTION lists {len(depots)} depots; several depots are not modelled")
    if depots[0][1] not in labels:
        raise file.error(depots[0][0], f"the depot {depots[0][1]:g} is not one of the nodes")
    return int(depots[0][1])


def _vehicles(file: _File) -> int | None:
    if "VEHICLES" in file.headers:
        return int(file.positive("VEHICLES", whole=True))
    trucks = re.search(r"trucks\s*:\s*(\d+)", file.headers.get("COMMENT", (0, ""))[1], re.IGNORECASE)
    return int(trucks[1]) if trucks else None
