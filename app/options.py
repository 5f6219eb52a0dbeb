"""The settings of one run, checked, and the budgets that stand in for those left out."""

import math
from dataclasses import dataclass
from numbers import Real

from tidyroute.analysis.metrics import check_convention
from tidyroute.problem.criteria import criterion_named
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import whole_number

METHODS = ("auto", "nsga2", "nsga2-paper", "two-index", "routes")
EXACT_METHODS = ("two-index", "routes")
SOLVERS = ("scip", "highs")
MOST_WORKERS = 256


@dataclass(frozen=True)
class Options:
    criterion: str = "mssc"
    method: str = "auto"
    vehicles: int | None = None
    time_limit: float | None = None
    generations: int | None = None
    seed: int = 0
    solver: str = "scip"
    heuristic_start: bool = True
    workers: int = 1
    max_extra_cost: float | None = None
    memory: float | None = None
    convention: str = "text"
    strengthenings: str | None = None  # of the two-index model: "none", or names with commas; all if not given

    def __post_init__(self) -> None:
        criterion_named(self.criterion)
        check_convention(self.convention)
        for name, choices in (("method", METHODS), ("solver", SOLVERS)):
            if getattr(self, name) not in choices:
                raise InputError(f"unknown {name} {getattr(self, name)!r}: choose from {', '.join(choices)}")
        for name, least in (("vehicles", 1), ("generations", 0), ("seed", 0), ("workers", 1)):
            if getattr(self, name) is not None or name in ("seed", "workers"):
                object.__setattr__(self, name, whole_number(getattr(self, name), name, least=least))
        for name in ("time_limit", "max_extra_cost", "memory"):
            if (number := getattr(self, name)) is not None:
                object.__setattr__(self, name, _amount(number, name, may_be_zero=name == "max_extra_cost"))
        if self.workers > MOST_WORKERS:
            raise InputError(f"workers must be at most {MOST_WORKERS}, not {self.workers}")
        if not self.heuristic_start and self.method not in EXACT_METHODS:
            raise InputError("--no-start is for the exact methods: add --method two-index or --method routes")
        if self.strengthenings is not None and (self.method != "two-index" or not isinstance(self.strengthenings, str)):
            raise InputError("strengthenings are names with commas, or none, and need --method two-index")

    @property
    def strengthening_names(self) -> list[str] | None:
        if self.strengthenings is None:
            return None
        return [name for word in self.strengthenings.split(",") if (name := word.strip()) not in ("", "none")]


def _amount(number: object, name: str, *, may_be_zero: bool) -> float:
    if isinstance(number, Real) and math.isfinite(number) and (float(number) > 0 or (may_be_zero and number == 0)):
        return float(number)
    raise InputError(
        f"{name.replace('_', ' ')} must be a {'non-negative' if may_be_zero else 'positive'} number, not {number!r}"
    )


def search_seconds(customers: int) -> float:
    """A time limit for a search that was given none."""
    return float(min(600, round(2 + customers / 13)))
