import math
from itertools import combinations, permutations, product

import numpy as np
import pytest
from oracle import ASYMMETRIC, CRITERIA, SYMMETRIC, assert_points, brute_front, cost_of, random_instance, value_of
from problems import problem_of

from tidyroute import InputError, read, solve
from tidyroute.model.routes import settings
from tidyroute.model.routes.columns import COLUMN, CUT, Prices, mask_of, reduced_costs
from tidyroute.model.routes.counting import count_sets
from tidyroute.model.routes.sets import new_sets
from tidyroute.model.routes.tours import best_tour, new_tours, relaxed_tours, with_one_table
from tidyroute.model.routes.walk import walk

each_criterion = pytest.mark.parametrize("criterion", CRITERIA)
RUN = np.zeros(1, np.uint8)


def tours_of(problem):
    return new_tours(problem, 0, problem.costs, RUN)


def fitting_sets(instance):
    least = instance.demands.sum() - (instance.vehicles - 1) * instance.capacity
    sets = (stops for size in range(1, instance.n + 1) for stops in combinations(range(1, instance.n + 1), size))
    return [stops for stops in sets if least - 1e-9 <= instance.demands[list(stops)].sum() <= instance.capacity + 1e-9]


@each_criterion
@pytest.mark.parametrize(
    ("solver", "heuristic_start", "seed"), [("scip", False, 1), ("highs", False, 2), ("scip", True, 3)]
)
@pytest.mark.parametrize("kind", SYMMETRIC + ASYMMETRIC)
def test_the_front_equals_brute_force(kind, criterion, solver, heuristic_start, seed):
    instance = random_instance(kind, seed)
    front = solve(instance, criterion, method="routes", solver=solver, heuristic_start=heuristic_start, generations=0)
    assert front.status == "proven"
    assert_points(front.points, brute_front(instance, criterion))


@each_criterion
@pytest.mark.parametrize("kind", ["plain", "real", "non-euclidean"])
def test_cuts_and_branching_agree_with_the_two_index_model(kind, criterion, monkeypatch):
    monkeypatch.setattr(settings, "MASTER_COLUMNS", 3)
    instance = random_instance(kind, seed=1, n=12)
    found = solve(instance, criterion, method="routes", heuristic_start=False)
    assert_points(found.points, solve(instance, criterion, method="two-index").points)


@pytest.mark.parametrize("kind", ["plain", "real", "ties", "coincident", "large", "non-euclidean", "asymmetric"])
@pytest.mark.parametrize("table_up_to", [0, 7])
def test_the_best_tour_equals_brute_force_and_respects_its_limit(kind, table_up_to):
    for seed in range(3):
        instance, stops = random_instance(kind, seed), np.arange(1, 8)
        tours = tours_of(problem_of(instance, "msc", 1))._replace(table_up_to=table_up_to)
        cheapest = min(cost_of(instance, [order]) for order in permutations(stops))
        for limit in (math.inf, cheapest * (1 + 1e-9)):
            assert best_tour(tours, stops, limit) == pytest.approx(cheapest)
            assert cost_of(instance, [tours.order[:7]]) == pytest.approx(cheapest)
        assert best_tour(tours, stops, cheapest * 0.999) > cheapest * 0.999


@pytest.mark.parametrize("kind", ["real", "asymmetric"])
def test_one_table_for_all_sets_gives_the_same_tours(kind):
    instance, draw = random_instance(kind, n=14), np.random.default_rng(0)
    problem = problem_of(instance, "msc", 2)
    searched = tours_of(problem)
    tabled = with_one_table(searched, problem, 2**30)
    assert tabled.one_table and not with_one_table(searched, problem, 1000).one_table
    for size in range(1, 15):
        stops = 1 + draw.permutation(14)[:size]
        cheapest = best_tour(searched, stops, math.inf)
        assert best_tour(tabled, stops, math.inf) == pytest.approx(cheapest)
        assert sorted(tabled.order[:size]) == sorted(stops)
        assert cost_of(instance, [tabled.order[:size]]) == pytest.approx(cheapest)


