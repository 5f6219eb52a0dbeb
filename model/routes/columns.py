"""Routes as columns, and the prices that give each a reduced cost. Customer i is bit i − 1 of a mask."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tidyroute.problem.jit import hot_kernel

COLUMN = np.dtype([("mask", "u8"), ("cost", "f8"), ("value", "f8"), ("kind", "i8")])
# A capacity cut counts the routes that touch `mask`, at least `limit`. A subset-row cut has the limit 0 here, and
# counts the routes with two customers or more in `mask`, at most one.
CUT = np.dtype([("mask", "u8"), ("limit", "i8")])
_BITS_OF_BYTES = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(float)
_BLOCK = 512  # columns that are priced together, so that the loop for each cut is vectorised


class Prices(NamedTuple):
    """reduced cost = cost_weight · cost + value_weight · value − duals of the fleet, its kind, customers and cuts."""

    cost_weight: float
    value_weight: float
    duals: np.ndarray  # [0] the fleet's, [i] customer i's
    kind_duals: np.ndarray
    cuts: np.ndarray
    cut_duals: np.ndarray
    objective: float  # of the dual


def mask_of(customers: Iterable[int]) -> int:
    return sum(1 << (int(customer) - 1) for customer in customers)


def customers_in(mask: int) -> list[int]:
    return [bit + 1 for bit in range(int(mask).bit_length()) if int(mask) >> bit & 1]


def membership(masks: np.ndarray, n: int) -> np.ndarray:
    """[r, i − 1]: whether route r serves customer i."""
    return (masks[:, None] >> np.arange(n, dtype=np.uint64) & np.uint64(1)).astype(bool)


def cut_coefficients(masks: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """[r, c]: whether route r counts in cut c."""
    return np.bitwise_count(masks[:, None] & cuts["mask"]) >= np.where(cuts["limit"] > 0, 1, 2)


def distinct(*parts: np.ndarray) -> np.ndarray:
    joined = np.concatenate(parts)
    if joined["kind"].any():
        return np.concatenate([_distinct_sets(joined[joined["kind"] == kind]) for kind in np.unique(joined["kind"])])
    return _distinct_sets(joined)


def _distinct_sets(columns: np.ndarray) -> np.ndarray:
    return columns[np.unique(columns["mask"], return_index=True)[1]]


def is_among(columns: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each column, whether `others` has the same set in the same kind of vehicle."""
    among = np.zeros(len(columns), bool)
    for kind in np.flatnonzero(np.bincount(columns["kind"])):
        own = columns["kind"] == kind
        among[own] = np.isin(columns["mask"][own], others["mask"][others["kind"] == kind])
    return among


def reduced_costs(columns: np.ndarray, prices: Prices) -> np.ndarray:
    duals = np.zeros(64)
    duals[: len(prices.duals) - 1] = prices.duals[1:]
    reduced = np.empty(len(columns))
    _reduce(columns, prices, duals.reshape(8, 8) @ _BITS_OF_BYTES, np.empty(_BLOCK, np.uint64), reduced)
    return reduced


@hot_kernel
def _reduce(columns: np.ndarray, prices: Prices, by_byte: np.ndarray, masks: np.ndarray, reduced: np.ndarray) -> None:
    """Fill `reduced`. `by_byte` (8, 256) sums the duals in each byte of a mask, and `masks` is scratch for a block."""
    for first in range(0, len(columns), len(masks)):
        block = reduced[first : first + len(masks)]
        for index in range(len(block)):
            column = columns[first + index]
            total = prices.cost_weight * column.cost + prices.value_weight * column.value
            total -= prices.duals[0] + prices.kind_duals[column.kind]
            for byte in range(8):
                total -= by_byte[byte, column.mask >> np.uint64(8 * byte) & np.uint64(255)]
            block[index] = total
            masks[index] = column.mask
        for number in range(len(prices.cuts)):
            cut = prices.cuts[number].mask
            dual = prices.cut_duals[number]
            drop_one = np.uint64(prices.cuts[number].limit == 0)  # a subset-row cut needs two customers
            for index in range(len(block)):
                shared = masks[index] & cut
                block[index] -= dual if shared & (shared - drop_one) else 0.0
