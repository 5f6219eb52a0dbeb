"""Subset-row cuts for route models: of three customers, at most one chosen route can serve two or more."""

import numpy as np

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


def _triples(masks: np.ndarray, weights: np.ndarray, n: int) -> tuple[np.ndarray, np.ndarray]:
    """The violated triples i > j > k of bits (m, 3), and by how much (m,). After Jepsen et al. (2008)."""
    used = weights < 1 - 1e-9  # the customers of a whole route are in no violated triple
    serves = (masks[used] >> np.arange(n, dtype=np.uint64)[:, None] & np.uint64(1)).astype(float)
    weighted = serves * weights[used]
    together = weighted @ serves.T
    excess = together[:, :, None] + together[:, None, :] + together - 1
    triples = np.argwhere(excess > LEAST_VIOLATION)
    triples = triples[(triples[:, 0] > triples[:, 1]) & (triples[:, 1] > triples[:, 2])]
    i, j, k = triples.T
    # A route with all three was counted three times, and counts once.
    over = excess[i, j, k] - 2 * (weighted[i] * serves[j] * serves[k]).sum(axis=1)
    return triples[over > LEAST_VIOLATION], over[over > LEAST_VIOLATION]
