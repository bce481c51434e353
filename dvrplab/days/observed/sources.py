"""The days of an order log, each with what really happened on it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dvrplab.scenario.day import instance_of
from dvrplab.scenario.draft import Draft
from dvrplab.scenario.files import find_file, is_log
from dvrplab.scenario.inputs import hints_of, with_roads
from dvrplab.scenario.past.reading import read_past
from dvrplab.scenario.schema import Scenario
from sim.default_hours import extremes
from sim.errors import InputError
from sim.formats.orders.reader import read_days
from sim.formats.reading import ORDER_LOG, Hints, Reading, SeveralDaysError
from sim.formats.registry import read_instance
from sim.model.instance import Instance

_NEEDS = {
    "vehicle": "who served each order (such as courier_id; columns.vehicle)",
    "done": "the time at which each was completed (such as delivered_at; columns.done)",
}


class RealDay(NamedTuple):
    """`instance` is the day as a run would have it, and `reading` as the file does."""

    date: str
    scenario: Scenario
    reading: Reading
    instance: Instance

    @property
    def completions(self) -> int:
        return sum(own.stamps[-1].done is not None for own in self.reading.outcomes.values())


def lacking(columns: Mapping[str, str]) -> list[str]:
    """Say what an order log with these columns would need, to tell what really happened."""
    return [need for role, need in _NEEDS.items() if role not in columns]


def real_day(draft: Draft) -> RealDay:
    """Return the day that `date` names, or the only one."""
    _, path, hints = _source(draft)
    reading = _read(path, hints)
    scenario = _with_defaults(draft, reading)
    reading = with_roads(reading, scenario, draft.folder, hints)
    if scenario.forecast and scenario.forecast.is_in_files:  # for the day's forks
        reading = replace(reading, past=read_past(reading, scenario, draft.folder, hints))
    return _day(scenario, reading)


def real_day_on(draft: Draft, scenario: Scenario, reading: Reading | None) -> RealDay:
    """Return what really happened on a day that has been read for simulating it."""
    _, path, hints = _source(draft)
    real = _read(path, hints)
    assert reading is not None
    if real.outcomes.keys() != reading.rows.keys() or real.instance.clock != reading.instance.clock:
        raise InputError(f"{path}: only its completions have dates or a clock; name columns.done")
    return _day(scenario, replace(reading, outcomes=real.outcomes, columns=real.columns))


def real_days(draft: Draft) -> Iterator[RealDay | tuple[str, str]]:
    """Yield each day in order; of one that cannot be read, its date and the reason."""
    draft = draft.changed({"forecast": None})
    scenario, path, hints = _source(draft)
    if hints.date is not None or len(days := _days(path, hints)) == 1:
        yield real_day(draft)
        return
    first = _check(days, path)
    scenario = _with_defaults(draft, first)
    # All days share what decides their hours, and it is slow to find.
    has_roads = hints.has_matrix or scenario.travel.streets
    deciding = extremes(first.all_days) if first.all_days and not has_roads else None
    for date, reading in days.items():
        try:
            if isinstance(reading, str):
                raise InputError(reading)
            reading = replace(reading, all_days=deciding or reading.all_days)
            day = _day(scenario, with_roads(reading, scenario, draft.folder, hints))
        except InputError as error:
            yield date, str(error)
        else:
            yield day


def _source(draft: Draft) -> tuple[Scenario, Path, Hints]:
    scenario = draft.validated()
    if scenario.instance is None:
        raise InputError("instance: a real day needs an order log, and this day is generated")
    path = find_file(scenario.instance, draft.folder)
    if is_log(path):
        raise InputError(
            f"{path}: is an event log, and not an order log. To make one of it, use "
            "`dvrplab replay` with --export day.orders.csv."
        )
    return scenario, path, replace(hints_of(scenario), reads_outcomes=True)


def _with_defaults(draft: Draft, reading: Reading) -> Scenario:
    """Real couriers do not hold their work back, and break no promise that nobody made."""
    promise = {"promise": "none"} if "promise" in reading.assumed else {}
    return draft.over({**reading.defaults, "commitment": "eager", **promise}).validated()


def _read(path: Path, hints: Hints) -> Reading:
    try:
        return _check({"": read_instance(path, hints)}, path)
    except SeveralDaysError as several:
        first, *_, last = several.dates
        _check(read_days(path, hints), path)
        raise InputError(
            f"{path}: holds {len(several.dates)} days, from {first} to {last}. Choose one with "
            f"--set date={first}."
        ) from None


def _days(path: Path, hints: Hints) -> Mapping[str, Reading | str]:
    try:
        return {"": read_instance(path, hints)}
    except SeveralDaysError:
        return read_days(path, hints)


def _check(days: Mapping[str, Reading | str], path: Path) -> Reading:
    """Return the first sound day of a file that tells what really happened."""
    first = next((day for day in days.values() if not isinstance(day, str)), None)
    if first is None:
        raise InputError(str(next(iter(days.values()))))
    if first.kind != ORDER_LOG:
        raise InputError(f"{path}: is a {first.kind} file, and a real day needs an order log")
    if needs := lacking(first.columns):
        raise InputError(
            f"{path}: does not say what really happened. It has no column for "
            f"{', and none for '.join(needs)}. Name {'them' if needs[1:] else 'it'} under "
            "`columns` if the file has other names. Its days can be simulated as it is."
        )
    return first


def _day(scenario: Scenario, reading: Reading) -> RealDay:
    is_moved = scenario.after_cut_off == "known_at_start" and scenario.t_co != 1
    changes = {"volume": scenario.volume != 1, "redraw": scenario.redraw, "after_cut_off": is_moved}
    if key := next((key for key, is_given in changes.items() if is_given), None):
        raise InputError(f"{key}: would change the orders of a day that really happened; remove it")
    day = instance_of(scenario, reading)
    if len(day.vehicle_types) > 1 or len(day.depots) > 1:
        raise InputError(
            f"{'depots' if day.depots[1:] else 'fleet.types'}: an order log does not say which "
            "type or depot each vehicle is of. Take one at a time, with read.where."
        )
    return RealDay(reading.date, scenario, reading, day)
