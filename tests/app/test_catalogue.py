from dataclasses import replace

import pytest
from oracle import random_instance

from tidyroute import solve, study
from tidyroute.problem.front import OpenRange, OpenStretch


def test_an_open_entry_records_its_cause_and_the_gap_of_plans_that_came_after_its_proof(tmp_path):
    whole = solve(random_instance("plain", n=8), "msc")
    first, last = whole.cheapest, whole.tidiest
    assert last.cost > first.cost
    past_the_first = OpenStretch(0.0, first.value - 1, first.cost, None)
    stopped = OpenRange(first.value - 1, first.cost, "time limit")
    front = replace(whole, status="partial", open_range=stopped, open_stretches=(past_the_first,))
    entry = study.add_to_catalogue(front, 1.0, "", tmp_path)
    assert (entry.status, entry.stopped_by) == ("heuristic", "time limit")
    assert entry.gap == pytest.approx((last.cost - first.cost) / last.cost)
    assert study.catalogue(tmp_path) == [entry]


def test_an_entry_for_which_no_proof_was_tried_says_why_and_has_no_gap(tmp_path):
    front = solve(random_instance("plain", n=8), "msc", memory=0.01, generations=2)
    entry = study.add_to_catalogue(front, 1.0, "", tmp_path)
    assert entry.gap is None
    assert "out of reach of a proof in the memory budget" in entry.stopped_by
