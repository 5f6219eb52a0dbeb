"""CVRPLIB's `.sol` files: one `Route #k:` line per route, with customers numbered 1..n."""

import re
from dataclasses import dataclass
from pathlib import Path

from tidyroute.files.text import parse_number, read_text
from tidyroute.problem.errors import InputError
from tidyroute.problem.plan import Plan

_ROUTE = re.compile(r"route\s*#?\s*\d*\s*[:=](.*)", re.IGNORECASE)
_COST = re.compile(r"cost\s*[:=]?\s*(\S+)", re.IGNORECASE)


@dataclass(frozen=True)
class Solution:
    routes: list[list[int]]
    stated_cost: float | None


def read_solution(path: Path, customers: int) -> Solution:
    routes, stated_cost = [], None
    for number, line in enumerate(map(str.strip, read_text(path, 16).split("\n")), 1):
        if match := _ROUTE.fullmatch(line):
            words = match[1].replace(",", " ").split()
            # Some solvers write the depot at both ends of a route, and a line for each unused vehicle.
            words = words[words[:1] == ["0"] : len(words) - (words[-1:] == ["0"])]
            for word in words:
                if not (word.isdecimal() and len(word) < 10 and 1 <= int(word) <= customers):
                    raise InputError(f"{path}, line {number}: {word[:40]!r} is not a customer number in 1..{customers}")
            routes += [[int(word) for word in words]] if words else []
        elif match := _COST.fullmatch(line):
            stated_cost = parse_number(match[1].replace(",", "."))
        elif line[:1].isdigit() or re.match(r"route\b", line, re.IGNORECASE):
            raise InputError(f"{path}, line {number}: expected 'Route #k: customers', not {line[:40]!r}")
    if not routes:
        raise InputError(f"{path}: no 'Route #k:' line was found")
    return Solution(routes, stated_cost)


def solution_text(plan: Plan) -> str:
    lines = [f"Route #{number}: {' '.join(map(str, route))}" for number, route in enumerate(plan.routes, 1)]
    return "\n".join([*lines, f"Cost {plan.cost:.15g}", ""])
