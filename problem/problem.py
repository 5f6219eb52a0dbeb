"""An instance together with a criterion and a fleet: all that defines one Pareto front."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tidyroute.problem.errors import InfeasibleError
from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import Plan, Routes, plan_faults, scored


@dataclass(frozen=True)
class Problem:
    instance: Instance
    criterion: str
    vehicles: int

    def plan(self, routes: Routes) -> Plan:
        """Check and score routes that a method has found."""
        faults = plan_faults(self.instance, routes, self.vehicles)
        if faults:
            raise AssertionError(f"a method returned an infeasible plan: {'; '.join(faults)}")
        return scored(self.instance, self.criterion, routes)

    @property
    def least_load(self) -> int:
        """In whole units: what one route must carry if all the others are full."""
        demands, capacity = self.instance.units
        return max(0, int(demands.sum()) - (self.vehicles - 1) * capacity)

    @cached_property
    def costs(self) -> np.ndarray:
        return self.instance.matrix(self.instance.cost)

    @cached_property
    def pair_weights(self) -> np.ndarray:
        """What a pair on one route contributes: d_ij, squared for `mssc`."""
        instance = self.instance
        return instance.matrix(instance.squared_dissimilarity if self.criterion == "mssc" else instance.dissimilarity)

    @cached_property
    def whole_costs(self) -> bool:
        return bool((self.costs == np.round(self.costs)).all())

    @cached_property
    def whole_values(self) -> bool:
        return self.criterion != "mssc" and bool((self.pair_weights == np.round(self.pair_weights)).all())


def fewest_vehicles(instance: Instance) -> int:
    """A lower bound: by total demand, and by the customers that each fill more than half a vehicle."""
    demands, capacity = instance.units
    return max(1, -(-int(demands.sum()) // capacity), int((2 * demands > capacity).sum()))


def check_fleet(instance: Instance, vehicles: int | None) -> None:
    """Raise if counting alone shows that no plan exists."""
    demands, capacity = instance.units
    heaviest = int(demands.argmax())
    if demands[heaviest] > capacity:
        raise InfeasibleError(
            f"{instance.name}: stop {instance.ids[heaviest]} has demand {instance.demands[heaviest]:.12g}, "
            f"above the capacity of {instance.capacity:.12g}"
        )
    if vehicles is not None and vehicles > instance.n:
        raise InfeasibleError(
            f"{instance.name}: {vehicles} vehicles are too many for {instance.n} customers, as no route may be empty"
        )
    if vehicles is not None and vehicles < fewest_vehicles(instance):
        raise InfeasibleError(
            f"{instance.name}: {vehicles} vehicles of capacity {instance.capacity:.12g} are too few for these demands "
            f"(total {instance.demands.sum():.12g}); at least {fewest_vehicles(instance)} are needed"
        )