@pytest.mark.parametrize(
    ("kind", "criterion"),
    [
        *product(["plain", "zero demands", "full fleet", "non-euclidean", *ASYMMETRIC], CRITERIA),
        *product(["plain", "zero demands", "full fleet", "coincident", "asymmetric"], ["border"]),
    ],
)
def test_the_walk_drops_no_set_within_the_threshold_whatever_the_prices(kind, criterion):
    instance, draw = random_instance(kind, seed=1, n=11), np.random.default_rng(0)
    problem = problem_of(instance, criterion)
    tours, sets, found = tours_of(problem), new_sets(problem, 0), np.zeros(2**11, COLUMN)
    every = [stops for stops in fitting_sets(instance) if len(stops) <= 9]
    columns = [
        (mask_of(s), best_tour(tours, np.array(s), math.inf), value_of(instance, criterion, [s]), 0) for s in every
    ]
    columns = np.array(columns, COLUMN)
    for _ in range(25):
        weight = 0.0 if criterion == "dmin" else draw.exponential(100 / columns["value"].mean())
        cuts = np.array([(mask, 1) for mask in draw.integers(1, 2**11, draw.integers(4))], CUT)
        prices = Prices(1.0, weight, draw.normal(40, 40, 12), np.zeros(1), cuts, draw.exponential(30, len(cuts)), 0.0)
        reduced, epsilon = reduced_costs(columns, prices), float(np.quantile(columns["value"], 0.8)) + 1e-6
        allowed = columns["value"] <= epsilon
        threshold = float(np.quantile(reduced[allowed], draw.random() * 0.2)) + 1e-6
        count, complete = walk(sets, tours, relaxed_tours(tours), prices, epsilon, threshold, 0, found)
        assert complete
        assert sorted(found["mask"][:count]) == sorted(columns["mask"][allowed & (reduced <= threshold)])
        count, _ = walk(sets, tours, relaxed_tours(tours), prices, epsilon, -1e-6, 2**62, found)
        assert reduced_costs(found[:count], prices).min(initial=0) == pytest.approx(reduced[allowed].min(initial=0))


@pytest.mark.parametrize("kind", ["plain", "zero demands", "full fleet", "decimal demands"])
def test_sets_are_counted_exactly(kind):
    instance = random_instance(kind, n=10)
    assert count_sets(problem_of(instance, "msc")) == len(fitting_sets(instance))


def test_past_the_memory_budget_it_refuses_with_the_estimate():
    with pytest.raises(InputError, match=r"5.58e\+08 customer sets.*0.10 GB.*nsga2"):
        solve(read("demo-n41-k5"), method="routes", memory=0.1)
    with pytest.raises(InputError, match="at most 64 customers"):
        solve(read("large-n201-k14"), method="routes")


def test_a_step_that_outgrows_the_memory_keeps_the_heuristic_front(lesson, lesson_front, monkeypatch):
    monkeypatch.setattr(settings, "FEWEST_COLUMNS", 1)
    monkeypatch.setattr(settings, "BYTES_PER_COLUMN", 2**50)
    monkeypatch.setattr(settings, "SETS_PER_COLUMN", math.inf)
    front = solve(lesson, "msc", method="routes")
    assert (front.status, front.points) == ("partial", lesson_front.points)
    assert "memory budget" in front.open_range.reason


def test_the_exhaustively_searched_fronts_are_proven_with_no_start(reference):
    expected = {}
    for row in reference("exact"):
        expected.setdefault((row["instance"], row["criterion"]), []).append((float(row["cost"]), float(row["value"])))
    assert len(expected) == 27
    for (name, criterion), points in expected.items():
        front = solve(read(name), criterion, method="routes", heuristic_start=False)
        assert front.status == "proven"
        assert_points(front.points, points)
