import math
import time
from dataclasses import replace

import pytest
from oracle import random_instance

from tidyroute import read, solve
from tidyroute.methods import prospect
from tidyroute.model.routes.formulation import RoutePartitioning
from tidyroute.model.solvers.interface import SolverFailure
from tidyroute.model.two_index.formulation import TwoIndexFormulation


def test_auto_proves_twenty_customers_and_says_why_it_does_not_prove_two_hundred():
    small, large = solve(random_instance("plain", seed=1, n=20)), solve(read("large-n201-k14"), time_limit=0.5)
    assert (small.status, small.method, large.status, large.method) == ("proven", "routes", "heuristic", "nsga2")
    assert "out of reach" in large.run["choice"]


def test_auto_proves_dmin_of_long_routes_on_edges():
    instance = random_instance("one vehicle", n=15)
    front = solve(instance, "dmin")
    assert (front.status, front.method, "on edges" in front.run["choice"]) == ("proven", "two-index", True)
    assert front.points == solve(instance, "dmin", method="routes").points
    assert solve(instance, "dmin", vehicles=2).method == "routes"


@pytest.mark.parametrize("cause", ["time limit", "memory budget"])
def test_auto_gives_the_search_the_time_that_a_proof_cannot_use(monkeypatch, cause):
    def stuck(formulation, *_):
        while cause == "time limit" and not formulation.budget.spent:
            time.sleep(0.01)
        raise SolverFailure("" if cause == "time limit" else cause)

    monkeypatch.setattr(RoutePartitioning, "cheapest", stuck)
    stages = []
    front = solve(read("lesson-n11-k3"), time_limit=3, progress=lambda stage, *_: stages.append(stage))
    assert (front.status, front.open_range.reason) == ("partial", cause)
    assert "searching" in stages[stages.index("proving") :]


@pytest.fixture
def both_get_a_turn(monkeypatch, lesson):
    """Counts the lesson's routes as middling. Gives its front, by one method."""
    monkeypatch.setattr(prospect, "EDGES_FROM", 1)
    front = solve(lesson, "dmin", method="routes")
    assert len(front) > 1
    return front


def stop_after_the_cheapest_plan(monkeypatch):
    cheapest = TwoIndexFormulation.cheapest

    def first_step_only(formulation, step, epsilon, cutoff):
        if epsilon < math.inf:
            raise SolverFailure("edges gave up")
        cheapest(formulation, step, epsilon, cutoff)

    monkeypatch.setattr(TwoIndexFormulation, "cheapest", first_step_only)


def test_edges_have_the_first_turn_on_routes_of_middling_length(lesson, both_get_a_turn):
    front = solve(lesson, "dmin")
    assert (front.status, front.method, front.points) == ("proven", "two-index", both_get_a_turn.points)


@pytest.mark.parametrize("fleet", ["given", "free"])
def test_routes_take_over_where_edges_do_not_finish(monkeypatch, lesson, both_get_a_turn, fleet):
    stop_after_the_cheapest_plan(monkeypatch)
    front = solve(lesson if fleet == "given" else replace(lesson, vehicles=None), "dmin")
    assert (front.status, front.method, front.points) == ("proven", "routes", both_get_a_turn.points)


def test_what_edges_have_proven_stays_if_routes_fail_too_and_the_proof_resumes(monkeypatch, lesson, both_get_a_turn):
    def give_up(*_):
        raise SolverFailure("routes gave up")

    stop_after_the_cheapest_plan(monkeypatch)
    with monkeypatch.context() as failing:
        failing.setattr(RoutePartitioning, "cheapest", give_up)
        front = solve(lesson, "dmin", generations=2)
    assert (front.status, front.open_range.cost_at_least) == ("partial", both_get_a_turn.cheapest.cost)
    resumed = solve(lesson, "dmin", resume=front)
    assert (resumed.status, resumed.points) == ("proven", both_get_a_turn.points)
