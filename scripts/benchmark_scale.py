"""Size and speed as a user meets them, through the real command line.

python scripts/benchmark_scale.py thousand    # X-n1001-k43 in 60 s on one core
python scripts/benchmark_scale.py cities      # Leuven1 in 5 minutes and Ghent1 in 10, on two workers
python scripts/benchmark_scale.py regions     # Brussels1 in 15 minutes and Flanders2 in 30, on two workers
python scripts/benchmark_scale.py stops       # Bosnia's 507 stops from file to page, with no limit given
python scripts/benchmark_scale.py workers     # the same generations on two workers and on one
python scripts/benchmark_scale.py start-up
"""

from functools import partial
from pathlib import Path
from statistics import mean, median

from support.common import Flags, markdown, parser_for, run_suites
from support.public_data import best_known_cost, data_file
from support.timing import command_usage

import tidyroute

SHARED_OUT = {"A-n80-k10": 20, "P-n101-k4": 15, "X-n200-k36": 8, "X-n401-k29": 5, "X-n749-k98": 3}  # generations
TIMED = {  # the seconds of each instance, and the workers
    "thousand": ({"X-n1001-k43": 60}, 1),
    "cities": ({"Leuven1": 300, "Ghent1": 600}, 2),
    "regions": ({"Brussels1": 900, "Flanders2": 1800}, 2),
}
HEADER = ["instance", "stops", "seconds in all", "above the best known", "points", "peak MB", "json / html, MB"]
BOSNIA = ("--depot", "43.37391833,17.60171712", "--demand-column", "TOTAL_WEIGHT_KG", "--capacity", 3000)
# Leaves at the first sign that the search has begun.
UNTIL_FIRST_STEP = """
import os, tidyroute
tidyroute.solve(tidyroute.read("large-n201-k14"), progress=lambda stage, *_: "cheapest" in stage and os._exit(0))
"""


def solved(folder: Path, source: object, *flags: object) -> list[object]:
    seconds, peak = command_usage("-m", "tidyroute", "solve", source, "--out", folder, *flags)
    front = tidyroute.load(folder)
    gap = "" if isinstance(source, Path) else f"{front.cheapest.cost / best_known_cost(source) - 1:.2%}"
    sizes = " / ".join(f"{(folder / name).stat().st_size / 2**20:.1f}" for name in ("front.json", "front.html"))
    return [front.instance.name, front.instance.n, f"{seconds:.0f}", gap, len(front), f"{peak:.0f}", sizes]


def two_against_one(flags: Flags) -> None:
    """It is no campaign, since Dask's own processes would take a part of the second core."""
    rows, ratios = [], []
    for name in flags.chosen(list(SHARED_OUT)):
        generations = 1 if flags.quick else SHARED_OUT.get(name, min(SHARED_OUT.values()))
        search = partial(tidyroute.solve, tidyroute.read(name), "mssc", method="nsga2", generations=generations)
        pairs = [[search(seed=seed, workers=workers) for workers in (1, 2)] for seed in flags.seeds()]
        one, two = (mean(front.run["seconds"] for front in fronts) for fronts in zip(*pairs))
        is_same = all(alone.points == shared.points for alone, shared in pairs)
        ratios.append(one / two)
        rows.append([name, generations, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}", "yes" if is_same else "no"])
    print(markdown(["instance", "generations", "one, s", "two, s", "sooner", "same fronts"], rows))
    print(f"median: {median(ratios):.2f} times sooner")


def start_up(flags: Flags) -> None:
    compile_search()
    first_step, repeats = ("-c", UNTIL_FIRST_STEP), 1 if flags.quick else 7
    for name, words in (("--help", ("-m", "tidyroute", "--help")), ("to the first search step", first_step)):
        print(f"{name}: {median(command_usage(*words)[0] for _ in range(repeats)):.2f} s, the median of {repeats}")


def compile_search() -> None:
    tidyroute.solve(tidyroute.read("lesson-n11-k3"), method="nsga2", generations=0)


def whole_commands(flags: Flags) -> None:
    compile_search()
    (limits, workers), rows = TIMED[flags.suite], []
    for name in flags.chosen(list(limits)):
        seconds = flags.seconds(limits.get(name, max(limits.values())))
        rows.append(solved(flags.out / name, name, "--time-limit", seconds, "--workers", workers))
    print(markdown(HEADER, rows))


def stop_list(flags: Flags) -> None:
    stops, limit = data_file("stops/bosnia_table_customers.csv"), flags.seconds()
    compile_search()
    print(markdown(HEADER, [solved(flags.out / "bosnia", stops, *BOSNIA, *("--time-limit", limit) * bool(limit))]))


if __name__ == "__main__":
    others = {"stops": stop_list, "workers": two_against_one, "start-up": start_up}
    run_suites(parser_for(__doc__, "scale", with_jobs=False), dict.fromkeys(TIMED, whole_commands) | others)
