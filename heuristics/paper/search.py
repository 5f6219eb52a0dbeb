"""Algorithm 1 of the paper. `docs/heuristics.md` lists what the paper left open and what is chosen here."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from tidyroute.heuristics.data import DMIN, Data, kernel_data
from tidyroute.heuristics.paper.construction import clarke_wright, mole_jameson, sweep
from tidyroute.heuristics.paper.crossover import order_crossover, partially_mapped, split
from tidyroute.heuristics.paper.descent import descend, mutate
from tidyroute.heuristics.random import new_stream
from tidyroute.heuristics.selection import survivors
from tidyroute.heuristics.settings import SearchResult, SearchSettings, tiny_instance
from tidyroute.heuristics.state import load_tour, new_state, store_tour, true_value
from tidyroute.heuristics.tours import Member, measured, routes_of, tour_of
from tidyroute.problem.budget import Budget
from tidyroute.problem.instance import Instance
from tidyroute.problem.jit import compile_once

POPULATION = 50
MUTATION_RATE = 0.3


def nsga2_paper(
    instance: Instance, criterion: str, vehicles: int, settings: SearchSettings, budget: Budget
) -> SearchResult:
    data, generator = kernel_data(instance, criterion), np.random.default_rng(settings.seed)
    orders = [clarke_wright(data, vehicles), mole_jameson(data, budget.halt), sweep(data)]
    orders += [generator.permutation(data.n).astype(np.int32) + 1 for _ in range(POPULATION - len(orders))]
    state = new_state(data.n, vehicles)
    population = [measured(data, state, tour_of(start)) for start in settings.starts]
    for order in orders:
        if not population or not budget.spent:
            population.append(measured(data, state, split(data, order, vehicles)))

    def develop(child: tuple[np.ndarray, np.ndarray | None]) -> Member | None:
        return None if budget.spent else _developed(data, *child, vehicles, budget.halt)

    generations = 0
    with ThreadPoolExecutor(settings.workers) as threads:
        spread = threads.map if settings.workers > 1 else map
        while generations != settings.generations and not budget.spent:
            generations += 1
            children = [_child(population, generator) for _ in range(POPULATION)]
            population = survivors(population + list(filter(None, spread(develop, children))), POPULATION)
            budget.report("searching", [(member.cost, member.value) for member in _first_front(population)])
    plans = [[route.tolist() for route in routes_of(member.tour)] for member in _first_front(population)]
    return SearchResult(list(plans), vehicles, generations)


@cache
def compile_nsga2_paper() -> None:
    settings = SearchSettings(generations=1)
    compile_once(__name__, "the paper's search", lambda: nsga2_paper(tiny_instance(), "mssc", 2, settings, Budget()))


def _child(population: list[Member], generator: np.random.Generator) -> tuple[np.ndarray, np.ndarray | None]:
    """A giant tour from two random parents, and a random stream if it is to be mutated."""
    tours = (population[index].tour for index in generator.choice(len(population), 2, replace=False))
    first, second = (tour[tour > 0] for tour in tours)
    start, last = sorted(generator.integers(len(first), size=2).tolist())
    crossover = partially_mapped if generator.random() < 0.5 else order_crossover
    stream = new_stream(generator) if generator.random() < MUTATION_RATE else None
    return crossover(first, second, start, last + 1), stream


def _developed(data: Data, order: np.ndarray, stream: np.ndarray | None, vehicles: int, halt: np.ndarray) -> Member:
    state, tour = new_state(data.n, vehicles), split(data, order, vehicles)
    load_tour(data, state, tour, True, math.inf)
    if stream is not None:
        mutate(data, state, stream)
    if data.kind == DMIN:
        state.totals["width_limit"] = true_value(data, state)
    descend(data, state, halt)
    store_tour(data, state, tour)
    return measured(data, state, tour)


def _first_front(population: list[Member]) -> list[Member]:
    front: list[Member] = []
    for member in sorted(population, key=lambda member: (member.cost, member.value)):
        if not member.overload and (not front or member.value < front[-1].value):
            front.append(member)
    return front
