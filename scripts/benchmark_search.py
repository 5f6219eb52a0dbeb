"""`nsga2` on one core against the published and the reference fronts.

python scripts/benchmark_search.py small     # the 27 exact fronts, 2 s each
python scripts/benchmark_search.py paper     # the paper's 255 fronts, 10 s each
"""

from statistics import mean

from common import (
    SMALL,
    best_known_cost,
    campaign_fronts,
    covered,
    known_fronts,
    paper_instances,
    parser_for,
    published_fronts,
)

from tidyroute.study import catalogue, hypervolume_ratio

LARGE_ABOVE = 60  # nodes


def main() -> None:
    parser = parser_for(__doc__, "paper")
    parser.add_argument("suite", choices=["small", "paper"])
    parser.add_argument("--time-limit", type=float, help="instead of the suite's own")
    arguments = parser.parse_args()
    names, seconds = (SMALL, 2) if arguments.suite == "small" else (paper_instances(), 10)
    # The paper suite shares its runs with reproduce_paper.py.
    folder = arguments.out / "nsga2" / ("small" if arguments.suite == "small" else "sets")
    if arguments.time_limit:
        seconds, folder = arguments.time_limit, folder.with_name(f"{folder.name}-{arguments.time_limit:g}s")
    runs = campaign_fronts(folder, names, ["nsga2"], arguments.jobs, time_limit=seconds)
    fronts = {key[:2]: front.points for key, front in runs.items()}
    published = {key: points for key, points in published_fronts().items() if key[0] in names}
    known = {key: points for key, points in known_fronts().items() if key[0] in names}
    dearer = [
        f"{name} {criterion}" for (name, criterion), points in fronts.items() if points[0][0] > best_known_cost(name)
    ]
    matched = sum(covered(fronts.get(key, []), points) for key, points in published.items())
    print(f"published points equalled or beaten: {matched} of {sum(map(len, published.values()))}")
    whole = sum(covered(fronts.get(key, []), points) == len(points) for key, points in known.items())
    ratio = mean(hypervolume_ratio(fronts.get(key, []), points) for key, points in known.items())
    print(f"known optimal cost: {len(fronts) - len(dearer)} of {3 * len(names)} fronts; missed on {dearer}")
    print(f"reference fronts covered whole: {whole} of {len(known)}; mean hypervolume ratio: {ratio:.4f}")
    best = {(entry.instance, entry.criterion): [point[:2] for point in entry.points] for entry in catalogue()}
    large = [key for key in fronts if int(key[0].split("-")[1][1:]) > LARGE_ABOVE]
    if ratios := [hypervolume_ratio(fronts[key], [*map(tuple, best[key]), *known.get(key, [])]) for key in large]:
        print(f"over {LARGE_ABOVE} nodes, to the best known: mean {mean(ratios):.4f}, least {min(ratios):.4f}")


if __name__ == "__main__":
    main()
