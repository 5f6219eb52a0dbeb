"""Prove the paper's fronts by route partitioning and keep the best of each in the catalogue. Resumable.

python scripts/build_catalogue.py --time-limit 60          # every front that is not proven yet
python scripts/build_catalogue.py --from-runs results/*    # only take in finished campaigns
"""

import json
from pathlib import Path

from common import CRITERIA, campaign_fronts, paper_instances, parser_for

import tidyroute
from tidyroute import study

FOLDER = Path(__file__).resolve().parent.parent / "instances" / "catalogue"


def command_for(front: tidyroute.Front) -> str:
    settings = front.run["settings"]
    words = [f"tidyroute solve {front.instance.name} --criterion {front.criterion} --method {settings['method']}"]
    flags = ("memory",) if front.status == "proven" else ("time_limit", "generations", "seed", "memory")
    return " ".join(words + [f"--{name.replace('_', '-')} {settings[name]:g}" for name in flags if settings[name]])


def take_in(folders: list[Path]) -> None:
    """A proof replaces anything else. Of two unproven fronts the one with more hypervolume stays."""
    held = {
        (entry.instance, entry.criterion): (entry.status, [p[:2] for p in entry.points])
        for entry in study.catalogue(FOLDER)
    }
    names = set(paper_instances())
    for path in sorted(path for folder in folders for path in folder.glob("**/runs/*/front.json")):
        stored = json.loads(path.read_text())
        key = stored["instance"]["name"], stored["criterion"]
        status, points = held.get(key, ("", []))
        if key[0] not in names or status == "proven" or stored["max_extra_cost"] is not None:
            continue
        front = tidyroute.load(path)
        corner = study.reference_corner(points + front.points)
        if front.status == "proven" or study.hypervolume(front.points, corner) > study.hypervolume(points, corner) * (
            1 + 1e-6
        ):
            study.add_to_catalogue(front, front.run["seconds"], command_for(front), FOLDER)
            held[key] = front.status, front.points
    print(f"{sum(status == 'proven' for status, _ in held.values())} of {len(held)} fronts in the catalogue are proven")


def main() -> None:
    parser = parser_for(__doc__, "proofs")
    parser.add_argument("instances", nargs="*", default=paper_instances())
    parser.add_argument("--time-limit", type=float, default=600)
    parser.add_argument("--memory", type=float, help="in GB")
    parser.add_argument("--criteria", nargs="+", default=CRITERIA)
    parser.add_argument("--from-runs", type=Path, nargs="+")
    arguments = parser.parse_args()
    if arguments.from_runs:
        return take_in(arguments.from_runs)
    proven = {(entry.instance, entry.criterion) for entry in study.catalogue(FOLDER) if entry.status == "proven"}
    # Short routes first, as they close soonest.
    instances = sorted(map(tidyroute.read, arguments.instances), key=lambda each: each.n / each.vehicles)
    folder = arguments.out / f"{arguments.time_limit:g}s"
    settings = {"time_limit": arguments.time_limit, "memory": arguments.memory}
    try:
        for criterion in reversed(arguments.criteria):
            left = [each for each in instances if (each.name, criterion) not in proven]
            campaign_fronts(folder, left, ["routes"], arguments.jobs, [criterion], **settings)
    finally:
        take_in([folder])


if __name__ == "__main__":
    main()
