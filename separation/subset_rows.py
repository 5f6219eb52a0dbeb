"""Subset-row cuts for route models: of three customers, at most one chosen route can serve two or more."""

import numpy as np

from tidyroute.problem.jit import kernel

LEAST_VIOLATION = 0.05


def violated_triples(masks: np.ndarray, weights: np.ndarray, n: int, most: int, per_customer: int) -> list[int]:
    """The worst triples as bit masks, for routes given as bit masks and their weights in a relaxation."""
    triples, excess = _triples(masks, weights, n)
    uses = np.zeros(n, int)
    chosen: list[int] = []
    for triple in triples[np.argsort(-excess, kind="stable")[: 30 * most]]:
        if uses[triple].max() < per_customer and len(chosen) < most:
            uses[triple] += 1
            chosen.append(sum(1 << int(bit) for bit in triple))
    return chosen


@kernel
def _triples(masks: np.ndarray, weights: np.ndarray, n: int) -> tuple[np.ndarray, np.ndarray]:
    serves, together = np.zeros((n, len(masks))), np.zeros((n, n))
    for i in range(n):
        for route in range(len(masks)):
            serves[i, route] = masks[route] >> np.uint64(i) & np.uint64(1)
            for j in range(i + 1):
                together[i, j] += weights[route] * serves[i, route] * serves[j, route]
    triples, excess, count = np.zeros((n**3 // 6 + 1, 3), np.int64), np.zeros(n**3 // 6 + 1), 0
    for i in range(n):
        for j in range(i):
            for k in range(j):
                over = together[i, j] + together[i, k] + together[j, k] - 1
                for route in range(len(masks) if over > LEAST_VIOLATION else 0):
                    over -= 2 * weights[route] * serves[i, route] * serves[j, route] * serves[k, route]
                if over > LEAST_VIOLATION:
                    triples[count, 0], triples[count, 1], triples[count, 2], excess[count] = i, j, k, over
                    count += 1
    return triples[:count], excess[:count]
