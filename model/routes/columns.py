"""Routes as columns, and the prices that give each a reduced cost. Customer i is bit i − 1 of a mask."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tidyroute.problem.jit import kernel

COLUMN = np.dtype([("mask", "u8"), ("cost", "f8"), ("value", "f8")])
# A capacity cut counts the routes that touch `mask`, at least `limit`. A subset-row cut has the limit 0 here, and
# counts the routes with two customers or more in `mask`, at most one.
CUT = np.dtype([("mask", "u8"), ("limit", "i8")])


class Prices(NamedTuple):
    """reduced cost = cost_weight · cost + value_weight · value − duals of the fleet, customers and cuts."""

    cost_weight: float
    value_weight: float
    duals: np.ndarray  # [0] the fleet's, [i] customer i's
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
    return joined[np.unique(joined["mask"], return_index=True)[1]]


@kernel
def reduced_costs(columns: np.ndarray, prices: Prices) -> np.ndarray:
    by_byte = np.zeros((8, 256))
    for bit in range(len(prices.duals) - 1):
        for byte in range(256):
            by_byte[bit // 8, byte] += prices.duals[bit + 1] * (byte >> bit % 8 & 1)
    reduced, masks = np.empty(len(columns)), np.empty(512, np.uint64)
    for first in range(0, len(columns), len(masks)):  # in blocks, so that the loop for each cut is vectorised
        block = reduced[first : first + len(masks)]
        for index in range(len(block)):
            column = columns[first + index]
            total = prices.cost_weight * column.cost + prices.value_weight * column.value - prices.duals[0]
            for byte in range(8):
                total -= by_byte[byte, column.mask >> np.uint64(8 * byte) & np.uint64(255)]
            block[index], masks[index] = total, column.mask
        for number in range(len(prices.cuts)):
            cut, dual = prices.cuts[number].mask, prices.cut_duals[number]
            drop_one = np.uint64(prices.cuts[number].limit == 0)
            for index in range(len(block)):
                shared = masks[index] & cut
                block[index] -= dual if shared & (shared - drop_one) else 0.0
    return reduced
