"""The times of an order log as they are written, each read in the light of its column and row."""

import datetime as dt
import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from sim.clock import DAY, HOUR
from sim.errors import InputError
from sim.formats.moments import Written, date_readings, split_moment, split_window
from sim.formats.orders.contents import content_of, is_missing, is_number
from sim.formats.orders.ends import has_two_places
from sim.formats.orders.names import duration_unit_of, is_utc
from sim.formats.reading import MINUTES_IN, Hints, TimeUnit
from sim.formats.table import Cell, Table, as_text

_EPOCHS = {"unix": (dt.datetime(1970, 1, 1), 1), "excel": (dt.datetime(1899, 12, 30), 86400)}
_HHMMSS = re.compile(r"([0-2]\d)([0-5]\d)([0-5]\d)")
# So many different numbers would hardly all end below 60 by chance: one time in 160.
_ENOUGH_FOR_HHMM = 10
_EARLIEST_HHMM = 500
_NOON = 12 * HOUR

Column = list[Written | None]


class RowTimes(NamedTuple):
    """A release may have a date alone. A deadline at the end of its date has 24:00."""

    release: Written | None
    start: Written | None
    end: Written | None
    date: Written | None


class TimeCells:
    """`clock` tells whether the log has clock times, or plain numbers in a unit of its own.

    `rows` has the times with each window, by the prefix of its roles: none, or a pair's end.
    """

    def __init__(self, table: Table, columns: Mapping[str, int], hints: Hints) -> None:
        self._table, self._columns = table, columns
        is_geographic = "lat" in columns or "pickup_lat" in columns
        self.clock = is_geographic or bool(hints.time_unit or hints.coordinate_unit)
        self._unit: TimeUnit | None = None
        self._plain: list[tuple[int, int, Cell]] = []
        prefixes = ("pickup_", "delivery_", "") if has_two_places(columns) else ("",)
        edges = [f"{prefix}window_{edge}" for prefix in prefixes for edge in ("start", "end")]
        timed = {role: self._written_out(role) for role in ("release", *edges)}
        windows = {p: self._windows(f"{p}window") for p in prefixes if f"{p}window" in columns}
        self._unit = hints.time_unit or self._unit_of_plain_numbers()
        for index, column, cell in self._plain:
            moment = self._from_number(table.rows[index][0], column, cell)
            for role in (role for role in timed if columns.get(role) == column):
                timed[role][index] = moment
        release_dates, dates = self._dates("release_date"), self._dates("date")
        self.rows: dict[str, list[RowTimes]] = {}
        for p in prefixes:
            starts, ends = windows.get(p) or (timed[f"{p}window_start"], timed[f"{p}window_end"])
            if p and not any((*starts, *ends)):
                continue
            self._has_dates_alone = not any(end and end.minutes for end in ends)
            parts = timed["release"], release_dates, starts, ends, dates
            self.rows[p] = [self._joined(*row) for row in zip(*parts, strict=True)]

    def _cells(self, role: str) -> list[tuple[int, int, Cell]]:
        if (column := self._columns.get(role)) is None:
            return []
        cells = ((index, row, cells[column]) for index, (row, cells) in enumerate(self._table.rows))
        return [entry for entry in cells if not is_missing(entry[2])]

    def _written_out(self, role: str) -> Column:
        """Read the cells that are text or a workbook's times, and put the numbers aside."""
        moments: Column = [None] * len(self._table.rows)
        if role not in self._columns:
            return moments
        column = self._columns[role]
        content, in_utc = content_of(self._table, column), is_utc(self._table.header[column])
        seen: dict[str, Written] = {}  # a long log has the same times over and over
        for index, row, cell in self._cells(role):
            if isinstance(cell, str) and cell in seen:
                moments[index] = seen[cell]
                continue
            if is_number(cell):
                self._plain.append((index, column, cell))
                continue
            moment = self._moment(row, column, cell)
            if content == "windows" or _is_window_among_times(moment, cell):
                problem = f"'{cell}' looks like a window. If the column holds windows, name it as "
                window = role.rpartition("_")[0] or "window"
                raise self._table.error(row, column, f"{problem}columns.{window}")
            if moment.minutes is None and role == "release" and content != "dates":
                problem = f"'{cell}' has no time of day; write it as 2024-06-07 14:30"
                raise self._table.error(row, column, problem)
            moments[index] = moment = _at_utc(moment) if in_utc else moment
            if isinstance(cell, str):
                seen[cell] = moment
            self.clock = True
        return moments

    def _moment(self, row: int, column: int, cell: Cell) -> Written:
        try:
            moment = split_moment(cell)
            if moment.date:
                date_readings(moment.date)
        except (ValueError, OverflowError) as error:
            raise self._table.error(row, column, str(error)) from None
        return moment

    def _dates(self, role: str) -> Column:
        dates: Column = [None] * len(self._table.rows)
        seen: dict[Cell, Written | None] = {}
        for index, row, cell in self._cells(role):
            column = self._columns[role]
            if cell in seen:
                dates[index] = seen[cell]
                continue
            if self._unit == "excel" and is_number(cell):
                moment = self._from_number(row, column, cell)
            else:
                moment = self._moment(row, column, int(cell) if isinstance(cell, float) else cell)
            dates[index] = seen[cell] = Written(moment.date, None) if moment.date else None
        return dates

    def _windows(self, role: str) -> tuple[Column, Column]:
        starts: Column = [None] * len(self._table.rows)
        ends = list(starts)
        for index, row, cell in self._cells(role):
            column = self._columns[role]
            if (edges := split_window(str(cell))) is None:
                problem = f"'{cell}' is not a window; write it as 09:00-11:00"
                raise self._table.error(row, column, problem)
            in_utc = is_utc(self._table.header[column])
            starts[index], ends[index] = map(_at_utc, edges) if in_utc else edges
            self.clock = True
        return starts, ends

    def _unit_of_plain_numbers(self) -> TimeUnit | None:
        """Numbers pass for the day's own unit, or for minutes, unless they look like another."""
        header = self._table.header
        plain = [entry for entry in self._plain if not duration_unit_of(header[entry[1]])]
        if not plain:
            return None
        texts = {as_text(cell) for _, _, cell in plain}
        numbers = {self._table.number(self._table.rows[i][0], c, cell) for i, c, cell in plain}
        least, most = min(numbers), max(numbers)
        as_hhmm = _case_for_hhmm(texts)
        if as_hhmm == "certain" or (self.clock and as_hhmm == "strong"):
            self.clock = True
            self._table.notes.append("A time such as 0930 is 09:30 (read.time_unit).")
            return "hhmm"
        is_stamp = most >= 1e9 or (30_000 < least < most < 70_000 and most - least < 400)
        could_be_minutes = as_hhmm != "even" and (most == 0 or 24 < most <= 2 * DAY)
        if is_stamp or (self.clock and not could_be_minutes):
            raise InputError(
                f"{self._table.path}, column '{header[plain[0][1]]}': times from {least:g} to "
                f"{most:g} have no clear unit. Write clock times, or set read.time_unit to "
                "seconds, minutes or hours from midnight, to hhmm, to excel, or to unix."
            )
        if self.clock:
            self._table.notes.append(
                "Times that are numbers are minutes from midnight (read.time_unit)."
            )
        return None

    def _from_number(self, row: int, column: int, cell: Cell) -> Written:
        number, name = self._table.number(row, column, cell), self._table.header[column]
        if self._unit == "hhmm" or name.lower().rstrip(")]").endswith("hhmm"):
            if (minutes := _hhmm(as_text(cell))) is None:
                raise self._table.error(row, column, f"'{cell}' is not a time such as 0930")
            moment = Written("", minutes)
        elif self._unit in _EPOCHS:
            epoch, seconds = _EPOCHS[self._unit]
            try:
                moment = split_moment(epoch + dt.timedelta(seconds=round(number * seconds, 2)))
            except OverflowError:
                problem = (
                    f"{as_text(cell)} is beyond any date as {self._unit} time (read.time_unit)"
                )
                raise self._table.error(row, column, problem) from None
            if self._unit == "excel" and number < 2:  # a time of day alone
                moment = Written("", number * DAY)
        else:
            unit = self._unit or duration_unit_of(name) or "minutes"
            moment = Written("", number * MINUTES_IN[unit])
        return _at_utc(moment) if self._unit == "unix" or is_utc(name) else moment

    def _joined(
        self,
        release: Written | None,
        release_date: Written | None,
        start: Written | None,
        end: Written | None,
        date: Written | None,
    ) -> RowTimes:
        if release_date and not (release and release.date):
            release = release._replace(date=release_date.date) if release else release_date
        if start and end:
            start, end = _sharing_their_half(start, end)
            if end.offset is not None and start.offset is None:
                start = start._replace(offset=end.offset)
        if end and end.date and not end.minutes and self._means_whole_date(release, start, end):
            end = Written(end.date, DAY)
        return RowTimes(release, start, end, date)

    def _means_whole_date(
        self, release: Written | None, start: Written | None, end: Written
    ) -> bool:
        """A database or a workbook writes a bare date as the midnight that begins it."""
        if end.minutes is None or any(m and m.date == end.date for m in (start, release)):
            return True
        return not (start and start.minutes) and (self._has_dates_alone or release is None)


