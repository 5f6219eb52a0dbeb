"""Fronts of 300 to 1,000 stops, with `mssc` and as many routes as the best-known plan, each run on one core.

python scripts/benchmark_large.py reference    # long runs, which `quality` holds the default time against
python scripts/benchmark_large.py quality      # hypervolume within 5% of the least cost
python scripts/benchmark_large.py focus        # the tidiest plan within 2%, with and without asking for that range
"""

from pathlib import Path
from statistics import mean

from common import Point, campaign_fronts, data_file, markdown, parser_for

import tidyroute
from tidyroute.study import hypervolume

INSTANCES = ("X-n327-k20", "X-n384-k52", "X-n480-k70", "X-n561-k42", "X-n749-k98", "X-n895-k37")
CORNER_COST, EXTRA_COST = 1.05, 0.02
# Runs of this many times the default time, each for a range of cost. Together they make a reference.
REFERENCE_RUNS = ((8, None), (4, 0.005), (4, 0.02), (4, 0.05))


def solved(out: Path, name: str, times: int = 1, extra_cost: float | None = None) -> tidyroute.Front:
    instance = tidyroute.read(name)
    routes = len(tidyroute.evaluate(instance, data_file(f"cvrplib/{name}.sol")).routes)
    settings = {"vehicles": routes, "time_limit": times * (2 + instance.n / 13), "max_extra_cost": extra_cost}
    folder = out / f"{name}-{times}-{extra_cost or 'all'}"
    (front,) = campaign_fronts(folder, [instance], ["nsga2"], criteria=["mssc"], **settings).values()
    return front


def reference(out: Path, name: str) -> list[Point]:
    return sorted(point for run in REFERENCE_RUNS for point in solved(out / "reference", name, *run).points)


def quality(out: Path, names: list[str]) -> None:
    rows, ratios = [], []
    for name in names:
        front, best = solved(out, name), reference(out, name)
        corner = CORNER_COST * best[0][0], best[0][1]
        ratios.append(hypervolume(front.points, corner) / hypervolume(best, corner))
        rows.append([name, f"{front.cheapest.cost / best[0][0] - 1:.2%}", f"{ratios[-1]:.3f}", len(front)])
    print(markdown(["instance", "least cost above the reference's", "hypervolume ratio", "points"], rows))
    print(f"mean {mean(ratios):.3f}, least {min(ratios):.3f}")


def focus(out: Path, names: list[str]) -> None:
    rows, ratios = [], []
    for name in names:
        plans = [solved(out, name, extra_cost=extra).tidiest_within(EXTRA_COST) for extra in (None, EXTRA_COST)]
        ratios.append(plans[1].value / plans[0].value)
        rows.append([name, *(f"{plan.cost:.0f}, {plan.value:,.0f}" for plan in plans), f"{ratios[-1]:.3f}"])
    print(markdown(["instance", "whole front: cost, `mssc`", "within 2% only", "ratio of `mssc`"], rows))
    print(f"mean {mean(ratios):.3f}, worst {max(ratios):.3f}")


def main() -> None:
    parser = parser_for(__doc__, "large", with_jobs=False)
    parser.add_argument("suite", choices=["reference", "quality", "focus"])
    parser.add_argument("instances", nargs="*", help="instead of the suite's own")
    arguments = parser.parse_args()
    names = arguments.instances or list(INSTANCES)
    if arguments.suite != "reference":
        return (quality if arguments.suite == "quality" else focus)(arguments.out, names)
    for name in names:
        print(name, len(reference(arguments.out, name)), "points")


if __name__ == "__main__":
    main()
