"""Holds fronts of one problem against each other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tidyroute.analysis.indicators import distance_indicators, hypervolume_ratio
from tidyroute.problem.errors import InputError
from tidyroute.problem.front import FrontData
from tidyroute.problem.pareto import Point, at_most, cost_ceiling, covers, non_dominated


@dataclass(frozen=True)
class Score:
    """One front against the reference, within the range of cost that all the fronts speak of."""

    name: str
    points: list[Point]
    found: int  # reference points that it has
    missed: int
    dominated: int  # its own points that the reference beats
    hypervolume_ratio: float
    epsilon: float
    igd_plus: float


@dataclass(frozen=True)
class Comparison:
    reference: list[Point]  # the non-dominated points of all the fronts together
    reference_is_proven: bool
    max_extra_cost: float | None
    scores: list[Score]
    contradictions: list[str]  # plans that beat a proof: there must be none


def compare(fronts: Sequence[FrontData], names: Sequence[str] | None = None) -> Comparison:
    """Score fronts against the best of them all. Raises `InputError` if they are of different problems."""
    names = list(names or (f"{front.method} ({number})" for number, front in enumerate(fronts, 1)))
    if len(fronts) < 2 or len(names) != len(fronts):
        raise InputError("a comparison needs at least two fronts, and a name for each")
    for name, front in zip(names[1:], fronts[1:]):
        _check_same_problem(names[0], fronts[0], name, front)
    extra = min((front.max_extra_cost for front in fronts if front.max_extra_cost is not None), default=None)
    ceiling = cost_ceiling(min(front.cheapest.cost for front in fronts), extra)
    reference = [plan.point for plan in non_dominated(p for front in fronts for p in front) if plan.cost <= ceiling]
    scores = [
        score(name, [p for p in front.points if p[0] <= ceiling], reference) for name, front in zip(names, fronts)
    ]
    contradictions = [
        f"{name} has a plan at ({plan.cost:.10g}, {plan.value:.10g}) that the proof in {proof_name} rules out"
        for proof_name, proof in zip(names, fronts)
        for name, front in zip(names, fronts)
        for plan in front
        if _ruled_out(proof, plan.point)
    ]
    return Comparison(reference, any(front.status == "proven" for front in fronts), extra, scores, contradictions)


def score(name: str, points: list[Point], reference: list[Point]) -> Score:
    found = sum(any(covers(point, target) for point in points) for target in reference)
    dominated = sum(
        any(covers(target, point) and not covers(point, target) for target in reference) for point in points
    )
    epsilon, igd_plus = distance_indicators(points, reference) if points else (math.inf, math.inf)
    ratio = hypervolume_ratio(points, reference)
    return Score(name, points, found, len(reference) - found, dominated, ratio, epsilon, igd_plus)


def _check_same_problem(first_name: str, first: FrontData, name: str, front: FrontData) -> None:
    if front.instance.fingerprint != first.instance.fingerprint:
        difference = f"their instance data differ ({first.instance.name} and {front.instance.name})"
    elif front.criterion != first.criterion:
        difference = f"the criteria are {first.criterion} and {front.criterion}"
    elif (front.vehicles, front.max_vehicles) != (first.vehicles, first.max_vehicles):
        difference = f"they use {first.fleet_words} and {front.fleet_words}"
    elif front.constrained != first.constrained or front.run.get("constraints") != first.run.get("constraints"):
        difference = "they were not solved under the same added constraints"
    else:
        return
    raise InputError(f"{first_name} and {name} are fronts of different problems: {difference}")


def _ruled_out(proof: FrontData, point: Point) -> bool:
    if proof.status == "heuristic" or point[0] > cost_ceiling(proof.cheapest.cost, proof.max_extra_cost):
        return False
    if any(covers(known, point) for known in proof.points):
        return False
    if proof.open_range is None:
        return proof.status == "proven"
    return not any(
        at_most(stretch.cost_at_least, point[0])
        and at_most(stretch.value_at_least, point[1])
        and (stretch.value_at_most is None or at_most(point[1], stretch.value_at_most))
        for stretch in proof.unproven_stretches
    )
