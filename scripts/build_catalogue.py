"""Prove the paper's fronts and keep the best of each in the catalogue. Resumable.

python scripts/build_catalogue.py                          # every front that is not proven yet
python scripts/build_catalogue.py --all                    # also those whose proof names no commit
python scripts/build_catalogue.py --from-runs results/*    # only take in finished campaigns
"""

import json
import subprocess
from dataclasses import replace
from pathlib import Path

from common import CRITERIA, campaign_fronts, paper_instances, parser_for

import tidyroute
from tidyroute import study

FOLDER = Path(__file__).resolve().parent.parent / "instances" / "catalogue"


def command_for(front: tidyroute.Front) -> str:
    settings = front.run["settings"]
    words = [f"tidyroute solve {front.instance.name} --criterion {front.criterion} --method {front.method}"]
    flags = ["memory"] if front.status == "proven" else ["time_limit", "generations", "seed", "memory"]
    flags += ["workers"] * (settings["workers"] > 1)
    return " ".join(words + [f"--{name.replace('_', '-')} {settings[name]:g}" for name in flags if settings[name]])


def best_of(plans: list[tidyroute.Plan]) -> tuple[tidyroute.Plan, ...]:
    kept: list[tidyroute.Plan] = []
    for plan in sorted(plans, key=lambda plan: plan.point):
        if not any(study.covers(other.point, plan.point) for other in kept):
            kept.append(plan)
    return tuple(kept)


def take_in(folders: list[Path], commit: str = "") -> None:
    """A proof replaces what is held, and must not miss any of it. An unproven front is merged with an unproven one."""
    held = {(entry.instance, entry.criterion): entry for entry in study.catalogue(FOLDER)}
    for path in sorted(path for folder in folders for path in folder.glob("**/runs/*/front.json")):
        stored = json.loads(path.read_text())
        entry = held.get((stored["instance"]["name"], stored["criterion"]))
        if entry is None or stored["max_extra_cost"] is not None or stored["vehicles"] != entry.vehicles:
            continue
        front = tidyroute.load(path)
        earlier = entry.front(front.instance)
        if contradictions := tidyroute.compare([front, earlier]).contradictions:
            raise SystemExit(f"{path} and the catalogue contradict each other: {contradictions}")
        if entry.status == "proven" and not (front.status == "proven" and commit):
            continue
        front = replace(front, plans=best_of([*front, *earlier]))
        study.add_to_catalogue(front, front.run["seconds"], command_for(front), FOLDER, commit)
        held = {(each.instance, each.criterion): each for each in study.catalogue(FOLDER)}
    print(f"{sum(entry.status == 'proven' for entry in held.values())} of {len(held)} fronts are proven")


def main() -> None:
    parser = parser_for(__doc__, "proofs", with_jobs=False)
    parser.add_argument("instances", nargs="*", default=paper_instances())
    parser.add_argument("--time-limit", type=float, default=600)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--memory", type=float, help="in GB")
    parser.add_argument("--criteria", nargs="+", default=CRITERIA)
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--commit", help="of the code that runs, or that made the runs; by default this checkout's")
    parser.add_argument("--from-runs", type=Path, nargs="+")
    arguments = parser.parse_args()
    if arguments.from_runs:
        return take_in(arguments.from_runs, arguments.commit or "")
    git = ["git", "rev-parse", "--short", "HEAD"]
    commit = arguments.commit or subprocess.check_output(git, cwd=FOLDER, text=True).strip()
    proofs = [entry for entry in study.catalogue(FOLDER) if entry.status == "proven"]
    done = {(entry.instance, entry.criterion) for entry in proofs if entry.commit or not arguments.all}
    folder = arguments.out / f"{commit}-{arguments.time_limit:g}s-{arguments.workers}"
    settings = {"time_limit": arguments.time_limit, "workers": arguments.workers, "memory": arguments.memory}
    try:
        for name in arguments.instances:
            for criterion in (each for each in arguments.criteria if (name, each) not in done):
                campaign_fronts(folder / f"{name}-{criterion}", [name], ["auto"], 1, [criterion], **settings)
    finally:
        take_in([folder], commit)


if __name__ == "__main__":
    main()
