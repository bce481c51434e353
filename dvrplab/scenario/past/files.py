"""The days that a forecast's files hold, and how long before today each was."""

import datetime as dt
import hashlib
import os
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dvrplab.paths import LOG_NAME
from dvrplab.scenario.files import find_file, find_files, is_log
from sim.errors import InputError
from sim.files.text import open_binary
from sim.formats.moments import NO_YEAR, days_between
from sim.formats.reading import Hints, Reading
from sim.formats.registry import read_other_than_orders
from sim.garbage_collector import collecting_seldom
from sim.log.reader import LogReader

_DATE_IN_A_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_]?)(\d\d)\2(\d\d)(?!\d)")


class FileDay(NamedTuple):
    """`day` is the error's text if a row of it is bad. `date` is empty if nothing tells it."""

    path: Path
    date: str
    day: Reading | str


class _Files(NamedTuple):
    """Files that count as the same while their content, and the way to read it, stay."""

    paths: tuple[Path, ...]
    digests: tuple[bytes, ...]
    hints: str


# A study asks for the same files again with each of its dates.
_last_read: dict[_Files, list[FileDay]] = {}


def paths_of(name: str, folder: Path) -> list[Path]:
    """Return the file, the run's log, or all that a pattern matches."""
    try:
        return [find_file(name, folder)]
    except InputError:
        if not any(sign in name for sign in "*?["):
            raise
    found = (find_file(match, folder) for match in find_files(os.path.expanduser(name), folder))  # noqa: PTH111
    return [*dict.fromkeys(found)]


def days_in(paths: list[Path], hints: Hints) -> list[FileDay]:
    hints = replace(hints, date="any")
    key = _Files(tuple(paths), tuple(map(_digest, paths)), repr(hints))
    if key not in _last_read:
        days = [day for path in paths for day in _days_of(path, hints)]
        _last_read.clear()
        _last_read[key] = days
    return _last_read[key]


def _digest(path: Path) -> bytes:
    with open_binary(path) as file:
        return hashlib.file_digest(file, "sha256").digest()


@collecting_seldom()
def _days_of(path: Path, hints: Hints) -> list[FileDay]:
    if is_log(path):
        log = LogReader(path)
        day = Reading(replace(log.instance, history=None), "log", {})
        return [FileDay(path, date_of_log(log), day)]
    if (other := read_other_than_orders(path, hints)) is not None:
        return [FileDay(path, date_in_name(path), other)]
    from sim.formats.orders.reader import read_days

    days = read_days(path, hints).items()
    return [FileDay(path, date or date_in_name(path), day) for date, day in days]


def date_of_log(log: LogReader) -> str:
    """Return the date that the run was given, or else the one in its orders' name or its own."""
    keys = log.header["scenario"]
    with suppress(ValueError):
        if date := keys.get("date"):
            _parsed(str(date))
            return str(date)
    return date_in_name(Path(str(keys.get("instance", "")))) or date_in_name(log.path)


def date_in_name(path: Path) -> str:
    name = path.parent.name if path.name.startswith(LOG_NAME) else path.name
    if len(found := _DATE_IN_A_NAME.findall(name)) == 1:
        year, _, month, day = found[0]
        with suppress(ValueError):
            return dt.date(int(year), int(month), int(day)).isoformat()
    return ""


def age_of(date: str, today: str) -> int | None:
    """Return the days from a date to today. Where a year is missing, both are of the same."""
    if not (date and today):
        return None
    past, now = _parsed(date), _parsed(today)
    if NO_YEAR not in (past.year, now.year):
        return (now - past).days
    if (past.month, past.day) >= (now.month, now.day):
        return 0
    return days_between(past.replace(year=NO_YEAR), now.replace(year=NO_YEAR)) % 365


def may_be_before(date: str, today: str) -> bool:
    return (age := age_of(date, today)) is None or age > 0


def _parsed(date: str) -> dt.date:
    return dt.date.fromisoformat(date if len(date) > len("12-31") else f"{NO_YEAR:04}-{date}")
