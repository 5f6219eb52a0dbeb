"""Times the exact methods on one core, and checks their fronts against those found by exhaustive search.

python scripts/benchmark_proofs.py scip              # the two-index model on the 27 small fronts and E-n13-k4
python scripts/benchmark_proofs.py highs             # the same model on HiGHS
python scripts/benchmark_proofs.py routes            # route partitioning on the 27 small fronts
python scripts/benchmark_proofs.py strengthenings    # the printed model, then one strengthening after another
"""

from pathlib import Path
from statistics import median

import numpy as np
from common import CRITERIA, SMALL, Key, campaign_fronts, covered, markdown, parser_for, reference_fronts

import tidyroute
from tidyroute.model import STRENGTHENINGS

ABLATED, ABLATION_SECONDS = ("P-n21-k2", "E-n22-k4"), 15
Runs = dict[Key, tidyroute.Front]


def random_instance(seed: int) -> tidyroute.Instance:
    generator = np.random.default_rng(seed)
    demands = np.append(0, generator.integers(1, 25, 14))
    return tidyroute.Instance(
        name=f"random{seed}-n15-k3",
        coordinates=generator.integers(0, 100, (15, 2)),
        demands=demands,
        capacity=int(1.15 * demands.sum() / 3),
        vehicles=3,
        rounded=True,
    )


def timing(front: tidyroute.Front) -> str:
    return f"{front.run['seconds']:.1f}" if front.status == "proven" else "open"


def report(runs: Runs) -> None:
    by_problem, exact = {key[:2]: front for key, front in runs.items()}, reference_fronts("exact")
    names = dict.fromkeys(name for name, _ in by_problem)
    rows = [[name, *(timing(by_problem[name, c]) for c in CRITERIA)] for name in names]
    print(markdown(["seconds", *CRITERIA], rows))
    checked = {key: front for key, front in by_problem.items() if key in exact and front.status == "proven"}
    equal = sum(
        len(front) == covered(front.points, exact[key]) == covered(exact[key], front.points) == len(exact[key])
        for key, front in checked.items()
    )
    print(f"{equal} of the {len(checked)} proofs with an exhaustively searched front equal it")
    seconds, peak = [front.run["seconds"] for front in checked.values()], max(f.run["peak_mb"] for f in runs.values())
    print(f"their median is {median(seconds):.1f} s and their longest {max(seconds):.1f} s; peak memory {peak} MB")


def ablation(folder: Path, jobs: int) -> None:
    rows, names = [], list(STRENGTHENINGS)
    for count in range(len(names) + 1):
        last = names[count - 1] if count else "printed"
        criteria = ["mssc"] if last.startswith("share") else CRITERIA
        settings = {"strengthenings": ",".join(names[:count]) or "none", "time_limit": ABLATION_SECONDS}
        runs = campaign_fronts(folder / last, ABLATED, ["two-index"], jobs, criteria, **settings)
        fronts = [runs.get((name, criterion, "two-index", 0)) for name in ABLATED for criterion in CRITERIA]
        rows.append([f"+ {last}" if count else last, *(timing(front) if front else "" for front in fronts)])
    print(markdown(["seconds", *(f"{name} {criterion}" for name in ABLATED for criterion in CRITERIA)], rows))


def main() -> None:
    parser = parser_for(__doc__, "proofs")
    parser.add_argument("suite", choices=["scip", "highs", "routes", "strengthenings"])
    parser.add_argument("instances", nargs="*", help="instead of the suite's own")
    parser.add_argument("--time-limit", type=float, default=300)
    arguments = parser.parse_args()
    folder, suite = arguments.out / arguments.suite, arguments.suite
    if suite == "strengthenings":
        return ablation(folder, arguments.jobs)
    own = {"scip": ["E-n13-k4", *SMALL], "highs": ["P-n16-k8", *map(random_instance, range(3))], "routes": SMALL}
    method, solver = ("routes", "scip") if suite == "routes" else ("two-index", suite)
    settings = {"solver": solver, "time_limit": arguments.time_limit}
    report(campaign_fronts(folder, arguments.instances or own[suite], [method], arguments.jobs, **settings))


if __name__ == "__main__":
    main()
