import ast
import csv
import subprocess
import sys
from pathlib import Path

import pytest

import tidyroute.model
import tidyroute.study

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def script(tmp_path):
    def run(name, *words):
        command = [sys.executable, ROOT / "scripts" / f"{name}.py", *map(str, words)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_the_samples_are_what_their_generator_draws(script, tmp_path):
    script("make_samples", tmp_path)
    drawn = sorted(tmp_path.iterdir())
    assert len(drawn) == 6
    assert [path.read_text() for path in drawn] == [(ROOT / "instances" / path.name).read_text() for path in drawn]


def test_exact_against_heuristics_writes_its_table_and_plots(script, tmp_path):
    printed = script("exact_against_heuristics", "lesson-n11-k3", "--seeds", 1, "--out", ".")
    with (tmp_path / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6
    assert all(0.5 < float(row["hypervolume_ratio"]) <= 1 + 1e-9 for row in rows)
    assert "| nsga2 | msc | 1 of 1 | 100.0% | 0 |" in printed
    assert len(list(tmp_path.glob("*.png"))) == 4


def test_the_quick_reproduction_makes_every_table_and_figure(data, script, tmp_path):
    assert "963 of the paper's 966" in script("reproduce_paper", "--quick", "--out", ".")
    for method in ("nsga2", "nsga2-paper"):
        for number in range(1, 10):
            assert "|" in (tmp_path / "quick" / method / f"table-{number}.md").read_text(encoding="utf-8")
            assert (tmp_path / "quick" / method / f"figure-{number}.png").stat().st_size > 10_000


def test_the_authors_points_give_the_papers_own_entries(data, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    from paper_tables import mean_improvement, metric_hypervolume, published_study

    fronts = published_study()["A-n32-k5"]
    assert mean_improvement({"A-n32-k5": fronts}, "dmin", "comp2") == pytest.approx(12.49, abs=0.005)
    assert metric_hypervolume(fronts, "dmin", "comp2") == 3114


def test_the_peers_run_on_our_problem(data, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    from peers import pymoo_front, pyvrp_cost

    from tidyroute import read

    assert 212 <= pyvrp_cost("P-n19-k2", 0.2) < 1.2 * 212
    assert min(cost for cost, _ in pymoo_front(read("lesson-n11-k3"), "msc", 2)) >= 453


def test_scripts_use_the_public_api_only():
    public = {module.__name__: {*module.__all__, "study"} for module in (tidyroute, tidyroute.model, tidyroute.study)}
    for path in (ROOT / "scripts").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("tidyroute"):
                assert {alias.name for alias in node.names} <= public.get(node.module, set()), path.name
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "tidyroute":
                assert node.attr in public["tidyroute"], path.name
