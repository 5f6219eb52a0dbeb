"""This checkout beside another installation, by turns: are the fronts equal, and how long do they take?

python scripts/benchmark_release.py OTHER_PYTHON search       # fixed seeds and generations
python scripts/benchmark_release.py OTHER_PYTHON proofs       # short ones, by both methods
python scripts/benchmark_release.py OTHER_PYTHON catalogue    # every front that the other's catalogue has proven
python scripts/benchmark_release.py OTHER_PYTHON demo         # the first run, with nothing compiled
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import NamedTuple

from common import markdown, same_points

Job = tuple[str, str, dict]  # instance, criterion, settings
LONG_SECONDS = 5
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
}
# Each side stays alive and answers one line with one line, so that turns are close together in time.
SOLVER = """
import json, sys, tidyroute
for line in sys.stdin:
    name, criterion, settings = json.loads(line)
    front = tidyroute.solve(tidyroute.read(name), criterion, **settings)
    print(json.dumps([front.run["seconds"], front.status, front.points]), flush=True)
"""
PROVEN_FRONTS = """
import importlib.resources, json
entries = [json.loads(path.read_text()) for path in importlib.resources.files("tidyroute.instances").glob("*/*.json")]
print(json.dumps([[e["instance"], e["criterion"], e["method"]] for e in entries if e["status"] == "proven"]))
"""


class Heat(NamedTuple):
    instance: str
    criterion: str
    method: str
    ours: float  # seconds
    theirs: float
    same: bool


def proven_by(python: str) -> list[Job]:
    fronts = json.loads(subprocess.check_output([python, "-c", PROVEN_FRONTS]))
    return [(name, criterion, {"method": method}) for name, criterion, method in sorted(fronts)]


def asked(side: subprocess.Popen, job: Job) -> list:
    print(json.dumps(job), file=side.stdin, flush=True)
    return json.loads(side.stdout.readline())


def same_front(ours: list, theirs: list) -> bool:
    """A seeded search repeats to the last bit, and a proof within rounding."""
    (_, status, points), (_, other_status, others) = ours, theirs
    return status == other_status and (same_points(points, others) if status == "proven" else points == others)


def race(pythons: list[str], jobs: list[Job], rounds: int) -> list[Heat]:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    sides, heats = [subprocess.Popen([python, "-c", SOLVER], **pipes) for python in pythons], []
    for job in jobs:
        name, criterion, settings = job
        ours, theirs = zip(*([asked(side, job) for side in sides] for _ in range(rounds)))
        our_seconds, their_seconds = (min(run[0] for run in runs) for runs in (ours, theirs))
        same = same_front(ours[0], theirs[0])
        heats.append(Heat(name, criterion, settings["method"], our_seconds, their_seconds, same))
        print(f"{name}, {criterion}: {our_seconds:.1f} s against {their_seconds:.1f} s", file=sys.stderr)
    for side in sides:
        side.communicate()
    return heats


def report(heats: list[Heat]) -> None:
    rows = [[*heat[:-1], "yes" if heat.same else "NO"] for heat in sorted(heats)]
    print(markdown(["instance", "criterion", "method", "this, s", "other, s", "same front"], rows))
    print(f"{sum(heat.same for heat in heats)} of {len(heats)} fronts are the same")
    print(f"time, this ÷ other: {sum(heat.ours for heat in heats) / sum(heat.theirs for heat in heats):.3f}")
    if gains := [heat.theirs / heat.ours for heat in heats if heat.theirs > LONG_SECONDS]:
        print(
            f"on the {len(gains)} that take the other over {LONG_SECONDS} s, this is {median(gains):.2f} times as fast "
            f"by the median, and from {min(gains):.2f} to {max(gains):.2f}"
        )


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
    parser.add_argument("suite", nargs="?", default="search", choices=[*SUITES, "catalogue", "demo"])
    parser.add_argument("--rounds", type=int, default=2, help="the quickest of these counts")
    parser.add_argument("--jobs", type=int, default=1, help="pairs that take turns at once, on a core each")
    parser.add_argument("--quick", action="store_true", help="one run, once: only shows that it works")
    arguments = parser.parse_args()
    pythons, rounds = [sys.executable, arguments.other], 1 if arguments.quick else arguments.rounds
    if arguments.suite == "demo":
        ours, theirs = map(min, zip(*([first_demo(python) for python in pythons] for _ in range(rounds))))
        return print(f"first demo: {ours:.1f} s against {theirs:.1f} s, a ratio of {ours / theirs:.2f}")
    jobs = SUITES.get(arguments.suite) or proven_by(arguments.other)
    jobs, lanes = jobs[: 1 if arguments.quick else None], arguments.jobs
    with ThreadPoolExecutor(lanes) as pool:
        races = [pool.submit(race, pythons, jobs[lane::lanes], rounds) for lane in range(lanes)]
    report([heat for each in races for heat in each.result()])


if __name__ == "__main__":
    main()
