"""The clustering criteria: what each is worth on one route, and how routes combine."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import fsum

import numpy as np

from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance

Measure = Callable[[np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Criterion:
    name: str
    title: str
    of_route: Callable[[Instance, np.ndarray], float]
    combine: Callable[[Iterable[float]], float]

    def value(self, instance: Instance, routes: Iterable[Sequence[int]]) -> float:
        return self.combine([self.of_route(instance, np.asarray(route)) for route in routes if len(route)])


def pair_blocks(measure: Measure, stops: np.ndarray) -> Iterator[np.ndarray]:
    """The square matrix of `measure` over `stops`, a few rows at a time so that long routes stay small."""
    rows = max(1, 1_000_000 // len(stops))
    return (measure(stops[first : first + rows, None], stops) for first in range(0, len(stops), rows))


def _diameter(instance: Instance, stops: np.ndarray) -> float:
    return max(float(block.max()) for block in pair_blocks(instance.dissimilarity, stops))


def _clique_sum(instance: Instance, stops: np.ndarray) -> float:
    return fsum(block.sum() for block in pair_blocks(instance.dissimilarity, stops)) / 2


def _sum_of_squares(instance: Instance, stops: np.ndarray) -> float:
    if instance.coordinates is None:
        return fsum(block.sum() for block in pair_blocks(instance.squared_dissimilarity, stops)) / (2 * len(stops))
    # Measured from one of the stops, coincident points give exactly zero however large their coordinates.
    offsets = instance.coordinates[stops] - instance.coordinates[stops[0]]
    return float(((offsets - offsets.mean(axis=0)) ** 2).sum())


CRITERIA = {
    "dmin": Criterion("dmin", "widest route", _diameter, max),
    "msc": Criterion("msc", "sum of distances within routes", _clique_sum, fsum),
    "mssc": Criterion("mssc", "sum of squares around route centres", _sum_of_squares, fsum),
}


def criterion_named(name: str) -> Criterion:
    if not isinstance(name, str) or name not in CRITERIA:
        raise InputError(f"unknown criterion {name!r}: choose from {', '.join(CRITERIA)}")
    return CRITERIA[name]
