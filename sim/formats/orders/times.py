"""The working day of each order, and its times as minutes from that day's midnight."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sim.clock import DAY, HOUR, format_time, next_morning_if_before
from sim.formats.moments import NO_YEAR, Written, day_before, days_between
from sim.formats.orders.dates import in_zone, offset_at, understand_dates, zone_named
from sim.formats.orders.time_cells import RowTimes, TimeCells
from sim.formats.reading import Hints
from sim.formats.table import Table

# An end that the clock shows before its start is after midnight, if it is then this soon.
_SOON = 6 * HOUR
# Without hours, a log is a night's work if it pauses this long by day, and less at midnight.
_PAUSE_BY_DAY = 8 * HOUR
_PAUSE_AT_MIDNIGHT = 4 * HOUR


class Times(NamedTuple):
    release: float
    earliest: float
    latest: float


class _Night(NamedTuple):
    """Up to which time of the morning a release, or a window, is part of the day before."""

    releases: float = 0.0
    windows: float = 0.0


class OrderTimes:
    """`days` has the rows of each working day; those without a date are under None."""

    def __init__(
        self,
        table: Table,
        columns: Mapping[str, int],
        hints: Hints,
        depot: int | None,
        outcomes: Mapping[str, int],
    ) -> None:
        cells = TimeCells(table, columns, hints, outcomes)
        self.clock, self._windows = cells.clock, cells.rows
        # A stamp is read as a release is, so it stands in that place.
        self._stamps = {
            role: [
                RowTimes(stamp, None, None, row.date or row.release)
                for stamp, row in zip(stamps, cells.rows[""], strict=True)
            ]
            for role, stamps in cells.stamps.items()
        }
        self._dates = understand_dates(table, (self._windows | self._stamps).values(), hints)
        self._zone = zone_named(hints.timezone)
        if (zone := self._zone) is not None:
            for kind in (self._windows, self._stamps):
                for key, rows in kind.items():
                    kind[key] = [in_zone(row, zone, self._dates, table) for row in rows]
        self._rows = self._windows[""]
        if len(self._windows) > 1:
            self._rows = list(map(_leading, zip(*self._windows.values(), strict=True)))
        self._known_dates = set(self._dates.values())
        self._has_several_dates = len({row.date for row in self._rows} - {None}) > 1
        own = RowTimes(None, None, None, None) if depot is None else self._rows[depot]
        self._opens = _given(hints.opens, own.start)
        self._night = (
            self._night_of(_given(hints.closes, own.end), table) if self.clock else _Night()
        )
        self.days: defaultdict[dt.date | None, list[int]] = defaultdict(list)
        for index, row in enumerate(self._rows):
            if index != depot:
                self.days[self._day_of(row)].append(index)

    def on(
        self, day: dt.date | None, indexes: list[int], notes: list[str]
    ) -> list[dict[str, Times]]:
        """Return the times of these rows with each of their windows, by its prefix.

        One clock holds all day, even if the real ones change.
        """
        windows = self._windows.items()
        offset = self._offset(day, self._all_of(indexes), notes)
        found = [{p: self._times(rows[i], day, offset) for p, rows in windows} for i in indexes]
        return list(map(_after_the_pickup, found)) if self.clock and len(windows) > 1 else found

    def stamps_on(self, day: dt.date | None, indexes: list[int]) -> list[dict[str, float]]:
        """Return the times of what really happened on these rows, by their roles."""
        offset = self._offset(day, self._all_of(indexes), [])
        found: list[dict[str, float]] = [{} for _ in indexes]
        for role, rows in self._stamps.items():
            for own, index in zip(found, indexes, strict=True):
                if (written := rows[index].release) is not None:
                    time = self._times(rows[index], day, offset).release
                    release = self._times(self._rows[index], day, offset).release
                    is_past_midnight = time < release and time + DAY - release <= _SOON
                    own[role] = time + DAY * (self.clock and is_past_midnight and not written.date)
        return found

    def _all_of(self, indexes: list[int]) -> list[RowTimes]:
        return [rows[i] for rows in (self._windows | self._stamps).values() for i in indexes]

    def hours(self, depot: int, day: dt.date | None) -> tuple[float, float]:
        """Return the hours on the depot's row, which hold on every day."""
        row = self._rows[depot]
        own = self._day_of(row) or day
        _, opens, closes = self._times(row, own, self._offset(own, [row], []))
        return opens, next_morning_if_before(closes, opens) if self.clock else closes

    def _night_of(self, closes: float | None, table: Table) -> _Night:
        opens = self._opens
        if closes is None:
            if opens is not None and opens < DAY / 2:
                return _Night()
            turn = _pause_by_day([_first_time(row) for row in self._rows])
            night = _Night(turn, turn) if opens is None or turn < opens else _Night()
        else:
            turn = min(next_morning_if_before(closes, opens or 0.0) - DAY, opens or DAY)
            night = _Night(turn, (turn + (opens or turn)) / 2) if turn > 0 else _Night()
        if night.releases:
            table.notes.append(
                f"The day runs past midnight, and times before {format_time(turn, True)} belong to "
                "the evening before (depot.closes)."
            )
        return night

    def _day_of(self, row: RowTimes) -> dt.date | None:
        """The window's start tells the day; else the date column, the deadline, or the release."""
        release, start, end, date = row
        if start and start.date:
            return self._working_day(start, self._night.windows)
        if date and not (end and end.date and start):
            first = next((m for m in (release, start) if m and m.minutes is not None), None)
            if first is None or first.date or not self._has_several_dates:
                return self._dates[date.date]
            return self._working_day(first._replace(date=date.date), self._night.releases)
        if end and end.date and not self._is_just_after_midnight(end, release):
            return self._working_day(end, max(self._night.windows, 1e-9))
        return (
            self._working_day(release, self._night.releases) if release and release.date else None
        )

    def _working_day(self, moment: Written, turn: float) -> dt.date:
        date = self._dates[moment.date]
        is_night = moment.minutes is not None and moment.minutes < turn
        return day_before(date, self._known_dates) if is_night else date

    def _is_just_after_midnight(self, end: Written, release: Written | None) -> bool:
        if not (release and release.date and release.minutes and end.minutes is not None):
            return False
        days = days_between(self._dates[release.date], self._dates[end.date])
        return days == 1 and end.minutes + DAY - release.minutes <= _SOON

    def _offset(self, day: dt.date | None, rows: list[RowTimes], notes: list[str]) -> int:
        offsets = Counter(m.offset for row in rows for m in row[:3] if m and m.minutes is not None)
        has_plain_times = offsets.pop(None, 0) > 0
        if not offsets:
            return 0
        usual = offsets.most_common(1)[0][0] or 0
        if self._zone is None:
            also = ", and those without a zone are taken to be in it" if has_plain_times else ""
            notes.append(f"Times are shown at UTC{usual / HOUR:+g}{also} (read.timezone).")
            return usual
        if day is not None and day.year != NO_YEAR:
            firsts = [time for row in rows if (time := _first_time(row)) is not None]
            middle = next_morning_if_before(float(np.median(firsts or [0])), self._night.releases)
            usual = offset_at(self._zone, day, middle if self._opens is None else self._opens)
        if offsets.keys() != {usual}:
            notes.append(f"The clocks change, and the whole day is shown at UTC{usual / HOUR:+g}.")
        return usual

    def _times(self, row: RowTimes, day: dt.date | None, offset: int) -> Times:
        def minutes(moment: Written | None, turn: float, absent: float) -> float:
            if moment is None or moment.minutes is None:
                return absent
            time = moment.minutes + (0 if moment.offset is None else offset - moment.offset)
            if day and moment.date:
                return time + DAY * days_between(day, self._dates[moment.date])
            return next_morning_if_before(time, turn) if turn else time

        release = minutes(row.release, self._night.releases, -math.inf)
        start = minutes(row.start, self._night.windows, -math.inf)
        end = minutes(row.end, self._night.windows, math.inf)
        if self.clock and row.end is not None and not row.end.date:
            return self._past_midnight(Times(release, start, end))
        return Times(release, start, end)

    def _past_midnight(self, times: Times) -> Times:
        """Move a window whose end has no date, if it can only mean the next morning."""
        release, start, end = times
        if end < start and (self._night.releases or end + DAY - start <= _SOON):
            return Times(release, start, end + DAY)
        if end == 0:
            return Times(release, start, DAY)
        if start <= end < release and end + DAY - release <= _SOON:
            return Times(release, start + DAY, end + DAY)
        return times


