"""An instance: where the stops are, what they need and what travel costs."""

import copy
import hashlib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tidyroute.problem.errors import InputError

MAX_CUSTOMERS = 50_000
MAX_MATRIX_NODES = 5_001
LARGEST_NUMBER = 1e15
Arc = tuple[int, int]
StreetFinder = Callable[[Iterable[Arc]], dict[Arc, np.ndarray]]


@dataclass(frozen=True, eq=False)
class Instance:
    """Node 0 is the depot and 1..n are customers. Every array has one row per node, the depot included.

    Cost is `costs` if given (it may be asymmetric), else the straight line. Dissimilarity is the straight line if
    there are `coordinates`, else the symmetrised matrix. `rounded` rounds straight lines half up, as CVRPLIB does.
    """

    _: KW_ONLY
    demands: np.ndarray
    capacity: float
    coordinates: np.ndarray | None = None
    costs: np.ndarray | None = field(default=None, repr=False)
    vehicles: int | None = None
    name: str = "instance"
    rounded: bool = False
    ids: Sequence[str] = ()
    lonlat: np.ndarray | None = field(default=None, repr=False)
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False)
    cost_unit: str = ""
    warnings: tuple[str, ...] = field(default=(), repr=False)  # what its reader had to say
    _streets: StreetFinder | None = field(default=None, repr=False)
    _inputs: tuple[str, ...] = field(default=(), repr=False)  # marks of the files that it was read from

    def __post_init__(self) -> None:
        demands = self._numbers("demands", None)
        if demands.ndim != 1 or len(demands) < 2:
            raise InputError(f"{self.name}: demands must list the depot and at least one customer")
        nodes = len(demands)
        check_size(self.name, nodes, matrix=self.costs is not None)
        object.__setattr__(self, "ids", tuple(str(label) for label in (self.ids if len(self.ids) else range(nodes))))
        if any(len(values) != nodes for values in (self.ids, *self.columns.values())):
            raise InputError(f"{self.name}: ids and columns must have {nodes} entries, one per node")
        if self.coordinates is None and self.costs is None:
            raise InputError(f"{self.name}: give coordinates, costs or both")
        for attribute, shape in (("coordinates", (nodes, 2)), ("lonlat", (nodes, 2)), ("costs", (nodes, nodes))):
            if getattr(self, attribute) is not None:
                self._numbers(attribute, shape)
        if not (isinstance(self.capacity, Real) and 0 < float(self.capacity) < LARGEST_NUMBER):
            raise InputError(f"{self.name}: the capacity must be a positive number, not {self.capacity!r}")
        if demands[0] != 0:
            raise InputError(f"{self.name}: the depot (node 0) has demand {demands[0]:g}, and must have none")
        if self.vehicles is not None:
            object.__setattr__(self, "vehicles", whole_number(self.vehicles, f"{self.name}: vehicles", least=1))

    def _numbers(self, attribute: str, shape: tuple[int, int] | None) -> np.ndarray:
        try:
            array = np.array(getattr(self, attribute), dtype=float, order="C")
        except (TypeError, ValueError):
            raise InputError(f"{self.name}: {attribute} must be an array of numbers") from None
        if shape is not None and array.shape != shape:
            raise InputError(f"{self.name}: {attribute} has shape {array.shape}, and the demands call for {shape}")
        if attribute == "costs":
            np.fill_diagonal(array, 0)
        signed = attribute in ("coordinates", "lonlat")
        bad = ~((np.abs(array) < LARGEST_NUMBER) & (signed | (array >= 0)))
        if bad.any():
            place = np.argwhere(bad)[0].tolist()
            need = "a finite number" if signed else "a finite number that is not negative"
            raise InputError(f"{self.name}: {attribute}{place} is {array[tuple(place)]:g}, and must be {need}")
        object.__setattr__(self, attribute, array)
        return array

    def with_history(self, warnings: Iterable[str], inputs: Iterable[str]) -> "Instance":
        """The same instance with what its reading left to know. Unlike `replace`, this copies no matrix."""
        twin = copy.copy(self)
        twin.__dict__.update(warnings=tuple(warnings), _inputs=tuple(inputs))
        return twin

    @property
    def n(self) -> int:
        """The number of customers."""
        return len(self.demands) - 1

    def cost(self, tails: ArrayLike, heads: ArrayLike) -> np.ndarray:
        """c_ij for node numbers that broadcast against each other."""
        if self.costs is None:
            return self.dissimilarity(tails, heads)
        return self.costs[np.asarray(tails), np.asarray(heads)]

    def dissimilarity(self, first: ArrayLike, second: ArrayLike) -> np.ndarray:
        """d_ij for node numbers that broadcast against each other."""
        if self.coordinates is None:
            return (self.cost(first, second) + self.cost(second, first)) / 2
        length = np.sqrt(self.squared_dissimilarity(first, second))
        return np.floor(length + 0.5) if self.rounded else length

    def squared_dissimilarity(self, first: ArrayLike, second: ArrayLike) -> np.ndarray:
        """d_ij squared, from the unrounded coordinates: what `mssc` sums."""
        if self.coordinates is None:
            return self.dissimilarity(first, second) ** 2
        i, j, (x, y) = np.asarray(first), np.asarray(second), self.coordinates.T
        return (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2

    def matrix(self, measure: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
        """One of the three measures above for all pairs of nodes."""
        nodes = np.arange(self.n + 1)
        return measure(nodes[:, None], nodes)

    @cached_property
    def symmetric(self) -> bool:
        """Up to rounding, which never amounts to a whole unit."""
        if self.costs is None:
            return True
        return all(
            (np.abs(row - column) <= np.minimum(1e-12 * row, 0.1)).all()
            for row, column in zip(self.costs, self.costs.T)
        )

    @cached_property
    def units(self) -> tuple[np.ndarray, int]:
        """Demands and capacity as whole numbers of one unit, so that a load that fits exactly always fits."""
        amounts = np.append(np.minimum(self.demands, 2 * self.capacity), self.capacity)
        finest = 12 - math.ceil(math.log10(self.capacity))
        for digits in range(max(finest, 0) + 1):
            scaled = amounts * 10.0**digits
            if self.capacity < 1e13 and np.allclose(scaled, np.round(scaled), rtol=1e-14, atol=0):
                whole = np.round(scaled).astype(np.int64)
                break
        else:
            # Thirds and the like: round demands down and the capacity up, by a part in 10^12.
            whole = np.floor(amounts * 10.0**finest).astype(np.int64)
            whole[-1] += 1
        whole //= np.gcd.reduce(whole)
        return whole[:-1], int(whole[-1])

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that decides a front, so that two files of one instance can be recognised."""
        demands, capacity = self.units
        digest = hashlib.sha256(f"{capacity} {self.rounded and self.coordinates is not None}".encode())
        for array in (demands, self.coordinates, self.costs):
            digest.update(b"-" if array is None else (np.round(array, 6) + 0.0).astype("<f8").tobytes())
        return digest.hexdigest()[:16]


def check_size(name: str, nodes: int, *, matrix: bool) -> None:
    """Refuse an instance past the size limits, before anything of that size is allocated."""
    if nodes - 1 > MAX_CUSTOMERS:
        raise InputError(f"{name}: {nodes - 1:,} stops is past the limit of {MAX_CUSTOMERS:,}")
    if matrix and nodes > MAX_MATRIX_NODES:
        raise InputError(f"{name}: {nodes - 1:,} stops is past the limit of {MAX_MATRIX_NODES - 1:,} for a cost matrix")


def whole_number(value: Any, what: str, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}")
    return int(value)
