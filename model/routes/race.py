"""Which of two exact pricers to ask. Labels are ahead while cost alone counts, and the walk once the criterion does.

Where they change places depends on the instance, so it is found by the clock. Either gives the same proof.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from tidyroute.model.routes import settings
from tidyroute.problem.budget import Budget

Priced = tuple[int, bool]  # how many columns were found, and whether those are all


@dataclass
class _Runner:
    seconds: float = 0.0  # that its last call took, or after which it was stopped
    finished: bool = True

    @property
    def expected(self) -> float:
        return self.seconds if self.finished else settings.STOPPED_FACTOR * self.seconds


class Race:
    """The one that is expected to be sooner runs, for a while. The other's record fades, so that it is tried again."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._labels, self._walk = budget, _Runner(), _Runner(settings.LEAST_TRY)

    def run(self, by_labels: Callable[[], Priced | None], by_walk: Callable[[], Priced]) -> Priced:
        """`by_labels` gives None if it has no room."""
        has_room, leader = True, self._walk if self._walk.finished and not self._labels.finished else self._labels
        while not self._budget.spent:
            is_labels = has_room and self._labels.expected <= self._walk.expected
            runner, other = (self._labels, self._walk) if is_labels else (self._walk, self._labels)
            allowed = max(settings.LEAST_TRY, other.seconds, settings.PATIENCE * runner.seconds * (runner is leader))
            began = self._budget.elapsed
            with self._budget.at_most(allowed if has_room else math.inf):
                priced, stopped = by_labels() if is_labels else by_walk(), self._budget.spent
            runner.seconds, runner.finished = self._budget.elapsed - began, priced is not None and not stopped
            if priced is not None and runner.finished:
                other.seconds, other.finished = other.seconds * settings.FADING, False
                return priced
            has_room &= stopped
        return 0, False
