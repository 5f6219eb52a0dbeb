"""What the scripts share: the public data, the reference fronts, and the one runner."""

import argparse
import csv
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import tidyroute
from tidyroute import study

CRITERIA = ("dmin", "msc", "mssc")
SMALL = ("P-n16-k8", "P-n19-k2", "P-n20-k2", "P-n21-k2", "P-n22-k2", "P-n22-k8", "P-n23-k8", "E-n22-k4", "E-n23-k3")
METRICS = ("comp1", "comp2", "prox", "cross")
PAPER_GENERATIONS = 400
Point = tuple[float, float]
Key = tuple[str, str, str, int]  # instance, criterion, method, seed
Fronts = dict[tuple[str, str], list[Point]]


def paper_instances() -> list[str]:
    """The 85 instances of sets A, B, E and P that have coordinates."""
    names = [
        name
        for name in study.instance_names()
        if name[:2] in ("A-", "B-", "E-", "P-") and name not in ("E-n13-k4", "E-n31-k7")
    ]
    return sorted(names, key=lambda name: (name[0], *map(int, re.findall(r"\d+", name))))


def parser_for(description: str | None, out: str, *, with_jobs: bool = True) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, default=Path("results") / out, help="finished runs in it are not repeated")
    if with_jobs:
        parser.add_argument("--jobs", type=int, default=1, help="runs at once")
    return parser


def data_file(relative: str) -> Path:
    path = Path(os.environ.get("TIDYROUTE_DATA", "")) / relative
    if not path.exists():
        raise SystemExit(
            f"{relative} was not found: set TIDYROUTE_DATA to the folder of public data (docs/benchmarks.md)"
        )
    return path


def benchmark_names(group: str) -> list[str]:
    return sorted(path.stem for path in data_file(f"benchmarks/{group}").glob("*.vrp"))


def reference_rows(name: str) -> list[dict[str, str]]:
    with data_file(f"reference/{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def reference_fronts(name: str, column: str = "value") -> Fronts:
    fronts: Fronts = {}
    for row in reference_rows(name):
        if row[column]:
            fronts.setdefault((row["instance"], row["criterion"]), []).append((float(row["cost"]), float(row[column])))
    return fronts


def published_fronts() -> Fronts:
    """The paper's points whose routes are known, with the criterion not floored."""
    return reference_fronts("published", "exact_value")


def known_fronts() -> Fronts:
    return reference_fronts("best_known") | reference_fronts("exact")


def best_known_cost(name: str) -> float:
    return float(data_file(f"cvrplib/{name}.sol").read_text().split("Cost")[-1].strip(": \n"))


def covered(points: Sequence[Point], targets: Sequence[Point]) -> int:
    return sum(any(study.covers(point, target) for point in points) for target in targets)


def campaign_fronts(
    folder: Path,
    instances: Iterable[str | tidyroute.Instance],
    methods: Sequence[str],
    jobs: int = 1,
    criteria: Sequence[str] = CRITERIA,
    seeds: Sequence[int] = (0,),
    **settings: object,
) -> dict[Key, tidyroute.Front]:
    """Run a campaign, or what is left of it, and load its fronts. Failed runs are left out."""
    return study.campaign(folder, instances, criteria=criteria, methods=methods, seeds=seeds, jobs=jobs, **settings)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (header, ["---"] * len(header), *rows))
