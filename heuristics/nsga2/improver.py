"""Runs episodes: turns an aim and a tour into a kernel call, and what it found into members."""

import math
from dataclasses import dataclass

import numpy as np

from tidyroute.heuristics import settings
from tidyroute.heuristics.kernels.anneal import Episode, anneal
from tidyroute.heuristics.kernels.data import Data
from tidyroute.heuristics.kernels.finds import new_finds
from tidyroute.heuristics.kernels.ruin import new_scratch
from tidyroute.heuristics.kernels.state import State, load_tour, new_state, store_tour
from tidyroute.heuristics.nsga2.aims import Aim
from tidyroute.heuristics.tours import Member, measured, routes_of, tour_of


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
        load_tour(data, state, first_tour, False, math.inf, False)
        arcs, customers = state.nodes["arc"], state.nodes[1 : data.n + 1]
        between = customers["arc"][customers["succ"] <= data.n]
        mean_arc = float(arcs.mean()) or 1.0
        # Long trips to the depot say little about the differences that moves make, and short arcs in tight
        # clusters too little, so temperatures are measured against a mean of both.
        self.scale = math.sqrt(
            mean_arc * max(float(between.mean()) if len(between) else 0, mean_arc / settings.SHORTEST_SCALE)
        )
        self.base_penalty = settings.FIRST_PENALTY * mean_arc / max(1.0, float(data.rules.demand[1:].mean()))

    def completed(self, tour: np.ndarray, vehicles: int, stream: np.ndarray) -> np.ndarray:
        """The tour with exactly `vehicles` routes: its lightest routes are dissolved if it has more."""
        routes = sorted(routes_of(tour), key=lambda route: -self.data.rules.demand[route].sum())[:vehicles]
        task = Task(tour_of(routes + [[]] * (vehicles - len(routes))), Aim(), 0, 1.0, 1.0, self.base_penalty, stream)
        return self._run(task, np.empty((0, 2)), whole=True, free_fleet=False).last

    def improve(self, task: Task, known: np.ndarray) -> Outcome:
        """Complete an offspring and anneal it. `found` holds its best plan first, then those new to `known`."""
        return self._run(task, known, whole=True, free_fleet=False)

    def cheapen_part(self, task: Task, free_fleet: bool) -> Outcome:
        """Anneal some routes of a plan for cost alone, as if there were no other customers."""
        return self._run(task, np.empty((0, 2)), whole=False, free_fleet=free_fleet)

    def _run(self, task: Task, known: np.ndarray, *, whole: bool, free_fleet: bool) -> Outcome:
        data, aim, vehicles = self.data, task.aim, int((task.tour == 0).sum())
        state, scratch = new_state(data.n, vehicles), new_scratch(data.n, vehicles, task.stream)
        cheap_to_track = data.tracker.constant_time or data.n <= settings.ALWAYS_TRACKED_UP_TO
        load_tour(data, state, task.tour, whole and (cheap_to_track or not aim.cost_only), aim.bound, False)
        episode = self._episode(task, free_fleet, whole)
        stops = (np.arange(1, data.n + 1) if whole else task.tour[task.tour > 0]).astype(np.uint32)
        finds = new_finds(known, len(stops) + vehicles)
        penalty = anneal(data, state, scratch, finds, episode, stops, self._halt)
        last = self._tour(state, len(stops))
        tours = [finds.best, *finds.tours[np.isfinite(finds.points[:, 0])]] if whole else []
        return Outcome(finds.best, last, penalty, [measured(data, state, tour) for tour in tours])

    def _episode(self, task: Task, free_fleet: bool, whole: bool) -> Episode:
        aim = task.aim
        bound, pressure, rate = aim.bound, settings.FIRST_PRESSURE * aim.slope, task.exchange_rate
        if self.data.tracker.by_limit:  # the tracked value counts the pairs that are too wide
            bound, pressure, rate = 0.0, 0.0 if aim.cost_only else self.scale, settings.BREACH_RATE * self.scale
        return Episode(
            iterations=int(task.iterations),
            hot=float(task.hot * self.scale),
            cold=float(task.cold * self.scale),
            weight=float(aim.weight),
            bound=float(bound),
            pressure=float(pressure * aim.insistence),
            penalty=float(task.penalty),
            base_penalty=self.base_penalty,
            exchange_rate=float(rate),
            free_fleet=free_fleet,
            whole=whole,
        )

    def _tour(self, state: State, stops: int) -> np.ndarray:
        tour = np.zeros(stops + len(state.routes), np.int32)
        store_tour(self.data, state, tour)
        return tour
