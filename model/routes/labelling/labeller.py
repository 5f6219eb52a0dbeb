"""The labelling for one kind of vehicle: completion bounds, then halves, then whole routes."""

import math

import numpy as np

from tidyroute.model.routes import settings
from tidyroute.model.routes.columns import Prices
from tidyroute.model.routes.labelling.halves import ALL, NO_ROOM, grow_halves
from tidyroute.model.routes.labelling.joining import join_halves
from tidyroute.model.routes.labelling.labels import MOST_CUTS, Network, Side, new_side, stop_type
from tidyroute.model.routes.labelling.lookup import new_slots
from tidyroute.model.routes.labelling.ng_paths import grow_ng_paths
from tidyroute.model.routes.masks import masks_of, membership
from tidyroute.model.routes.sets import Sets
from tidyroute.problem.instance import is_symmetric


class Labeller:
    """For routes whose only limit is one load, and criteria that no pair lowers."""

    def __init__(self, sets: Sets, costs: np.ndarray, halt: np.ndarray, memory: int) -> None:
        self._sets, self._halt, self._n = sets, halt, len(costs) - 1
        self._directions = [costs.T] if is_symmetric(costs) else [costs.T, costs]
        self._longest = min(sets.largest_size, int(np.searchsorted(sets.lightest, sets.capacity, "right")) - 1)
        self._stops = stops = np.zeros(self._n + 1, stop_type(self._n))
        stops["demand"] = sets.demands
        stops["level"], self._bottom, self._top = _levels(sets, self._longest)
        both_ways = (costs + costs.T)[1:, 1:] + np.diag(np.full(self._n, math.inf))
        stops["near"][1:] = masks_of(
            list(1 + np.argsort(both_ways)[:, : min(settings.NG_NEIGHBOURS, self._n - 1)]), self._n
        )
        label_bytes = new_side(costs, 0, 0).labels.itemsize
        self._most_labels = max(settings.FEWEST_LABELS, memory // label_bytes // len(self._directions))

    def price(
        self, prices: Prices, weights: np.ndarray, epsilon: float, threshold: float, width: int, found: np.ndarray
    ) -> tuple[int, bool] | None:
        """As `walk`, or None if the labels outgrow their memory.

        With a `width` above 0, only that many halves of a bucket are kept and only the best few routes are sought.
        Their costs may then not be the least.
        """
        network, earned = self._network(prices, weights, epsilon)
        threshold += earned
        rests = self._sides(min(self._most_labels, settings.MOST_NG_LABELS))
        if not grow_ng_paths(network, rests[0], rests[-1], len(rests), threshold):
            return None
        halves, slots = self._sides(self._most_labels), new_slots(max(self._most_labels, len(found)))
        outcomes = []
        for side, other in zip(halves, reversed(rests)):
            outcomes.append(grow_halves(network, side, other, threshold, width or self._most_labels, slots))
            if outcomes[-1] == NO_ROOM:
                return None
        reversible, scratch = len(halves) == 1, np.zeros((2, self._n + 1))
        count, whole = join_halves(
            network, halves[0], halves[-1], reversible, threshold, width > 0, found, slots, scratch
        )
        return count, whole and all(outcome == ALL for outcome in outcomes)

    def _sides(self, most_labels: int) -> list[Side]:
        return [new_side(costs, self._top, most_labels) for costs in self._directions]

    def _network(self, prices: Prices, weights: np.ndarray, epsilon: float) -> tuple[Network, float]:
        """Also what every route is taken to earn: the fleet's dual, and those of the cuts that find no bit."""
        sets, stops, n = self._sets, self._stops, self._n
        followed, others = np.split(np.argsort(-prices.cut_duals), [MOST_CUTS])
        cut_duals, in_cuts = prices.cut_duals[followed], membership(prices.cuts["mask"][followed], n).T
        stops["dual"][1:], stops["bonus"][1:] = prices.duals[1:], in_cuts @ cut_duals
        stops["cuts"][1:] = in_cuts @ (np.uint64(1) << np.arange(len(followed), dtype=np.uint64))
        if sets.by_maximum:
            stops["far"][1:] = masks_of([1 + np.flatnonzero(row > epsilon) for row in weights[1:, 1:]], n)
        network = Network(
            stops=stops,
            cut_duals=cut_duals,
            further_cuts=prices.cuts[others],
            further_duals=prices.cut_duals[others],
            cost_weight=prices.cost_weight,
            value_weight=prices.value_weight,
            weights=weights,
            epsilon=float(epsilon),
            by_maximum=sets.by_maximum,
            by_size=sets.by_size,
            least_divisor=1 if sets.monotone else max(1, self._longest),
            capacity=sets.capacity,
            least_load=sets.least_load,
            top=self._top,
            bottom=self._bottom,
            halt=self._halt,
        )
        return network, float(prices.duals[0] + prices.cut_duals[others].sum())


def _levels(sets: Sets, longest: int) -> tuple[np.ndarray, int, int]:
    """Each customer's level, and the least and the most that those of a route can sum to."""
    common = max(1, int(np.gcd.reduce(sets.demands)))
    unit = common * max(1, -(-(sets.capacity // common) // settings.MOST_LEVELS))
    levels, lost = np.divmod(sets.demands[1:], unit)
    bottom = -(-(sets.least_load - int(np.sort(lost)[::-1][:longest].sum())) // unit)
    raised = min(longest, int((levels == 0).sum()))
    return np.append(0, np.maximum(levels, 1)), max(0, bottom), sets.capacity // unit + raised
