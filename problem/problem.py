"""An instance together with a criterion and a fleet: all that defines one Pareto front."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tidyroute.problem.criteria import Criterion
from tidyroute.problem.errors import InfeasibleError
from tidyroute.problem.instance import Instance
from tidyroute.problem.plan import Plan, Routes, plan_faults, scored


@dataclass(frozen=True)
class Problem:
    instance: Instance
    criterion: Criterion
    vehicles: int

    def plan(self, routes: Routes) -> Plan:
        """Check and score routes that a method has found."""
        faults = plan_faults(self.instance, routes, self.vehicles)
        if faults:
            raise AssertionError(f"a method returned an infeasible plan: {'; '.join(faults)}")
        return scored(self.instance, self.criterion.name, routes)

    def value(self, routes: Routes) -> float:
        return self.criterion.value(self.instance, routes)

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
        return self.criterion.pair_weights(self.instance)

    @cached_property
    def whole_costs(self) -> bool:
        return bool((self.costs == np.round(self.costs)).all())

    @cached_property
    def whole_values(self) -> bool:
        return not self.criterion.divides_by_size and bool((self.pair_weights[1:, 1:] % 1 == 0).all())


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
