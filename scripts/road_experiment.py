"""Section 5.6 of the paper: nine instances drawn on the streets of Washington D.C., Table 9 and Figures 8 and 9."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import campaign_fronts, data_file, parser_for
from paper_figures import Fronts, road_figures
from paper_tables import improvement_table, study_of

import tidyroute
from tidyroute.files.maps.networks import read_network
from tidyroute.files.maps.projection import projected
from tidyroute.files.maps.roads import Roads

SIZES, FLEETS = (30, 50, 75), (3, 4, 5)
SETTINGS = {"nsga2-paper": {"generations": 800}, "nsga2": {"time_limit": 10}}


def washington() -> Roads:
    return Roads(read_network(data_file("roads/DC.tmp.gz"), "time"))


def drawn_instance(roads: Roads, nodes: int, vehicles: int, seed: int) -> tidyroute.Instance:
    """Junctions at random, the first of them the depot; unit demands; Q = ⌈n/K⌉."""
    generator = np.random.default_rng([seed, nodes, vehicles])
    lonlat = roads.network.lonlat[generator.choice(roads.main_nodes, nodes, replace=False)]
    instance = tidyroute.Instance(
        name=f"DC-n{nodes}-k{vehicles}",
        coordinates=projected(lonlat, lonlat),
        lonlat=lonlat,
        demands=np.arange(nodes) > 0,
        capacity=math.ceil(nodes / vehicles),
        vehicles=vehicles,
    )
    return roads.costed(instance)


def road_fronts(folder: Path, method: str, jobs: int, seed: int = 0, quick: bool = False) -> Fronts:
    roads, shapes = washington(), [(75, 4), (75, 5)] if quick else [(n, k) for n in SIZES for k in FLEETS]
    instances = [drawn_instance(roads, nodes, vehicles, seed) for nodes, vehicles in shapes]
    runs = campaign_fronts(folder, instances, [method], jobs, **{"generations": 1} if quick else SETTINGS[method])
    by_name = {instance.name: instance for instance in instances}
    return {key[:2]: replace(front, instance=by_name[key[0]]) for key, front in runs.items()}


def main() -> None:
    parser = parser_for(__doc__, "paper")
    parser.add_argument("--method", choices=SETTINGS, default="nsga2")
    parser.add_argument("--seed", type=int, default=0, help="draws the instances")
    arguments = parser.parse_args()
    folder = arguments.out / arguments.method
    fronts = road_fronts(folder / "roads", arguments.method, arguments.jobs, arguments.seed)
    (folder / "table-9.md").write_text(table := improvement_table(study_of(fronts)), encoding="utf-8")
    for number, figure in road_figures(fronts):
        figure.savefig(folder / f"figure-{number}.png")
    print(f"{table}\nThe table and the figures are in {folder}.")


if __name__ == "__main__":
    main()
