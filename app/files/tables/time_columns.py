"""Columns of times. A bare number is read in the light of the cells around it, and refused where it stays in doubt."""

import math
import re

import numpy as np

from tidyroute.files.tables.sheet import Sheet
from tidyroute.files.tables.times import (
    HOUR,
    NotATime,
    Time,
    is_range,
    length_of_time,
    time_of_day,
    time_range,
    unit_in,
)
from tidyroute.problem.notes import warn

NO_RESTRICTION = ("", "-", "–", "any", "anytime", "none", "n/a", "na", "nan", "inf", "∞")
Cell = tuple[int, int]  # row and column


def spans(sheet: Sheet, opens: int | None, closes: int | None, both: int | None) -> np.ndarray:
    """A row (from, until) for each of the sheet's, out of two columns or out of one that holds both."""
    times: dict[tuple[int, int], tuple[Cell, Time]] = {}  # by row and side
    for column, side in ((both, None), (opens, 0), (closes, 1)):
        for row, cell in enumerate(sheet.columns[column]) if column is not None else ():
            assert column is not None
            for own_side, time in _times_in(sheet, row, column, cell, side):
                if (row, own_side) in times:
                    raise sheet.error(row, column, "gives a time that another column gives too")
                times[row, own_side] = (row, column), time
    minutes = _in_minutes(sheet, list(times.values()))
    result = np.tile([0.0, math.inf], (len(sheet.row_numbers), 1))
    for place, amount in zip(times, minutes):
        result[place] = amount
    for row in np.flatnonzero(result[:, 1] < result[:, 0]).tolist():
        cause = "closes before it opens. For the afternoon write 14:30 or 2:30 PM, and for the next day 26:00"
        raise sheet.error(*times[row, 1][0], cause)
    return result


def lengths(sheet: Sheet, column: int, blank: float, *, short: bool) -> np.ndarray:
    unit, result = unit_in(sheet.header[column]) or 1, np.full(len(sheet.row_numbers), blank)
    for row, cell in enumerate(sheet.columns[column]):
        try:
            result[row] = blank if cell.lower() in NO_RESTRICTION else length_of_time(cell, unit, short=short)
        except NotATime as cause:
            raise sheet.error(row, column, str(cause)) from None
    return result


def _times_in(sheet: Sheet, row: int, column: int, cell: str, side: int | None) -> list[tuple[int, Time]]:
    if cell.lower() in NO_RESTRICTION:
        return []
    try:
        if side is None or is_range(cell):
            return [(own, time) for own, time in enumerate(time_range(cell)) if time is not None]
        return [(side, time_of_day(cell))]
    except NotATime as cause:
        raise sheet.error(row, column, str(cause)) from None


def _in_minutes(sheet: Sheet, times: list[tuple[Cell, Time]]) -> list[float]:
    dated = [(cell, time) for cell, time in times if time.date]
    for cell, time in dated:
        if time.date != dated[0][1].date:
            raise sheet.error(*cell, f"is on another day than {dated[0][1].date}, and a plan is for one day")
    units = [1 if time.on_clock else unit_in(sheet.header[cell[1]]) for cell, time in times]
    bare = [(cell, time.minutes) for (cell, time), unit in zip(times, units) if unit is None and time.minutes]
    clocks = [sheet.columns[column][row] for (row, column), time in times if time.on_clock]
    if bare and any(re.fullmatch(r"'?0\d{3}", text) for text in clocks):
        return [_as_hhmm(sheet, cell, time) for cell, time in times]
    small = [(cell, number) for cell, number in bare if number <= 24]
    if small and (clocks or len(small) == len(bare)):
        # Beside clock times, in a range or with decimals, a small number is more likely hours or a share of the day.
        for (row, column), number in small:
            if clocks or number % 1 or is_range(sheet.columns[column][row]):
                raise sheet.error(row, column, "could be hours or minutes; write a clock time such as 08:30")
        warn(f"{sheet.error(*small[0][0], 'is read as minutes')}, as all such numbers are. For hours, write 08:00.")
    return [time.minutes * (unit or 1) for (_, time), unit in zip(times, units)]


def _as_hhmm(sheet: Sheet, cell: Cell, time: Time) -> float:
    """Beside 0830, 1430 is half past two."""
    hours, minutes = divmod(time.minutes, 100)
    if not time.on_clock and (minutes >= HOUR or minutes % 1 or (0 < time.minutes < 100)):
        raise sheet.error(*cell, "is no time of day, though others are written like 0830")
    return time.minutes if time.on_clock else hours * HOUR + minutes
