"""From an order log to the day that is wanted of it."""

import hashlib
from dataclasses import replace
from pathlib import Path

from sim import limits
from sim.errors import InputError
from sim.files.text import read_bytes
from sim.formats.orders.order_log import Days, OrderLog
from sim.formats.reading import Hints, Reading, SeveralDaysError

_LOGS_KEPT = 4

# A study asks for each day of a long log in turn.
_long_logs: dict[tuple[Path, bytes, str], Days] = {}


def read_days(path: Path, hints: Hints) -> Days:
    content = hashlib.sha256(read_bytes(path, limits.TABLE_BYTES)).digest()
    key = (path, content, repr(replace(hints, date=hints.date and "one")))
    days = _long_logs.get(key) or OrderLog(path, hints).days()
    if len(days) > 1:
        _long_logs[key] = days
        if len(_long_logs) > _LOGS_KEPT:
            del _long_logs[next(iter(_long_logs))]
    return days


def read_orders(path: Path, hints: Hints) -> Reading:
    days = read_days(path, hints)
    day = days[_chosen(list(days), hints.date, path)]
    if isinstance(day, str):
        raise InputError(day)
    return day


def _chosen(dates: list[str], wanted: str | None, path: Path) -> str:
    listing = ", ".join(dates if len(dates) < 8 else [*dates[:3], "...", dates[-1]])
    if wanted is None and len(dates) > 1:
        raise SeveralDaysError(
            f"{path}: holds {len(dates)} days ({listing}). Choose one with --set "
            f"date={dates[0]}, or give the file to `dvrplab study` to run them all.",
            tuple(dates),
        )
    if wanted is None:
        return dates[0]
    matching = [date for date in dates if date and (date.endswith(wanted) or wanted.endswith(date))]
    if len(matching) != 1:
        raise InputError(f"date: {path} has no one day {wanted}; it has {listing or 'no dates'}")
    return matching[0]
