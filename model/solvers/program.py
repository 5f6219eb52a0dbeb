"""A mixed-integer program as arrays."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np


class Row(NamedTuple):
    columns: np.ndarray
    coefficients: np.ndarray
    lower: float
    upper: float


FREE_ROW = Row(np.zeros(0, np.int32), np.zeros(0), -math.inf, math.inf)


@dataclass
class Program:
    """The variables and rows that all solves share."""

    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    rows: list[Row]
    branch_first: list[int] = field(default_factory=list)


class Query(NamedTuple):
    """One solve: minimise cost · v up to `cutoff`, with these upper bounds and this one further row."""

    cost: np.ndarray
    upper: np.ndarray
    cutoff: float = math.inf
    row: Row = FREE_ROW


def stacked(rows: list[Row]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Starts, columns and coefficients, as a compressed sparse row matrix has them."""
    starts = np.cumsum([0, *(len(row.columns) for row in rows)])
    return starts, np.concatenate([row.columns for row in rows]), np.concatenate([row.coefficients for row in rows])
