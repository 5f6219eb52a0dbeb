"""Both searches against proven fronts of the small P and E instances, over ten seeds: CSV, Markdown and plots."""

import csv
from dataclasses import asdict
from pathlib import Path
from statistics import mean

from common import CRITERIA, PAPER_GENERATIONS, SMALL, Key, campaign_fronts, markdown, parser_for
from plotting import label_axes, new_figure

import tidyroute
from tidyroute import study

SETTINGS = {"nsga2": {"generations": 20}, "nsga2-paper": {"generations": PAPER_GENERATIONS}}


def scored_run(key: Key, front: tidyroute.Front, proof: tidyroute.Front) -> dict:
    comparison = tidyroute.compare([front, proof], [key[2], "the exact front"])
    if comparison.contradictions or proof.status != "proven":
        raise SystemExit(f"{key}: {comparison.contradictions or 'the exact front is not proven'}")
    figures = {name: number for name, number in asdict(comparison.scores[0]).items() if name not in ("name", "points")}
    return dict(zip(("instance", "criterion", "method", "seed"), key), **figures, seconds=front.run["seconds"])


def summary(rows: list[dict]) -> str:
    lines = []
    for method in SETTINGS:
        for criterion in CRITERIA:
            runs = [row for row in rows if (row["method"], row["criterion"]) == (method, criterion)]
            found, missed, dominated = (sum(row[name] for row in runs) for name in ("found", "missed", "dominated"))
            whole = f"{sum(not row['missed'] for row in runs)} of {len(runs)}"
            means = [f"{mean(row[name] for row in runs):.4f}" for name in ("hypervolume_ratio", "epsilon", "igd_plus")]
            seconds = f"{mean(row['seconds'] for row in runs):.2f}"
            lines.append([method, criterion, whole, f"{found / (found + missed):.1%}", dominated, *means, seconds])
    counts = ["whole fronts", "points found", "dominated points"]
    return markdown(["method", "criterion", *counts, "hypervolume ratio", "additive ε", "IGD+", "seconds"], lines)


def plot_ratios(rows: list[dict], names: list[str], path: Path) -> None:
    figure = new_figure(12, 4)
    for axes, criterion in zip(figure.subplots(1, 3, sharey=True), CRITERIA):
        label_axes(axes, "hypervolume ratio, one mark per seed", "")
        for shift, marker, method in zip((-0.15, 0.15), "ox", SETTINGS):
            runs = [row for row in rows if (row["method"], row["criterion"]) == (method, criterion)]
            heights = [names.index(row["instance"]) + shift for row in runs]
            axes.scatter([row["hypervolume_ratio"] for row in runs], heights, marker=marker, alpha=0.6, label=method)
        axes.set_title(criterion)
    axes.set_yticks(range(len(names)), names)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path)


def main() -> None:
    parser = parser_for(__doc__, "exact-against-heuristics")
    parser.add_argument("instances", nargs="*", default=list(SMALL))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--exact", choices=["routes", "two-index"], default="routes")
    arguments = parser.parse_args()
    out, names, jobs = arguments.out, arguments.instances, arguments.jobs
    proofs = campaign_fronts(out / arguments.exact, names, [arguments.exact], jobs)
    exact, runs = {key[:2]: front for key, front in proofs.items()}, {}
    for method, settings in SETTINGS.items():
        runs |= campaign_fronts(out / method, names, [method], jobs, seeds=range(arguments.seeds), **settings)
    rows = [scored_run(key, front, exact[key[:2]]) for key, front in runs.items()]
    with (out / "runs.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    (out / "table.md").write_text(table := summary(rows), encoding="utf-8")
    plot_ratios(rows, names, out / "hypervolume.png")
    for (name, criterion), proof in exact.items():
        fronts = [proof, *(runs[name, criterion, method, 0] for method in SETTINGS)]
        study.plot_comparison(fronts, ["exact", *SETTINGS]).savefig(out / f"{name}.{criterion}.png")
    print(f"{table}\nruns.csv, table.md and the plots are in {out}.")


if __name__ == "__main__":
    main()
