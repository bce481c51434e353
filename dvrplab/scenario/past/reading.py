"""Choosing a forecast's days from its files: those before today, and the most recent of them."""

from collections.abc import Iterator
from pathlib import Path

from dvrplab.formatting import counted
from dvrplab.scenario.files import find_file
from dvrplab.scenario.fleet_keys import Depot
from dvrplab.scenario.matrix_files import MatrixFiles
from dvrplab.scenario.past.files import (
    FileDay,
    age_of,
    date_in_name,
    days_in,
    may_be_before,
    paths_of,
)
from dvrplab.scenario.past.places import Dated, UnknownPlacesError, by_coordinates, by_labels
from dvrplab.scenario.schema import EARLIER, Scenario
from sim.errors import InputError
from sim.file_names import escaped
from sim.formats.reading import ORDER_LOG, Hints, PastOrders, PastSource, Reading
from sim.garbage_collector import collecting_seldom

_LABELS = ("id", "date", "place", "lat", "lon", "x", "y")  # which are checked where they count
RECENT_DAYS = 56
MOST_REQUESTS = 50_000  # of all past days together; the newest is kept whatever its size


@collecting_seldom()
def read_past(today: Reading, scenario: Scenario, folder: Path, hints: Hints) -> PastOrders:
    assert scenario.forecast is not None
    name = scenario.forecast.history
    own = find_file(scenario.instance, folder) if scenario.instance else None
    if name == EARLIER and not (own and today.kind == ORDER_LOG):
        raise InputError(
            f"forecast.history: `{EARLIER}` means the earlier dates of an order log, and this day "
            f"is not from one. Name the files of past days{'' if own else ', or give `generated`'}."
        )
    date, notes = today.date or (date_in_name(own) if own else ""), list[str]()
    try:
        found = days_in([own] if own and name == EARLIER else paths_of(name, folder), hints)
        found = [day for day in found if day.date or name != EARLIER]
        earlier = [day for day in found if may_be_before(day.date, date)]
        if name != EARLIER and (later := len(found) - len(earlier)):
            notes.append(f"It leaves out {counted(later, 'day')} from {date} on")
        days = _most_recent(_sound(earlier, date, notes), scenario.forecast.days, notes)
        if not days and name == EARLIER:
            return PastOrders(None, notes=tuple(notes))
        if not days:
            why = notes[-1] if earlier else f"Today is {date}, and it begins on {_first(found)}"
            raise InputError(f"{name} has no day to learn from. {why}. Give earlier days.")
        _check_columns(days, today, notes)
        # Labels alone find the rows, and the depot's `at` has no part in that.
        unplaced = scenario.model_copy(update={"depot": Depot(), "depots": None})
        files = MatrixFiles(today, unplaced, folder, hints)
        if files.is_by_labels:
            history, days = by_labels(days, today, files, notes)
        else:
            history = by_coordinates(days)
    except InputError as error:
        if name == EARLIER and isinstance(error, UnknownPlacesError):
            return PastOrders(None, notes=(str(error).partition(". Give")[0],))
        raise InputError(f"forecast.history: {error}") from None
    return PastOrders(history, tuple([_source(day, today) for day in days]), tuple(notes))


def _first(days: list[FileDay]) -> str:
    return min(day.date for day in days)


def _sound(days: list[FileDay], today: str, notes: list[str]) -> list[Dated]:
    if bad := [day for day in days if isinstance(day.day, str)]:
        path, _, error = bad[0]
        # A log names its files without their folders, so that it is the same wherever it is run.
        fault = escaped(str(error).replace(str(path), path.name).rstrip("."))
        notes.append(f"It leaves out {counted(len(bad), 'day')} with a bad row, such as {fault}")
    return [
        Dated(path, date, age_of(date, today), day)
        for path, date, day in days
        if isinstance(day, Reading)
    ]


def _check_columns(days: list[Dated], today: Reading, notes: list[str]) -> None:
    """A column that a past log lacks would have its default, and the forecast be wrong."""
    logs = {day.path: day.reading.columns for day in days if day.reading.kind == ORDER_LOG}
    for path, columns in logs.items():
        roles = {*map(_in_general, columns), *_LABELS}
        lacks = {r: h for r, h in today.columns.items() if _in_general(r) not in roles}
        if "release" in lacks:
            raise InputError(
                f"{path} does not say when its orders came in, as '{lacks['release']}' does today. "
                "Give it that column."
            )
        if lacks:
            headers = " or ".join(f"'{header}'" for header in lacks.values())
            notes.append(f"{escaped(path.name)} has no column like today's {headers}")
            return


def _in_general(role: str) -> str:
    """A window may stand in one column or in two, and for either end of a pair."""
    return role.removeprefix("pickup_").removeprefix("delivery_").partition("_")[0]


def _most_recent(days: list[Dated], most: int | None, notes: list[str]) -> list[Dated]:
    """Return them oldest first. Those without a date count as the oldest, in their files' order."""
    days = sorted(days, key=lambda day: (day.age is not None, -(day.age or 0), day.date))
    kept = [*_newest(days[-(most or RECENT_DAYS) :])][::-1]
    if older := len(days) - len(kept):
        limit = f"{most or RECENT_DAYS} days (forecast.days) and {MOST_REQUESTS:,} requests"
        notes.append(f"It leaves out {counted(older, 'older day')}, to stay within {limit}")
    return kept


def _newest(days: list[Dated]) -> Iterator[Dated]:
    count = 0
    for day in reversed(days):
        count += len(day.reading.instance.requests)
        if count > MOST_REQUESTS and day is not days[-1]:
            return
        yield day


def _source(day: Dated, today: Reading) -> PastSource:
    own, is_dated = day.reading.instance, bool(day.reading.date and today.date)
    is_dated &= today.kind == ORDER_LOG
    return PastSource(escaped(str(day.path)), day.date, is_dated, own.clock, own.units, own.opens)
