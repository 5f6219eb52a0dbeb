"""`nsga2`: NSGA-II with an archive, whose offspring are improved by episodes that trade cost for compactness."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from tidyroute.heuristics.aims import Aim, choose_aim, exchange_rate
from tidyroute.heuristics.archive import Archive
from tidyroute.heuristics.crossover import exchange_routes
from tidyroute.heuristics.data import DMIN, kernel_data
from tidyroute.heuristics.improver import Improver, Outcome, Task
from tidyroute.heuristics.opening import COLD, Opening
from tidyroute.heuristics.random import new_stream
from tidyroute.heuristics.reserve import Reserve
from tidyroute.heuristics.savings import savings_tour
from tidyroute.heuristics.selection import survivors
from tidyroute.heuristics.settings import SearchResult, SearchSettings, tiny_instance
from tidyroute.heuristics.state import new_state
from tidyroute.heuristics.tours import Member, measured, routes_of, tour_of
from tidyroute.problem.budget import Budget
from tidyroute.problem.instance import Instance
from tidyroute.problem.jit import compile_once

POPULATION = 16
OPENING_SHARE = 0.7
HOTTEST_EPISODE = 2.5
RESERVE_SHARE = 0.7  # of the parents; less on large instances, whose episodes are too short to catch up


def nsga2(
    instance: Instance, criterion: str, vehicles: int | None, settings: SearchSettings, budget: Budget
) -> SearchResult:
    """Search for the front. With `vehicles` None, K is that of the cheapest plan that the opening finds."""
    with ThreadPoolExecutor(settings.workers) as threads:
        search = _Search(instance, criterion, vehicles, settings, budget, threads.map if settings.workers > 1 else map)
        search.open()
        search.climb_ladder()
        generations = 0
        while generations != settings.generations and not budget.spent:
            generations += 1
            search.breed(generations)
    plans = [[route.tolist() for route in routes_of(member.tour)] for member in search.archive.in_range()]
    return SearchResult(list(plans), search.vehicles, generations)


def free_fleet_size(instance: Instance, settings: SearchSettings, budget: Budget) -> int:
    """The number of routes in the cheapest plan that the opening alone finds."""
    search = _Search(instance, "mssc", None, settings, budget, map)
    search.open()
    return search.vehicles


@cache
def compile_nsga2() -> None:
    settings = SearchSettings(generations=1)
    compile_once(__name__, "the search", lambda: nsga2(tiny_instance(), "mssc", 2, settings, Budget()))


class _Search:
    def __init__(
        self,
        instance: Instance,
        criterion: str,
        vehicles: int | None,
        settings: SearchSettings,
        budget: Budget,
        spread: Callable[..., Iterable],
    ) -> None:
        self.data, self.n = kernel_data(instance, criterion), instance.n
        self.settings, self.budget, self.spread = settings, budget, spread
        self.generator = np.random.default_rng(settings.seed)
        self.vehicles = vehicles or 0
        self.first_tour = savings_tour(self.data, self.vehicles)
        self.improver = Improver(self.data, self.first_tour, budget.halt)
        self.penalty = self.improver.base_penalty
        self.archive = Archive(self.n, settings.max_extra_cost)
        self.population: list[Member] = []
        self.reserve = Reserve(self.n)

    def open(self) -> None:
        """Find a cheap plan, and K with it. Small instances do better to leave the effort to the generations."""
        settings, free_fleet = self.settings, self.vehicles == 0
        tour = self.first_tour
        if not free_fleet:
            tour = self.improver.completed(tour, self.vehicles, new_stream(self.generator))
        iterations, seconds = 500 + self.n**3 * (2 if free_fleet else 0.1), OPENING_SHARE * self.budget.remaining
        if settings.generations is not None:
            iterations, seconds = min(iterations, 1000 * self.n * (1 + settings.generations)), math.inf
        opening = Opening(self.improver, self.generator, self.budget, settings.workers, self.spread, self.penalty)
        tour = opening.run(tour, free_fleet, iterations, seconds)
        self.penalty, self.vehicles = opening.penalty, int((tour == 0).sum())
        for start in (tour, *map(tour_of, settings.starts)):
            self._admit(measured(self.data, new_state(self.n, self.vehicles), start))

    def climb_ladder(self) -> None:
        """Seed the population along the whole front: each rung weighs the criterion more than the one before."""
        cheapest = parent = self.population[0]
        first, last = (0.002, 0.5) if self.settings.max_extra_cost is not None else (0.02, 10.0)
        rungs = np.geomspace(first, last, 8) * exchange_rate(cheapest)
        for weights in rungs.reshape(-1, 2):  # in pairs whatever the workers, so that they do not change the result
            if self.budget.spent or parent.value <= 0 or parent.cost > self.archive.ceiling():
                break
            aims = [
                Aim(bound=parent.value * 0.95 ** (1 + step)) if self.data.kind == DMIN else Aim(weight=weight)
                for step, weight in enumerate(weights)
            ]
            parent = self._improve([self._task(parent, parent.tour, aim, 15) for aim in aims])[-1]

    def breed(self, generation: int) -> None:
        """One generation. Its tasks are drawn first and merged in order, so threads do not change the result."""
        in_range = [member for member in self.population if member.cost <= self.archive.ceiling()]
        self.population = survivors(self.archive.in_range() + in_range, POPULATION)
        # Episodes start short, so that a rough front comes early, and lengthen as it settles.
        effort = 12 * math.sqrt(generation) * min(1.0, max(0.3, (100 / self.n) ** 0.5))
        tasks = []
        for _ in range(POPULATION):
            aim, parent = choose_aim(
                self.archive, self._tournament(self.population), self.data.kind == DMIN, self.generator
            )
            mate, shortlist = self._tournament(self.population), self.reserve.shortlist(aim)
            if shortlist and self.generator.random() < RESERVE_SHARE * min(1, 150 / self.n):
                parent, mate = self._tournament(shortlist), self._tournament(shortlist)
            tour = parent.tour
            if self.generator.random() < min(0.9, 90 / self.n):
                tour = exchange_routes(self.data, tour, mate.tour, self.generator)
            tasks.append(self._task(parent, tour, aim, effort * (2 if aim.cost_only else 1)))
        self._improve(sorted(tasks, key=lambda task: -task.iterations))

    def _tournament(self, ranked: list[Member]) -> Member:
        return ranked[self.generator.integers(len(ranked), size=2).min()]

    def _task(self, parent: Member, tour: np.ndarray, aim: Aim, iterations_per_stop: float) -> Task:
        # On a large instance an episode has few iterations per stop, and could not undo the harm of a hot start.
        hot = HOTTEST_EPISODE * min(1.0, 100 / self.n) ** 1.5 * 10 ** self.generator.uniform(-1, 0)
        cold = min(hot, 3 * COLD * min(1.0, 100 / self.n) ** 0.5)
        iterations, stream = int(iterations_per_stop * max(self.n, 10)), new_stream(self.generator)
        return Task(tour, aim, iterations, hot, cold, self.penalty, stream, exchange_rate(parent))

    def _improve(self, tasks: list[Task]) -> list[Member]:
        known, offspring, penalties = self.archive.points(), [], []

        def run(task: Task) -> Outcome | None:
            return None if self.budget.spent else self.improver.improve(task, known)

        for outcome in filter(None, self.spread(run, tasks)):
            offspring.append(outcome.found[0])
            penalties.append(outcome.penalty)
            self._admit(outcome.found[0])
            for member in outcome.found[1:]:
                self.archive.add(member)
            self.budget.report("searching", [(member.cost, member.value) for member in self.archive.in_range()])
        if penalties:
            self.penalty = float(np.median(penalties))
        return offspring or self.population[:1]

    def _admit(self, member: Member) -> None:
        self.population.append(member)
        self.reserve.add(member)
        self.archive.add(member)