def _at_utc(moment: Written) -> Written:
    return (
        moment if moment.offset is not None or moment.minutes is None else moment._replace(offset=0)
    )


def _is_window_among_times(moment: Written, cell: Cell) -> bool:
    """Hardly anyone writes a zone without a date, but many write `09:00-11:00`."""
    is_later = moment.offset is not None and -moment.offset > (moment.minutes or 0)
    return is_later and not moment.date and str(cell).count(":") < 3


def _case_for_hhmm(texts: set[str]) -> Literal["certain", "strong", "even", "weak"]:
    """Weigh whether 930 is half past nine, against its being minutes from midnight."""
    if any(_hhmm(text) is None for text in texts):
        return "weak"
    if any(len(text) in (4, 6) and text[0] == "0" and int(text) for text in texts):
        return "certain"
    numbers = set(map(int, texts))
    if min(numbers) >= _EARLIEST_HHMM and all(n % 100 in (0, 15, 30, 45) for n in numbers):
        return "strong" if any(number % 15 for number in numbers) else "even"
    is_by_chance = len(numbers) < _ENOUGH_FOR_HHMM or max(numbers) < _EARLIEST_HHMM
    return "weak" if is_by_chance else "strong"


def _hhmm(text: str) -> float | None:
    if found := _HHMMSS.fullmatch(text):
        return int(found[1]) * HOUR + int(found[2]) + int(found[3]) / 60
    if not (text.isascii() and text.isdigit() and len(text) <= 4):
        return None
    hours, minutes = divmod(int(text), 100)
    return hours * HOUR + minutes if hours < 30 and minutes < 60 else None


def _sharing_their_half(start: Written, end: Written) -> tuple[Written, Written]:
    """Read `5:00-7:00 PM` and `11:00 AM-1:00`: the unmarked end is the one nearest the other."""
    if start.has_half == end.has_half or start.minutes is None or end.minutes is None:
        return start, end
    unmarked = start.minutes if end.has_half else end.minutes
    if not HOUR <= unmarked < _NOON + HOUR:
        return start, end
    length = (end.minutes - start.minutes) % _NOON or _NOON
    if end.has_half:
        return start._replace(minutes=(end.minutes - length) % DAY), end
    return start, end._replace(minutes=(start.minutes + length) % DAY)
