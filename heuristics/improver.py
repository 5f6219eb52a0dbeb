"""Runs episodes: turns an aim and a tour into a kernel call, and what it found into members."""

import math
from dataclasses import dataclass

import numpy as np

from tidyroute.heuristics.aims import Aim
from tidyroute.heuristics.anneal import Episode, anneal, complete
from tidyroute.heuristics.data import DMIN, MSSC, Data
from tidyroute.heuristics.finds import new_finds
from tidyroute.heuristics.ruin import new_scratch
from tidyroute.heuristics.state import State, load_tour, new_state, store_tour
from tidyroute.heuristics.tours import Member, measured, routes_of, tour_of

ALWAYS_TRACKED_UP_TO = 60


@dataclass(frozen=True)
class Task:
    tour: np.ndarray
    aim: Aim
    iterations: int
    hot: float  # first and last temperature, as shares of the instance's scale
    cold: float
    penalty: float
    stream: np.ndarray
    exchange_rate: float = 1.0


@dataclass(frozen=True)
class Outcome:
    best: np.ndarray
    last: np.ndarray
    penalty: float
    found: list[Member]


class Improver:
    """Holds nothing that an episode changes, so threads can share one."""

    def __init__(self, data: Data, first_tour: np.ndarray, halt: np.ndarray) -> None:
        self.data, self._halt = data, halt
        state = new_state(data.n, int((first_tour == 0).sum()))
        load_tour(data, state, first_tour, False, math.inf)
        arcs, customers = state.nodes["arc"], state.nodes[1 : data.n + 1]
        between = customers["arc"][customers["succ"] <= data.n]
        mean_arc = float(arcs.mean()) or 1.0
        # Long trips to the depot say little about the differences that moves make, and short arcs in tight
        # clusters too little, so temperatures are measured against a mean of both.
        self.scale = math.sqrt(mean_arc * max(float(between.mean()) if len(between) else 0, mean_arc / 20))
        self.base_penalty = 3 * mean_arc / max(1.0, float(data.demand[1:].mean()))

    def completed(self, tour: np.ndarray, vehicles: int, stream: np.ndarray) -> np.ndarray:
        """The tour with exactly `vehicles` routes: its lightest routes are dissolved if it has more."""
        routes = sorted(routes_of(tour), key=lambda route: -self.data.demand[route].sum())[:vehicles]
        state = new_state(self.data.n, vehicles)
        load_tour(self.data, state, tour_of(routes), False, math.inf)
        complete(self.data, state, new_scratch(self.data.n, vehicles, stream), 0.0, self.base_penalty, False)
        return self._tour(state, self.data.n)

    def improve(self, task: Task, known: np.ndarray) -> Outcome:
        """Complete an offspring and anneal it. `found` holds its best plan first, then those new to `known`."""
        return self._run(task, known, whole=True, free_fleet=False)

    def cheapen_part(self, task: Task, free_fleet: bool) -> Outcome:
        """Anneal some routes of a plan for cost alone, as if there were no other customers."""
        return self._run(task, np.empty((0, 2)), whole=False, free_fleet=free_fleet)

    def _run(self, task: Task, known: np.ndarray, *, whole: bool, free_fleet: bool) -> Outcome:
        data, aim, vehicles = self.data, task.aim, int((task.tour == 0).sum())
        state, scratch = new_state(data.n, vehicles), new_scratch(data.n, vehicles, task.stream)
        cheap_to_track = data.kind == MSSC or data.n <= ALWAYS_TRACKED_UP_TO
        load_tour(data, state, task.tour, whole and (cheap_to_track or not aim.cost_only), aim.bound)
        episode = self._episode(task, free_fleet)
        if whole:
            complete(data, state, scratch, aim.weight + episode.pressure, task.penalty, False)
        stops = (np.arange(1, data.n + 1) if whole else task.tour[task.tour > 0]).astype(np.uint32)
        finds = new_finds(known, len(stops) + vehicles)
        penalty = anneal(data, state, scratch, finds, episode, stops, self._halt)
        last = self._tour(state, len(stops))
        tours = [finds.best, *finds.tours[np.isfinite(finds.points[:, 0])]] if whole else []
        return Outcome(finds.best, last, penalty, [measured(data, state, tour) for tour in tours])

    def _episode(self, task: Task, free_fleet: bool) -> Episode:
        aim = task.aim
        bound, pressure, rate = aim.bound, 2 * aim.slope, task.exchange_rate
        if self.data.kind == DMIN:  # the tracked value counts the pairs that are too wide
            bound, pressure, rate = 0.0, 0.0 if aim.cost_only else self.scale, 2 * self.scale
        pressure *= aim.insistence
        numbers = task.hot * self.scale, task.cold * self.scale, aim.weight, bound, pressure, task.penalty
        hot, cold, weight, bound, pressure, penalty = map(float, numbers)
        iterations = max(1, int(task.iterations))
        return Episode(iterations, hot, cold, weight, bound, pressure, penalty, self.base_penalty, rate, free_fleet)

    def _tour(self, state: State, stops: int) -> np.ndarray:
        tour = np.zeros(stops + len(state.routes), np.int32)
        store_tour(self.data, state, tour)
        return tour
