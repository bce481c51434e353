"""Dates and clock times as people and spreadsheets write them."""

import datetime as dt
import re
from collections.abc import Container, Iterable
from functools import lru_cache
from typing import NamedTuple

from sim.formats.reading import DateOrder

# A leap year, so that 29 February exists where the file gives no year.
NO_YEAR = 4

_TIME = re.compile(
    r"(?:^|(?<=[\sT,]))(?P<h>\d{1,2})"
    r"(?:[:h](?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m))"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?P<zone>Z|UTC|GMT)?\s*(?:(?P<sign>[-+])(?P<zh>[01]?\d):?(?P<zm>[0-5]\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_SHORT_TIME = re.compile(
    r"(?P<date>.*\s)?(?P<h>\d{1,2}?)[.h]?(?P<m>[0-5]\d)?(?P<half>\s*[ap]\.?m\.?)?", re.IGNORECASE
)
_DASH = re.compile(r"\s*(?:[-\u2013\u2014/~]|to|until)\s*", re.IGNORECASE)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FILLER = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|\bat\b|(?<=\d)(st|nd|rd|th|t$)")


class Written(NamedTuple):
    """A moment before its date is understood. `offset` is its zone's minutes east of UTC.

    `has_half` tells that it was marked as AM or PM.
    """

    date: str
    minutes: float | None
    offset: int | None = None
    has_half: bool = False


def split_moment(cell: object) -> Written:
    """Split text, or a workbook's value, into its date and its time of day."""
    if isinstance(cell, dt.timedelta):
        return Written("", cell.total_seconds() / 60)
    if isinstance(cell, dt.date) and not isinstance(cell, dt.datetime):
        return Written(cell.isoformat(), 0.0)  # a workbook's midnight comes as a bare date
    if isinstance(cell, dt.datetime | dt.time):
        # A workbook's times are binary fractions of a day, and miss the second by a hair.
        seconds = (
            cell.hour * 3600 + cell.minute * 60 + round(cell.second + cell.microsecond / 1e6, 2)
        )
        date = cell.date().isoformat() if isinstance(cell, dt.datetime) else ""
        return Written(date, seconds / 60)
    text = str(cell)
    match = _TIME.search(text)
    if match is None:
        return Written(text, None)
    hours = int(match["h"])
    if hours > (12 if match["half"] else 47):
        raise ValueError(f"'{text}' is not a time of day")
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].lower() == "p" else 0)
    seconds = (
        hours * 3600 + int(match["m"] or 0) * 60 + float((match["s"] or "0").replace(",", "."))
    )
    offset = 0 if match["zone"] else None
    if match["sign"]:
        offset = int(match["sign"] + "1") * (int(match["zh"]) * 60 + int(match["zm"] or 0))
    date = text[: match.start()].strip(" ,").removesuffix("T").strip()
    return Written(date, seconds / 60, offset, bool(match["half"]))


def split_window(text: str) -> tuple[Written, Written] | None:
    """Return both ends of a window such as `9:00-11:00` or `5-7 PM`; None for other text."""
    for dash in _DASH.finditer(text):
        start, end = _window_edge(text[: dash.start()]), _window_edge(text[dash.end() :])
        if start and end and (start.date or not end.date):  # else the dash is a date's own
            return start, end
    return None


def _window_edge(text: str) -> Written | None:
    """Within a window, `9`, `9h`, `9.30` and `0930` can only be times of day."""
    if short := _SHORT_TIME.fullmatch(text):
        text = f"{short['date'] or ''}{short['h']}:{short['m'] or '00'}{short['half'] or ''}"
    try:
        moment = split_moment(text)
        if moment.date:
            date_readings(moment.date)
    except ValueError:
        return None
    return None if moment.minutes is None else moment


@lru_cache(maxsize=4096)
def date_readings(text: str) -> dict[DateOrder, dt.date]:
    """Return what a date means in each order that makes it one. Raise ValueError for none."""
    words = re.findall(r"[a-z]+|\d+", _FILLER.sub(" ", text.lower()), re.ASCII)
    if len(words) == 1 and len(words[0]) == 8:
        words = [words[0][:4], words[0][4:6], words[0][6:]]
    readings = {}
    for order, (year, month, day) in _layouts(words, text).items():
        try:
            full_year = NO_YEAR if year is None else int(year) + (2000 if len(year) == 2 else 0)
            readings[order] = dt.date(full_year, int(month), int(day))
        except (ValueError, OverflowError):
            continue
    if not readings:
        raise ValueError(f"'{text}' is not a date or a time; write it as 2024-06-07 14:30")
    return readings


def _layouts(words: list[str], text: str) -> dict[DateOrder, tuple[str | None, str, str]]:
    if not 2 <= len(words) <= 3:
        return {}
    names = [word for word in words if word[:3] in _MONTHS]
    numbers = [word for word in words if word not in names[:1]]
    layout: tuple[str | None, str, str]
    if names:
        year_first = len(numbers) == 2 and len(numbers[0]) == 4
        day, *year = reversed(numbers) if year_first else numbers
        layout = (year[0] if year else None, str(_MONTHS.index(names[0][:3]) + 1), day)
    elif len(words) == 3 and len(words[0]) == 4:
        layout = (words[0], words[1], words[2])
    else:
        last = words[2] if len(words) == 3 else None
        day_first, month_first = (last, words[1], words[0]), (last, words[0], words[1])
        if "." not in text:  # nobody puts the month first between dots
            return {"day_first": day_first, "month_first": month_first}
        layout = day_first
    return {"day_first": layout, "month_first": layout}


def possible_orders(texts: Iterable[str]) -> list[DateOrder]:
    """Return the orders of day and month under which every one of these is a date."""
    readings = [date_readings(text) for text in texts]
    orders: list[DateOrder] = ["month_first", "day_first"]
    return [order for order in orders if all(order in reading for reading in readings)]


def label(date: dt.date) -> str:
    return date.isoformat()[5:] if date.year == NO_YEAR else date.isoformat()


def day_before(date: dt.date, known: Container[dt.date]) -> dt.date:
    """Without a year, 29 February counts only if it is among the `known` dates."""
    before = date - dt.timedelta(days=1)
    if date.year != NO_YEAR:
        return before
    if (before.month, before.day) == (2, 29) and before not in known:
        return before.replace(day=28)
    return before.replace(year=NO_YEAR)


def days_between(day: dt.date, other: dt.date) -> int:
    if NO_YEAR not in (day.year, other.year):
        return (other - day).days
    # Without a year, take the nearer way round, and 29 February only if it is one of the two.
    year = NO_YEAR if (2, 29) in ((day.month, day.day), (other.month, other.day)) else NO_YEAR + 1
    length = 366 if year == NO_YEAR else 365
    return ((other.replace(year=year) - day.replace(year=year)).days + 182) % length - 182
