"""Solomon's (1987) original layout, as the VRPLIB sections that mean the same."""

import re
from pathlib import Path

from tidyroute.files.instances.vrplib_text import VrplibFile

_COLUMNS = {"NODE_COORD": (1, 2), "DEMAND": (3,), "TIME_WINDOW": (4, 5), "SERVICE_TIME": (6,)}


def is_solomon(text: str) -> bool:
    return bool(re.search(r"READY\s*TIME|DUE\s*DATE", text[:20_000], re.IGNORECASE)) and "_SECTION" not in text.upper()


def solomon_file(path: Path, text: str) -> VrplibFile:
    file = VrplibFile(path)
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(number, words) for number, words in lines if not words[0].startswith("#")]
    start = next(
        index for index, (_, words) in enumerate(lines) if is_solomon(" ".join(words)) or index == len(lines) - 1
    )
    fleet = [(number, words) for number, words in lines[:start] if len(words) == 2 and words[0].isdecimal()]
    if not fleet:
        raise file.error(None, "the number of vehicles and their capacity are missing above the customers")
    nodes = [(number, words) for number, words in lines[start + 1 :] if words != ["EOF"]]
    for number, words in nodes:
        if len(words) != 7:
            raise file.error(number, f"a customer needs 7 numbers, not {' '.join(words)[:60]!r}; is the file cut off?")
    line, (vehicles, capacity) = fleet[-1]
    file.headers = {
        "TYPE": (line, "VRPTW"),
        "VEHICLES": (line, vehicles),
        "CAPACITY": (line, capacity),
        "DIMENSION": (lines[start][0], str(len(nodes))),
    }
    if not lines[0][1][0].upper().startswith(("VEHICLE", "NUMBER")):
        file.headers["NAME"] = lines[0][0], " ".join(lines[0][1])
    for name, columns in _COLUMNS.items():
        rows = [(number, " ".join(words[column] for column in (0, *columns))) for number, words in nodes]
        file.sections[f"{name}_SECTION"] = rows
    return file
