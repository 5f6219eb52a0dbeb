"""Subset-row cuts for route models: of three customers, at most one chosen route can serve two or more."""

import numpy as np

LEAST_VIOLATION = 0.05


def violated_triples(serves: np.ndarray, weights: np.ndarray, most: int, per_customer: int) -> list[list[int]]:
    """The worst triples of customers. `serves[r, i − 1]` says whether route r of a relaxation has customer i."""
    triples, excess = _triples(serves, weights)
    uses = np.zeros(serves.shape[1], int)
    chosen: list[list[int]] = []
    for triple in triples[np.argsort(-excess, kind="stable")[: 30 * most]]:
        if uses[triple].max() < per_customer and len(chosen) < most:
            uses[triple] += 1
            chosen.append(sorted((triple + 1).tolist()))
    return chosen


def _triples(routes: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The violated triples i > j > k, numbered from 0 (m, 3), and by how much (m,). After Jepsen et al. (2008)."""
    used = weights < 1 - 1e-9  # the customers of a whole route are in no violated triple
    serves = routes[used].T.astype(float)
    weighted = serves * weights[used]
    together = weighted @ serves.T
    excess = together[:, :, None] + together[:, None, :] + together - 1
    triples = np.argwhere(excess > LEAST_VIOLATION)
    triples = triples[(triples[:, 0] > triples[:, 1]) & (triples[:, 1] > triples[:, 2])]
    i, j, k = triples.T
    # A route with all three was counted three times, and counts once.
    over = excess[i, j, k] - 2 * (weighted[i] * serves[j] * serves[k]).sum(axis=1)
    return triples[over > LEAST_VIOLATION], over[over > LEAST_VIOLATION]
