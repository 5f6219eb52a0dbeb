"""This checkout beside another installation, by turns: are the fronts equal, and how long do they take?

python scripts/benchmark_release.py OTHER_PYTHON search    # fixed seeds and generations
python scripts/benchmark_release.py OTHER_PYTHON proofs
python scripts/benchmark_release.py OTHER_PYTHON longer    # proofs of ten seconds or so
python scripts/benchmark_release.py OTHER_PYTHON demo      # the first run, with nothing compiled
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time

from common import markdown, same_points

SUITES = {
    "search": [
        ("A-n60-k9", "mssc", {"method": "nsga2", "generations": 10}),
        ("B-n52-k7", "msc", {"method": "nsga2", "generations": 10}),
        ("E-n76-k8", "dmin", {"method": "nsga2", "generations": 6}),
        ("E-n31-k7", "mssc", {"method": "nsga2", "generations": 10}),
        ("X-n204-k19", "mssc", {"method": "nsga2", "generations": 1}),
        *(("A-n37-k5", name, {"method": "nsga2-paper", "generations": 50}) for name in ("dmin", "mssc")),
    ],
    "proofs": [
        *((name, "mssc", {"method": "routes"}) for name in ("A-n32-k5", "P-n50-k7", "E-n23-k3")),
        *((name, "msc", {"method": "routes"}) for name in ("A-n39-k6", "B-n38-k6")),
        ("A-n44-k6", "dmin", {"method": "routes"}),
        ("P-n19-k2", "msc", {"method": "two-index"}),
        ("E-n22-k4", "mssc", {"method": "two-index"}),
        ("E-n23-k3", "dmin", {"method": "two-index"}),
        ("P-n16-k8", "mssc", {"method": "two-index", "solver": "highs"}),
    ],
    "longer": [
        ("A-n54-k7", "dmin", {"method": "routes"}),
        *((name, "msc", {"method": "routes"}) for name in ("A-n37-k5", "B-n51-k7", "P-n55-k7")),
        *((name, "mssc", {"method": "routes"}) for name in ("A-n45-k7", "A-n63-k9", "B-n43-k6", "P-n60-k10")),
    ],
}
# Each side stays alive and answers one line with one line, so that turns are close together in time.
SOLVER = """
import json, sys, tidyroute
for line in sys.stdin:
    name, criterion, settings = json.loads(line)
    front = tidyroute.solve(tidyroute.read(name), criterion, **settings)
    print(json.dumps([front.run["seconds"], front.status, front.points]), flush=True)
"""


def asked(side: subprocess.Popen, job: tuple) -> list:
    print(json.dumps(job), file=side.stdin, flush=True)
    return json.loads(side.stdout.readline())


def same_front(ours: list, theirs: list) -> bool:
    (_, status, points), (_, other_status, others) = ours, theirs
    return status == other_status and same_points(points, others)


def race(pythons: list[str], jobs: list[tuple], rounds: int) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    sides, rows = [subprocess.Popen([python, "-c", SOLVER], **pipes) for python in pythons], []
    for job in jobs:
        ours, theirs = zip(*([asked(side, job) for side in sides] for _ in range(rounds)))
        seconds = [min(run[0] for run in runs) for runs in (ours, theirs)]
        rows.append([*job[:2], job[2]["method"], *seconds, "yes" if same_front(ours[0], theirs[0]) else "NO"])
    for side in sides:
        side.communicate()
    print(markdown(["instance", "criterion", "method", "this, s", "other, s", "same front"], rows))
    print(f"time, this ÷ other: {sum(row[3] for row in rows) / sum(row[4] for row in rows):.3f}")


def first_demo(python: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        began, environment = time.monotonic(), {**os.environ, "TIDYROUTE_CACHE": folder}
        subprocess.run(
            [python, "-m", "tidyroute", "demo"], cwd=folder, env=environment, capture_output=True, check=True
        )
        return time.monotonic() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("other", nargs="?", default=sys.executable, help="the Python of the other installation")
    parser.add_argument("suite", nargs="?", default="search", choices=[*SUITES, "demo"])
    parser.add_argument("--rounds", type=int, default=2, help="the quickest of these counts")
    parser.add_argument("--quick", action="store_true", help="one run, once: only shows that it works")
    arguments = parser.parse_args()
    pythons, rounds = [sys.executable, arguments.other], 1 if arguments.quick else arguments.rounds
    if arguments.suite in SUITES:
        return race(pythons, SUITES[arguments.suite][: 1 if arguments.quick else None], rounds)
    ours, theirs = map(min, zip(*([first_demo(python) for python in pythons] for _ in range(rounds))))
    print(f"first demo: {ours:.1f} s against {theirs:.1f} s, a ratio of {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
