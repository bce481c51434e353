"""The times of an order log: each order's day, and its moments as minutes from that midnight."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from sim.errors import InputError
from sim.formats.moments import (
    NO_YEAR,
    Written,
    date_readings,
    days_between,
    label,
    possible_orders,
    split_moment,
)
from sim.formats.order_columns import MINUTES_IN, minutes_per_unit
from sim.formats.reading import DateOrder, Hints
from sim.formats.table import Cell, Table

ROLES = ("release", "window_start", "window_end")
_EPOCHS = {"unix": (dt.datetime(1970, 1, 1), 1), "excel": (dt.datetime(1899, 12, 30), 86400)}
_NUMERIC = re.compile(r"[-+\u2212]?(\d{1,3}([ ',.]\d{3})*|\d*)([.,]\d*)?([eE][-+]?\d+)?")
_WINDOW = re.compile(r"(.*?\d:\d\d(?::\d\d)?\s*(?:[ap]m)?)\s*(?:[-\u2013/]|to)\s*(.+)", re.I)


class SeveralDaysError(InputError):
    """The log covers `dates`, and the scenario does not say which of them to take."""

    def __init__(self, message: str, dates: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.dates = dates


class OrderTimes:
    """`clock` tells whether the log has clock times, or plain numbers in a unit of its own."""

    def __init__(self, table: Table, columns: Mapping[str, int], hints: Hints) -> None:
        self._table, self._columns, self._hints = table, columns, hints
        self._numbers: dict[str, list[float]] = {}
        self.clock = "lat" in columns or hints.time_unit is not None
        self._zone = _zone(hints.timezone)
        self._moments = [self._read_row(row, cells) for row, cells in table.rows]
        self._check_plain_numbers()
        self._dates = self._understand_dates()

    def day(self) -> dict[int, list[float | None]]:
        """Return the release and window of each row, by its index, on the day that is wanted."""
        days = [self._day_of(moments) for moments in self._moments]
        wanted = self._choose(sorted({day for day in days if day is not None}), days)
        indexes = [index for index, day in enumerate(days) if day in (wanted, None)]
        offsets = Counter(
            m.offset for i in indexes for m in self._moments[i] if m and m.offset is not None
        )
        usual = offsets.most_common(1)[0][0] if offsets else 0
        if offsets and self._zone is None:
            self._table.notes.append(f"Times are shown at UTC{usual / 60:+g} (read.timezone).")
        return {i: [self._minutes(m, wanted, usual) for m in self._moments[i][:3]] for i in indexes}

    def _read_row(self, row: int, cells: list[Cell]) -> list[Written | None]:
        """Return the row's release, window start, window end and date."""
        moments = []
        for role in (*ROLES, "date"):
            column = self._columns.get(role, self._columns.get("window") if "_" in role else None)
            try:
                cell = "" if column is None else cells[column]
                if cell != "" and "_" in role and role not in self._columns:
                    cell = _window_part(str(cell), role)
                moments.append(None if cell == "" else self._read_cell(row, column, role, cell))
            except InputError:
                raise
            except (ValueError, OverflowError) as error:
                raise self._table.error(row, column, str(error)) from None
        return moments

    def _read_cell(self, row: int, column: int | None, role: str, cell: Cell) -> Written:
        assert column is not None
        is_number = isinstance(cell, int | float) or (
            isinstance(cell, str) and _NUMERIC.fullmatch(cell)
        )
        if is_number and role != "date":
            return self._from_number(self._table.number(row, column, cell), column)
        moment = split_moment(int(cell) if isinstance(cell, float) else cell)
        if moment.date:
            date_readings(moment.date)
        if role == "date":
            return moment
        if moment.minutes is None:
            raise ValueError(f"'{cell}' has no time of day; write it as 2024-06-07 14:30")
        self.clock = True
        return moment

    def _from_number(self, number: float, column: int) -> Written:
        name, unit = self._table.header[column], self._hints.time_unit
        if unit in _EPOCHS:
            epoch, seconds = _EPOCHS[unit]
            moment = split_moment(epoch + dt.timedelta(seconds=round(number * seconds, 2)))
            return moment._replace(offset=0 if unit == "unix" else None)
        scale = MINUTES_IN[unit[0]] if unit else minutes_per_unit(name)
        if scale is None:
            self._numbers.setdefault(name, []).append(number)
        return Written("", number * (scale or 1.0))

    def _check_plain_numbers(self) -> None:
        """Numbers pass for the day's own unit, or for minutes, unless they look like another."""
        if not self._numbers:
            return
        numbers = [number for column in self._numbers.values() for number in column]
        least, most = min(numbers), max(numbers)
        is_stamp = most >= 1e9 or (30_000 < least < most < 70_000 and most - least < 400)
        if is_stamp or (self.clock and not (most == 0 or 24 < most <= 2880)):
            raise InputError(
                f"{self._table.path}, column '{next(iter(self._numbers))}': times from {least:g} "
                f"to {most:g} have no clear unit. Write clock times, or set read.time_unit to "
                "seconds, minutes or hours from midnight, to excel, or to unix."
            )
        if self.clock:
            self._table.notes.append(
                "Times that are numbers are minutes from midnight (read.time_unit)."
            )

    def _understand_dates(self) -> dict[str, dt.date]:
        rows = {
            moment.date: row
            for (row, _), moments in zip(self._table.rows[::-1], self._moments[::-1], strict=True)
            for moment in moments
            if moment and moment.date
        }
        order = self._date_order(rows)
        dates = {text: date_readings(text)[order] for text in rows}
        if self._zone is not None:
            self._moments = [[self._local(m, dates) for m in row] for row in self._moments]
        return dates

    def _date_order(self, rows: dict[str, int]) -> DateOrder:
        given = self._hints.date_order
        orders = [order for order in possible_orders(rows) if given in (None, order)]
        if not orders:
            order = given or "day_first"
            text = min((t for t in rows if order not in date_readings(t)), key=rows.__getitem__)
            problem = (
                f"'{text}' is not a date when read {order.replace('_', ' ')}, as the others are"
            )
            raise self._table.error(rows[text], None, f"{problem} (read.date_order)")
        unclear = [text for text in rows if len(set(date_readings(text).values())) > 1]
        if len(orders) == 1 or not unclear:
            return orders[0]
        text = min(unclear, key=rows.__getitem__)
        if re.fullmatch(r"\d\d-\d\d", text):  # an ISO date without its year
            self._table.notes.append(
                f"Dates such as {text} have the month first (read.date_order)."
            )
            return "month_first"
        if len(rows) == 1 and self._hints.date is None and self._zone is None:
            return orders[0]  # one day, whichever it is
        raise self._table.error(
            rows[text],
            None,
            f"'{text}' could have the day or the month first. Set read.date_order to day_first "
            "or month_first.",
        )

    def _local(self, moment: Written | None, dates: dict[str, dt.date]) -> Written | None:
        if moment is None or moment.offset is None or moment.minutes is None:
            return moment
        if not moment.date or dates[moment.date].year == NO_YEAR:
            raise InputError(f"{self._table.path}: read.timezone needs times with a full date")
        midnight = dt.datetime.combine(dates[moment.date], dt.time(), dt.UTC)
        local = (midnight + dt.timedelta(minutes=moment.minutes - moment.offset)).astimezone(
            self._zone
        )
        dates[local.date().isoformat()] = local.date()
        return split_moment(local)

    def _day_of(self, moments: list[Written | None]) -> dt.date | None:
        """An order's day is that of its window, else of its date column, else of its release."""
        release, start, end, date = moments
        return next(
            (self._dates[m.date] for m in (start, end, date, release) if m and m.date), None
        )

    def _choose(self, found: list[dt.date], days: list[dt.date | None]) -> dt.date | None:
        path, wanted = self._table.path, self._hints.date
        labels = tuple(map(label, found))
        listing = ", ".join(labels if len(labels) < 8 else [*labels[:3], "...", labels[-1]])
        if len(found) > 1 and None in days:
            row = self._table.rows[days.index(None)][0]
            raise self._table.error(row, None, "has no date, in a log of several days")
        if wanted is None and len(found) > 1:
            raise SeveralDaysError(
                f"{path}: holds {len(found)} days ({listing}). Choose one with --set "
                f"date={labels[0]}, or give the file to `dvrplab study` to run them all.",
                labels,
            )
        if wanted is None:
            return found[0] if found else None
        matching = [
            day
            for day, name in zip(found, labels, strict=True)
            if name.endswith(wanted) or wanted.endswith(name)
        ]
        if len(matching) != 1:
            raise InputError(
                f"date: {path} has no one day {wanted}; it has {listing or 'no dates'}"
            )
        return matching[0]

    def _minutes(self, moment: Written | None, day: dt.date | None, offset: int) -> float | None:
        if moment is None or moment.minutes is None:
            return None
        days = days_between(day, self._dates[moment.date]) if day and moment.date else 0
        return (
            moment.minutes + 1440 * days + (0 if moment.offset is None else offset - moment.offset)
        )


def _window_part(text: str, role: str) -> str:
    match = _WINDOW.fullmatch(text)
    if match is None:
        raise ValueError(f"'{text}' is not a window; write it as 09:00-11:00")
    return match[1 if role == "window_start" else 2].strip()


def _zone(name: str | None) -> ZoneInfo | None:
    try:
        return None if name is None else ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"read.timezone: '{name}' is not a zone such as Europe/Warsaw") from None
