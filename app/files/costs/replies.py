"""A router's saved table reply: OSRM's, or openrouteservice's, which has the same form."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from tidyroute.files.costs.places import Places
from tidyroute.files.maps.projection import LONG_SNAP, METRES, OFF_THE_MAP, projected
from tidyroute.files.text import read_text
from tidyroute.problem.errors import InputError
from tidyroute.problem.notes import log, warn
from tidyroute.problem.plan import listed

SAME_SPOT = 25.0  # metres
SHORTEST_ROAD = 0.9  # as a share of the straight line: snapping can bring two stops a little closer


class Reply:
    def __init__(self, path: Path, places: Places, most_megabytes: int) -> None:
        self.path, self._places = path, places
        try:
            self._fields = reply = json.loads(read_text(path, most_megabytes))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(f"{path}: not valid JSON ({error})") from None
        if not isinstance(reply, dict):
            raise InputError(f"{path}: not an OSRM table reply, which is an object with durations or distances")
        if reply.get("code", "Ok") != "Ok" or "error" in reply:
            cause = reply.get("message", reply.get("error", "no message"))
            raise InputError(f"{path}: OSRM answered {reply.get('code', 'with an error')}: {cause}")

    def has(self, key: str) -> bool:
        return self._fields.get(key) is not None

    def table(self, key: str) -> tuple[np.ndarray, str]:
        """The `durations` or the `distances` in node order, and their unit."""
        if not self.has(key):
            raise InputError(
                f"{self.path}: the reply has no {key}; ask OSRM for annotations=duration,distance, or see --cost-by"
            )
        try:
            numbers = np.array(self._fields[key], float)
            rows, columns = (
                self._matched(side, count)
                for side, count in zip(("sources", "destinations"), numbers.shape, strict=True)
            )
            self._warn_of_estimates(rows, columns)
        except InputError:
            raise
        except (TypeError, ValueError, KeyError, IndexError, AttributeError):
            raise InputError(f"{self.path}: {key} is not a table of numbers with a waypoint for each row") from None
        matrix = numbers[np.ix_(rows, columns)]
        matrix[np.isnan(matrix)] = np.inf
        lines = self._places.straight_lines()
        if not matrix.any() and lines is not None and lines.max() > LONG_SNAP:
            raise InputError(f"{self.path}: all {key} are 0. Does the router's map cover these stops?")
        return matrix, "s" if key == "durations" else self._length_unit(matrix, lines)

    def _matched(self, side: str, count: int) -> list[int]:
        """Each node's row or column: that of the waypoint at its position, or without positions its place in order."""
        places, waypoints = self._places, self._fields.get(side) or []
        if waypoints and len(waypoints) != count:
            raise ValueError(side)
        if places.lonlat is None or not waypoints or not all(point and "location" in point for point in waypoints):
            if count != len(places.ids):
                raise InputError(
                    f"{self.path}: the reply has {count} {side}, and the depot and stops need {len(places.ids)}"
                )
            chosen = list(places.order)
        else:
            chosen = self._by_position(side, waypoints)
        if waypoints:
            self._check_snaps([_snap(waypoints[index]) for index in chosen])
        return chosen

    def _by_position(self, side: str, waypoints: list[dict]) -> list[int]:
        """A waypoint lies as far from the stop that it stands for as the router says it moved it."""
        places = self._places
        assert places.lonlat is not None
        spots = projected(np.array([point["location"][:2] for point in waypoints], float), places.lonlat)
        snaps = np.array([_snap(point) for point in waypoints])
        chosen, misfits = [], []
        for node, stop in enumerate(projected(places.lonlat, places.lonlat)):
            away = np.hypot(*(spots - stop).T)
            misfit = np.minimum(away, np.abs(away - snaps))
            index, own = int(misfit.argmin()), places.order[node]
            if len(waypoints) == len(places.ids) and misfit[own] <= misfit[index] + 1 + 0.01 * snaps[own]:
                index = own
            chosen.append(index)
            misfits.append(misfit[index] - 0.01 * snaps[index])
        if min(snaps) > OFF_THE_MAP:
            self._check_snaps([snaps[index] for index in chosen])
        best = dict(sorted(zip(chosen, misfits), key=lambda pair: -pair[1]))
        limits = [min(LONG_SNAP, best[index] + SAME_SPOT) for index in chosen]
        if missing := [name for name, misfit, limit in zip(places.ids, misfits, limits) if misfit > limit]:
            raise InputError(
                f"{self.path}: none of its {side} is at the position of stop {listed(missing)}. "
                "Is it the reply for these stops, asked with the longitude first?"
            )
        if chosen != list(places.order) and side == "sources":
            log.info("The stops are found in %s by their positions.", self.path)
        return chosen

    def _check_snaps(self, snaps: list[float]) -> None:
        ranked = sorted(zip(snaps, self._places.ids), reverse=True)
        if off := [f"{name} ({snap / 1000:.0f} km)" for snap, name in ranked if snap > OFF_THE_MAP]:
            raise InputError(
                f"{self.path}: the router snapped these stops far away, so its map lacks them: {listed(off)}"
            )
        if far := [f"{name} ({snap:.0f} m)" for snap, name in ranked if snap > LONG_SNAP]:
            warn(
                f"{self.path}: the router snapped these stops to a road far away, "
                f"and the gap is not in the costs: {listed(far)}."
            )

    def _warn_of_estimates(self, rows: list[int], columns: list[int]) -> None:
        tails, heads = dict(zip(rows, self._places.ids)), dict(zip(columns, self._places.ids))
        cells = self._fields.get("fallback_speed_cells") or ()
        if pairs := [f"{tails[i]} → {heads[j]}" for i, j in cells if i in tails and j in heads]:
            warn(
                f"{self.path}: the router found no road for {len(pairs)} cells, "
                f"which are straight-line estimates: {listed(pairs)}."
            )

    def _length_unit(self, lengths: np.ndarray, lines: np.ndarray | None) -> str:
        """The unit that the reply states, else the smallest in which roads are no shorter than straight lines."""
        stated: Any = self._fields
        for key in ("metadata", "query", "units"):
            stated = stated.get(key) if isinstance(stated, dict) else None
        if (stated := stated or self._fields.get("units")) and str(stated) in METRES:
            return stated
        if self._places.lonlat is None or lines is None or not (apart := (lines > SAME_SPOT) & (lengths > 0)).any():
            return "m"
        ratio = float(np.median(lengths[apart] / lines[apart]))
        if ratio > 0.02:
            return "m"
        unit = "km" if ratio * METRES["km"] >= SHORTEST_ROAD else "mi"
        warn(f"{self.path} states no unit, and its distances are too short for metres. They are taken as {unit}.")
        return unit


def _snap(waypoint: dict | None) -> float:
    """How far the router moved a stop to reach a road, in metres."""
    return float((waypoint or {}).get("distance") or (waypoint or {}).get("snapped_distance") or 0)
