"""The rules on a route, as the kernels ask for them. Breaking them is allowed, at a price for each unit of `excess`.

`Capacity` is the paper's problem and documents each operation. `Schedules` has the same operations for all the rest.
"""

import numpy as np

from tidyroute.heuristics.kernels.rules.capacity import Capacity, capacity_of
from tidyroute.heuristics.kernels.rules.schedules import Schedules
from tidyroute.heuristics.kernels.rules.tables import schedules_of
from tidyroute.problem.instance import Instance

Rules = Capacity | Schedules


def rules_of(instance: Instance, neighbours: np.ndarray) -> Rules:
    return capacity_of(instance) if instance.plain else schedules_of(instance, neighbours)
