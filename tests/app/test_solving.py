import _thread
import signal

import numpy as np
import pytest
import pyvrp

import tidyroute.model
import tidyroute.study
from tidyroute import InputError, read, solve


def test_every_public_name_exists():
    assert all(
        getattr(module, name) for module in (tidyroute, tidyroute.model, tidyroute.study) for name in module.__all__
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "stage", "status"),
    [
        ("nsga2", "searching", "heuristic"),
        ("nsga2-paper", "searching", "heuristic"),
        ("routes", "proving", "partial"),
        ("two-index", "proving", "partial"),
    ],
)
def test_ctrl_c_returns_the_front_so_far(method, stage, status):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    presses = [_thread.interrupt_main]

    def listen(current, seconds, limit, points):
        if current == stage and points and presses:
            presses.pop()()

    generations = 1 if status == "partial" else 10**6
    front = solve(read("demo-n41-k5"), method=method, time_limit=100, generations=generations, progress=listen)
    assert (front.status, front.run["interrupted"]) == (status, True)
    assert any("search was interrupted" in warning for warning in front.warnings) == (status == "heuristic")


def test_a_start_seeds_the_search_and_sets_k(lesson):
    best = solve(lesson, vehicles=4)
    front = solve(lesson, method="nsga2-paper", generations=0, start=[plan.routes for plan in best])
    assert (front.vehicles, front.points, len(front.starts)) == (4, best.points, len(best))


def test_an_unfit_start_is_marked_with_a_warning_and_kept_out(lesson, lesson_front, caplog):
    front = solve(lesson, "msc", vehicles=3, start=[list(range(1, 11))])
    assert front.points == lesson_front.points
    assert "1 routes where 3 are required; route 1 carries" in caplog.text and front.starts[0].faults
    with pytest.raises(InputError, match="never visited: 10"):
        solve(lesson, start=[list(range(1, 10))])


def test_pyvrps_answer_can_be_passed_in(lesson, lesson_front):
    from tidyroute.files.instances.cvrplib import locate

    answer = pyvrp.solve(
        pyvrp.read(locate("lesson-n11-k3"), round_func="round"), pyvrp.stop.MaxIterations(300), display=False
    ).best
    routes = [[visit.idx + 1 for visit in route if visit.is_client()] for route in answer.routes()]
    front = solve(lesson, "msc", start=routes)
    assert front.starts[0].plan.cost == answer.distance() == lesson_front.cheapest.cost


@pytest.mark.parametrize(
    "setting",
    [
        {"criterion": "neat"},
        {"method": "x"},
        {"solver": "x"},
        {"time_limit": 0},
        {"time_limit": np.nan},
        {"seed": -1},
        {"workers": 0},
        {"max_extra_cost": "2%"},
        {"heuristic_start": False},
        {"start": 5},
    ],
)
def test_bad_settings_are_refused(lesson, setting):
    with pytest.raises(InputError):
        solve(lesson, **setting)


def test_a_share_that_looks_like_a_percentage_is_warned_of(lesson, caplog):
    assert solve(lesson, max_extra_cost=2).max_extra_cost == 2
    assert "For 2%, pass 0.02" in caplog.text
