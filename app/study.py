"""For studies of many fronts: campaigns, indicators, the catalogue and pictures. The names in `__all__` are public."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tidyroute.analysis.comparison import compare
from tidyroute.analysis.indicators import hypervolume, hypervolume_ratio, reference_corner
from tidyroute.analysis.territories import aligned
from tidyroute.campaign.definition import Campaign
from tidyroute.campaign.runner import run_campaign
from tidyroute.campaign.store import Store
from tidyroute.catalogue import entries as catalogue
from tidyroute.catalogue import store as add_to_catalogue
from tidyroute.files.instances.cvrplib import checksums
from tidyroute.files.instances.cvrplib import locate as instance_file
from tidyroute.files.reading import read
from tidyroute.front import Front, load
from tidyroute.options import Options
from tidyroute.problem.criteria import criterion_named
from tidyroute.problem.errors import InputError
from tidyroute.problem.instance import Instance
from tidyroute.problem.pareto import covers
from tidyroute.problem.plan import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = [
    "GiantTours",
    "add_to_catalogue",
    "campaign",
    "catalogue",
    "covers",
    "draw_plans",
    "hypervolume",
    "hypervolume_ratio",
    "instance_file",
    "instance_names",
    "junctions",
    "plot_comparison",
    "reference_corner",
]


def campaign(
    folder: str | os.PathLike[str],
    instances: Iterable[str | Instance],
    *,
    criteria: Sequence[str] = ("mssc",),
    methods: Sequence[str] = ("auto",),
    seeds: Sequence[int] = (0,),
    jobs: int = 1,
    **settings: Any,
) -> dict[tuple[str, str, str, int], Front]:
    """Run a campaign, or what is left of it. Returns its fronts by (instance, criterion, method, seed).

    `settings` are those of a campaign file. Failed runs are left out.
    """
    loaded = [each if isinstance(each, Instance) else read(each) for each in instances]
    definition = Campaign(loaded, criteria, methods, seeds, Options.of(**settings))
    run_campaign(definition, Path(folder), jobs_at_once=jobs)
    paths = {job.identity: Store(Path(folder)).front_path(job) for job in definition.jobs()}
    return {identity: load(path) for identity, path in paths.items() if path.exists()}


def instance_names() -> list[str]:
    """The public instances that `read` can fetch by name."""
    return list(checksums())


def junctions(roads: str | os.PathLike[str]) -> np.ndarray:
    """(longitude, latitude) of each junction that a stop can snap to."""
    from tidyroute.files.maps.networks import read_network
    from tidyroute.files.maps.roads import Roads

    network = read_network(Path(roads), None)
    return network.lonlat[Roads(network).main_nodes]


def draw_plans(axes: Sequence["Axes"], instance: Instance, plans: Sequence[Plan]) -> None:
    """One plan on each of the axes, with one colour for each territory."""
    from tidyroute.report.geometry import positions
    from tidyroute.report.maps import draw_routes

    for each, plan in zip(axes, aligned(instance, plans)):
        draw_routes(each, instance, plan, positions(instance))


def plot_comparison(fronts: Sequence[Front], names: Sequence[str] | None = None) -> "Figure":
    """The picture of `tidyroute compare`."""
    from tidyroute.report.front_plot import comparison_figure

    return comparison_figure(compare(fronts, names), fronts[0])


class GiantTours:
    """Scores orders of all customers in compiled code, for algorithms that search permutations."""

    def __init__(self, instance: Instance, criterion: str, vehicles: int) -> None:
        from tidyroute.heuristics.kernels.data import kernel_data
        from tidyroute.heuristics.kernels.state import new_state

        if not instance.plain:
            raise InputError(f"{instance.name}: giant tours know one load and equal vehicles, and no other rule")
        self._data = kernel_data(instance, criterion_named(criterion))
        self._state = new_state(self._data, vehicles)
        self.score(range(1, instance.n + 1))  # compiles

    def score(self, order: Sequence[int] | np.ndarray) -> tuple[float, float, float]:
        """Cost, value and overload of the best cut of customers 1..n, in this order, into K routes."""
        from tidyroute.heuristics.paper.crossover import split
        from tidyroute.heuristics.tours import measured

        stops = np.array(order, np.int32)
        if not np.array_equal(np.sort(stops), np.arange(1, self._data.n + 1)):
            raise InputError(f"an order must hold each customer of 1..{self._data.n} once")
        member = measured(self._data, self._state, split(self._data, stops, len(self._state.routes)))
        return member.cost, member.value, member.excess
