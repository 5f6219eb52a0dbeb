"""What one ε step leaves for the next. It is all from the roots of steps, so it holds for every plan."""

from typing import NamedTuple

import numpy as np

from tidyroute.model.routes import settings
from tidyroute.model.routes.columns import distinct
from tidyroute.model.routes.cuts import no_cuts
from tidyroute.model.routes.generation import Priced
from tidyroute.model.routes.tree import Start


class Listing(NamedTuple):
    """`pool` has the routes of every plan with a value ≤ `epsilon` and cost + `rate` · (value − `epsilon`) ≤ `cost`."""

    pool: np.ndarray
    cost: float
    epsilon: float
    rate: float

    def covers(self, epsilon: float, cost: float) -> bool:
        """Whether it has the routes of every plan within both."""
        saved = self.rate * (self.epsilon - epsilon) if self.rate else 0.0
        return epsilon <= self.epsilon and cost <= self.cost + saved


class Carried:
    def __init__(self, columns: np.ndarray, n: int) -> None:
        self.pricing_start, self.tree_start = Start(columns, no_cuts(n)), Start(columns[:0], no_cuts(n))
        self.listing: Listing | None = None

    def keep(self, priced: Priced, columns: np.ndarray) -> None:
        """Subset-row cuts slow the pricers, so only the tree starts with them."""
        older, cuts = self.pricing_start.columns[: settings.OLDER_REMEMBERED], priced.prices.cuts
        columns = distinct(columns[: settings.MOST_REMEMBERED], priced.relaxation.columns, older)
        self.pricing_start = Start(columns, cuts[cuts["covers"] > 0])
