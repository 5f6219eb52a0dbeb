"""Times of day and lengths of time as people type them. Everything becomes minutes."""

import re
from typing import NamedTuple

from tidyroute.files.tables.column_names import folded
from tidyroute.files.tables.numbers import cell_number

HOUR, DAY = 60, 24 * 60
LONGEST_SERVICE_HOURS = 3  # from here on, 5:30 as a length of time more likely means minutes and seconds
_CLOCK = re.compile(
    r"(?:(?P<date>\d{4}-\d\d-\d\d|\d{1,2}[./]\d{1,2}[./]\d{2,4})[ t]+|(?P<days>\d) days?, )?"
    r"(?P<hours>\d{1,2})(?:\s*(?P<mark>[:hu.,])\s*(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)?"
    r"\s*(?P<suffix>[ap]\.?\s?m?\.?|h|hs|hrs?|u|uhr|uur|o'clock)?"
)
_NAMED = {"noon": 12 * HOUR, "midday": 12 * HOUR}
_RANGE = re.compile(r"\s*(?:[-–—−~]|\.\.|\s(?:to|till|until|bis|à|a|às|tot)\s)\s*")
_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / HOUR),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes", "minuten", "minutos", "'"), 1),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std"), HOUR),
}


class NotATime(ValueError):
    """The message says why, as words that follow the cell."""


class Time(NamedTuple):
    minutes: float
    on_clock: bool  # otherwise it is a bare number, and what it counts depends on its column
    date: str = ""


def time_of_day(cell: str) -> Time:
    text = folded(cell).lstrip("'")
    if text in _NAMED:
        return Time(_NAMED[text], True)
    if re.fullmatch(r"0\d[0-5]\d", text):
        return Time(int(text[:2]) * HOUR + int(text[2:]), True)
    if (number := cell_number(cell)) is not None:
        if number < 0:
            raise NotATime("is negative")
        return Time(number, False)
    match = _CLOCK.fullmatch(text)
    if match is None or not (match["suffix"] or match["mark"]):
        raise NotATime("is not a time; write it as 08:30, 2:30 PM or minutes since midnight")
    hours, half = int(match["hours"]), (match["suffix"] or "")[:1]
    if half in ("a", "p"):
        if not 1 <= hours <= 12:
            raise NotATime("is not on a twelve-hour clock")
        hours = hours % 12 + 12 * (half == "p")
    if hours >= 48:
        raise NotATime("is not a time of this day or the next")
    minutes = (int(match["days"] or 0) * 24 + hours) * HOUR + int(match["minutes"] or 0)
    date = match["date"] or ""
    if date == "1900-01-01":  # how a spreadsheet's 24:00 and later come out
        minutes, date = minutes + DAY, ""
    return Time(minutes + float(match["seconds"] or 0) / HOUR, True, "" if date.startswith("1899-12-3") else date)


def is_range(cell: str) -> bool:
    is_date = re.match(r"\d{4}-\d\d-\d\d", cell)
    return not is_date and cell_number(cell) is None and len(_RANGE.split(folded(cell))) > 1


def time_range(cell: str) -> tuple[Time | None, Time | None]:
    """Both ends of "08:00-12:00". Either may be left out."""
    halves = _RANGE.split(folded(cell).strip("[]() "))
    if len(halves) != 2:
        raise NotATime("is not one span such as 08:00-12:00; a stop can have only one window")
    opens, closes = (time_of_day(half) if half else None for half in halves)
    suffix = re.search(r"[a-z][a-z. ']*$", halves[1])
    if (
        opens
        and closes
        and suffix
        and not re.search(r"[a-z]", halves[0])
        and opens.minutes < 24 * (HOUR if opens.on_clock else 1)
    ):
        # 8-12h and 2:00-4:30 pm share their suffix, and 9-5pm cannot.
        for ending in (suffix[0], "am"):
            try:
                shared = time_of_day(f"{halves[0]} {ending}")
            except NotATime:
                break
            if shared.minutes <= closes.minutes:
                return shared, closes
    return opens, closes


def length_of_time(cell: str, unit: float = 1, *, short: bool = True) -> float:
    """Such as 10, 10 min, 1.5 h, 1h30 or 0:10. A bare number counts `unit` minutes."""
    text = folded(cell)
    with_unit = re.fullmatch(r"([\d.,]+)\s*([a-z']+)\.?", text)
    number = cell_number(with_unit[1] if with_unit and with_unit[2] in _UNITS else cell)
    if number is not None and number >= 0:
        return number * (_UNITS[with_unit[2]] if with_unit and with_unit[2] in _UNITS else unit)
    match = re.fullmatch(r"(\d{1,2})\s*([:h])\s*([0-5]\d)(?::([0-5]\d))?\s*(?:min|m|h)?", text)
    if match is None:
        raise NotATime("is not a length of time; write it in minutes")
    if short and match[2] == ":" and match[4] is None and int(match[1]) >= LONGEST_SERVICE_HOURS:
        raise NotATime("could be hours and minutes, or minutes and seconds; write it in minutes")
    return int(match[1]) * HOUR + int(match[3]) + int(match[4] or 0) / HOUR


def unit_in(heading: str) -> float | None:
    """The minutes that a bare number counts, if the heading says."""
    found = [
        word for word in re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()) if word in _UNITS
    ]
    return _UNITS[found[-1]] if found else None
