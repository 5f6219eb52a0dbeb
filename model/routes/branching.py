"""How a node of the tree is split. Each rule only takes columns away, and every plan stays whole in one child."""

from collections.abc import Callable

import numpy as np

from tidyroute.model.routes import settings
from tidyroute.model.routes.masks import masks_of, membership, shared_counts

Branch = Callable[[np.ndarray], np.ndarray]  # which of some columns a child keeps


def branches(used: np.ndarray, weights: np.ndarray, pool: np.ndarray, n: int) -> list[Branch]:
    """For a relaxation that drives the columns `used` with these weights. The last is searched first."""
    return _on_a_pair(used, weights, n) or _on_a_route(used[np.argsort(-weights)], pool)


def _on_a_pair(used: np.ndarray, weights: np.ndarray, n: int) -> list[Branch]:
    """Ryan and Foster's rule: two customers whose sharing a route is most in doubt are apart, or together."""
    serves = membership(used["mask"], n).astype(float)
    together = np.triu(serves.T * weights @ serves, 1)
    doubt = np.minimum(together, 1 - together)
    # Among equally doubtful pairs, those that differ most in their company split the relaxation best.
    company = together + together.T + np.eye(n)
    unlike = np.abs(company[:, None] - company).sum(axis=2)
    i, j = np.unravel_index((doubt * (1 + unlike)).argmax(), doubt.shape)
    if doubt[i, j] <= settings.LEAST_DOUBT:
        return []
    pair = masks_of([[int(i) + 1, int(j) + 1]], n)
    return [
        lambda columns: shared_counts(columns["mask"], pair)[:, 0] != 2,
        lambda columns: shared_counts(columns["mask"], pair)[:, 0] != 1,
    ]


def _on_a_route(used: np.ndarray, pool: np.ndarray) -> list[Branch]:
    """A route is left out, or driven. This leads off a plan that misses ε by a hair, where no pair is in doubt."""
    route = next((each for each in used if _is(each, pool).any() and _meets(each, pool).sum() > 1), None)
    if route is None:
        return []
    return [lambda columns: ~_is(route, columns), lambda columns: _is(route, columns) | ~_meets(route, columns)]


def _is(route: np.void, columns: np.ndarray) -> np.ndarray:
    return (columns["mask"] == route["mask"]).all(axis=1) & (columns["kind"] == route["kind"])


def _meets(route: np.void, columns: np.ndarray) -> np.ndarray:
    return shared_counts(columns["mask"], route["mask"][None])[:, 0] > 0
