"""How many customer sets fit on one route, counted before anything is allocated."""

import numpy as np
import psutil

from tidyroute.model.routes import settings
from tidyroute.problem.problem import Problem


def count_sets(problem: Problem) -> float:
    """The sets whose load a route can have. Exact up to a capacity of 20,000 units, and an estimate above."""
    demands, capacity = problem.instance.units
    unit = max(1, -(-capacity // settings.FINEST_COUNT))
    ways = np.zeros(capacity // unit + 1)
    ways[0] = 1
    for demand in demands[1:][demands[1:] <= capacity] // unit:
        ways[demand:] = ways[demand:] + ways[: len(ways) - demand]
    least = max(0, problem.least_load // unit - (problem.instance.n if unit > 1 else 0))
    return float(ways[least:].sum()) - (least == 0)


def default_memory() -> int:
    return min(psutil.virtual_memory().total // 2, settings.MOST_DEFAULT_BYTES)


def beyond_reach(problem: Problem, memory: int) -> str | None:
    """Why the problem's columns are not expected to fit in `memory` bytes, or None if they are."""
    n = problem.instance.n
    if n > settings.MOST_CUSTOMERS:
        return f"route partitioning handles at most {settings.MOST_CUSTOMERS} customers, not {n}. Use --method nsga2"
    sets = count_sets(problem)
    needed = settings.BYTES_AT_REST + settings.BYTES_AT_ONE_SET * sets**settings.BYTES_EXPONENT
    if needed <= memory:
        return None
    return (
        f"{sets:.3g} customer sets fit on a route, and proving the front would need about {needed / 2**30:,.2f} GB, "
        f"above the memory budget of {memory / 2**30:.2f} GB. Use --method nsga2, or raise --memory"
    )


def expected_seconds(sets: float, n: int) -> float:
    """A rough time for a whole front on one core."""
    size_factor = max(1, n / settings.USUAL_CUSTOMERS) ** settings.SIZE_EXPONENT
    return settings.SECONDS_AT_ONE_SET * sets**settings.SECONDS_EXPONENT * size_factor
