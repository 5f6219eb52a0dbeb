"""The opening of `nsga2`: one long anneal for cost alone. With a free fleet it also settles K."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from tidyroute.heuristics import settings
from tidyroute.heuristics.kernels.random import new_stream
from tidyroute.heuristics.kernels.state import load_tour, new_state
from tidyroute.heuristics.nsga2.aims import Aim
from tidyroute.heuristics.nsga2.improver import Improver, Task
from tidyroute.heuristics.settings import COLD, HOT
from tidyroute.heuristics.tours import routes_of, tour_of
from tidyroute.problem.budget import Budget


@dataclass
class Opening:
    improver: Improver
    generator: np.random.Generator
    budget: Budget
    workers: int
    spread: Callable[..., Iterable]  # `map`, over the workers
    penalty: float

    def run(self, tour: np.ndarray, free_fleet: bool, iterations: float, seconds: float) -> np.ndarray:
        """The cheapest tour found. Cooling follows the iterations or the clock, whichever runs out first."""
        n, began = self.improver.data.n, self.budget.elapsed
        best, best_standing, done = tour, self._standing(tour), 0
        while not self.budget.spent:
            progress = max(done / iterations, (self.budget.elapsed - began) / max(seconds, 1e-9))
            if progress >= 1:
                break
            # Few iterations per stop cannot recover from a hot start.
            expected = done / progress if done else min(iterations, settings.ITERATIONS_PER_SECOND * seconds)
            hot = min(HOT, max(2 * COLD, HOT * math.sqrt(expected / n / settings.FULL_HEAT_FROM)))
            temperature = hot * (COLD / hot) ** progress
            parts = self._parts(tour, free_fleet)
            longest = settings.LONGEST_ROUND + settings.ROUND_PER_STOP * n
            length = max(settings.SHORTEST_ROUND, min(int(expected / settings.OPENING_ROUNDS), longest) // len(parts))
            tasks = [
                Task(part, Aim(), length, temperature, temperature, self.penalty, new_stream(self.generator))
                for part in parts
            ]
            outcomes = list(self.spread(lambda task: self.improver.cheapen_part(task, free_fleet), tasks))
            done += length * len(parts)
            self.penalty = max(outcome.penalty for outcome in outcomes)
            tour = np.concatenate([outcome.last for outcome in outcomes])
            candidate = np.concatenate([outcome.best for outcome in outcomes])
            if (standing := self._standing(candidate)) < best_standing:
                best, best_standing = candidate, standing
            self.budget.report("searching for the cheapest plan")
        return tour_of(route for route in routes_of(best) if len(route))

    def _standing(self, tour: np.ndarray) -> tuple[float, float]:
        state = new_state(self.improver.data.n, int((tour == 0).sum()))
        load_tour(self.improver.data, state, tour, False, math.inf, False)
        return float(state.totals[0]["excess"]), float(state.totals[0]["cost"])

    def _parts(self, tour: np.ndarray, free_fleet: bool) -> list[np.ndarray]:
        """One sector of routes per worker, cut at a new angle each time."""
        data = self.improver.data
        routes = [route for route in routes_of(tour) if len(route)]
        most = min(data.n // settings.FEWEST_STOPS_PER_PART, len(routes) // settings.FEWEST_ROUTES_PER_PART)
        count = max(1, min(self.workers, most))
        groups = [routes]
        if count > 1:
            offsets = np.array([data.xy[route].mean(axis=0) for route in routes]) - data.xy[0]
            angles = np.arctan2(offsets[:, 1], offsets[:, 0]) + self.generator.normal(
                0, settings.SECTOR_BLUR, len(routes)
            )
            order = np.roll(np.argsort(angles), self.generator.integers(len(routes)))
            groups = [[routes[index] for index in sector] for sector in np.array_split(order, count)]
        spare = [np.empty(0, np.int32)] * (settings.SPARE_ROUTES if free_fleet else 0)
        return [tour_of(group + spare) for group in groups]
