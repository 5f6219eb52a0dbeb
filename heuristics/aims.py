"""What each offspring is improved towards: cost alone, a weighted sum, or cost under a bound on the criterion."""

import math
from dataclasses import dataclass

import numpy as np

from tidyroute.heuristics.archive import Archive
from tidyroute.heuristics.tours import Member

CHEAPEST_SHARE = 0.3
WEIGHTED_SHARE = 0.4
FULL_SHARES_FROM = 60  # stops; with fewer, those two aims soon have nothing left to find
INSISTENCE = (1.0, 3.0, 1.0, 10.0)


@dataclass(frozen=True)
class Aim:
    weight: float = 0.0
    bound: float = math.inf
    slope: float = 0.0  # a first guess at the cost of one unit of criterion near the bound
    insistence: float = 1.0  # multiplies the first price of breaking the bound

    @property
    def cost_only(self) -> bool:
        return self.weight == 0 and self.bound == math.inf


def exchange_rate(member: Member) -> float:
    """The weight at which cost and criterion count alike."""
    return member.cost / member.value if member.cost > 0 and member.value > 0 else 1.0


def slope_near(archive: Archive, member: Member) -> float:
    """Cost per unit of criterion along the archive, around a member's value."""
    members = archive.members
    index = sum(other.value > member.value for other in members)
    reach = 1 + len(members) // 10
    left, right = members[max(0, min(index, len(members) - 1) - reach)], members[min(len(members) - 1, index + reach)]
    if left is right:
        return 0.2 * exchange_rate(member)
    steepening = 4 if index >= len(members) - 1 else 1
    return min(steepening * (right.cost - left.cost) / (left.value - right.value), 100 * exchange_rate(member))


def choose_aim(
    archive: Archive, selected: Member, by_bounds_only: bool, generator: np.random.Generator
) -> tuple[Aim, Member]:
    """An aim, and the parent to start from: `selected` from the population, or one that suits the aim better."""
    members, draw = archive.in_range(), generator.random()
    if not members:
        return Aim(), selected
    draw *= max(1.0, FULL_SHARES_FROM / max(archive.n, 15))
    if draw < CHEAPEST_SHARE:
        return Aim(), members[0] if generator.random() < 0.6 else selected
    if draw < CHEAPEST_SHARE + WEIGHTED_SHARE and selected.value > 0:
        slope = slope_near(archive, selected)
        if by_bounds_only:
            return Aim(bound=selected.value * generator.uniform(0.9, 1.0), slope=slope), selected
        return Aim(weight=slope * math.exp(generator.normal())), selected
    # A bound reaches the points that no weighted sum does. Wide gaps that were seldom tried come first.
    costs = np.array([member.cost for member in members])
    gaps = np.diff(costs, append=costs[-1] + max(np.ptp(costs) / 5, 1e-9))
    attempts = np.array([member.attempts for member in members])
    index = int(np.argmax(np.sqrt(gaps) / (1 + attempts) * generator.uniform(0.5, 1, len(members))))
    above = members[index]
    above.attempts += 1
    if above.value <= 0:
        return Aim(), above
    parent = archive.members[min(index + int(generator.integers(2)), len(archive.members) - 1)]
    # The next point may be far dearer than the slope suggests, so repeated attempts press harder by turns.
    insistence = INSISTENCE[(above.attempts - 1) % len(INSISTENCE)]
    return Aim(bound=above.value * (1 - 1e-7), slope=slope_near(archive, above), insistence=insistence), parent