def _leading(windows: tuple[RowTimes, ...]) -> RowTimes:
    """Return the times that tell a pair's day: those with its first window, a dated one if any."""
    dated = (row for row in windows if any(m and m.date for m in (row.start, row.end)))
    return next(dated, None) or next((row for row in windows if row.start or row.end), windows[0])


def _after_the_pickup(windows: dict[str, Times]) -> dict[str, Times]:
    """Move a delivery's window that the clock shows before the pickup's, if that is midnight."""
    ready = windows["pickup_"].earliest if "pickup_" in windows else -math.inf
    return {
        prefix: Times(release, start + DAY * (start <= end), end + DAY)
        if prefix != "pickup_" and end < ready < end + DAY <= ready + _SOON
        else Times(release, start, end)
        for prefix, (release, start, end) in windows.items()
    }


def _given(stated: float | None, own: Written | None) -> float | None:
    return stated if stated is not None or own is None else own.minutes


def _first_time(row: RowTimes) -> float | None:
    """Return the time of day at which an order's work can begin, as far as the row says."""
    moments = (
        (row.start, row.release)
        if row.end is None or row.end.minutes == DAY
        else (row.start, row.end)
    )
    return next((m.minutes for m in moments if m and m.minutes is not None), None)


def _pause_by_day(times: list[float | None]) -> float:
    """Return the whole hour in the middle of a night shift's rest; 0 for any other log."""
    known = sorted({time for time in times if time is not None})
    if len(known) < 2 or known[0] < 0 or known[-1] >= DAY:
        return 0.0
    pauses = np.diff(known)
    longest = int(pauses.argmax())
    if pauses[longest] < _PAUSE_BY_DAY or known[0] + DAY - known[-1] > _PAUSE_AT_MIDNIGHT:
        return 0.0
    return round((known[longest] + pauses.item(longest) / 2) / HOUR) * HOUR
