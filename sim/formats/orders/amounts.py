"""The sizes and service times of an order log."""

import datetime as dt
import statistics
from collections.abc import Mapping

from sim.clock import HOUR, parse_clock
from sim.formats.moments import split_moment
from sim.formats.orders.contents import is_missing
from sim.formats.orders.names import duration_unit_of
from sim.formats.reading import MINUTES_IN, DurationUnit, Hints
from sim.formats.table import Cell, Row, Table

SERVICE_MINUTES = 5.0
# A unit that nobody named is not taken if it puts the typical stop outside these minutes.
_SHORTEST_STOP, _LONGEST_STOP = 0.5, 2 * HOUR


class Amounts:
    def __init__(self, table: Table, columns: Mapping[str, int], hints: Hints, clock: bool) -> None:
        self._table, self._size, self._service = table, columns.get("size"), columns.get("service")
        self._usual_service = SERVICE_MINUTES if clock else 0.0
        self._unit: DurationUnit = "minutes"
        self._leading_unit: DurationUnit = "hours"  # of a length such as 04:30
        self.service_note: str | None = None
        if self._service is None:
            return
        if named := hints.service_unit or duration_unit_of(table.header[self._service]):
            self._unit = named
            is_spelt_out = hints.service_unit or "ss" in table.header[self._service].lower()
            if is_spelt_out:
                self._leading_unit = "hours" if named == "hours" else "minutes"
            else:
                self._choose_leading_unit(self._service)
        elif clock:
            self._choose_unit(self._service, hints)
            self._choose_leading_unit(self._service)

    def size(self, numbered: Row) -> float:
        row, cells = numbered
        if self._size is None or cells[self._size] == "":
            return 1.0
        return self._not_negative(
            self._table.number(row, self._size, cells[self._size]), row, self._size
        )

    def service(self, numbered: Row, absent: float | None = None) -> float:
        row, cells = numbered
        if self._service is None or is_missing(cell := cells[self._service]):
            return self._usual_service if absent is None else absent
        if (minutes := _as_hours_and_minutes(cell)) is None:
            minutes = self._table.number(row, self._service, cell) * MINUTES_IN[self._unit]
        elif self._leading_unit == "minutes" and _has_two_parts(cell):
            minutes /= HOUR
        return self._not_negative(minutes, row, self._service)

    def _not_negative(self, amount: float, row: int, column: int) -> float:
        if amount < 0:
            raise self._table.error(row, column, f"it is {amount:g}, and cannot be negative")
        return amount

    def _choose_unit(self, column: int, hints: Hints) -> None:
        """Plain numbers count what the log's times count, where that makes sense."""
        filled = [(r, c[column]) for r, c in self._table.rows if not is_missing(c[column])]
        plain = [(row, cell) for row, cell in filled if _as_hours_and_minutes(cell) is None]
        if not plain:
            return
        if hints.time_unit in ("seconds", "hours"):
            numbers = (self._table.number(row, column, cell) for row, cell in plain)
            typical = statistics.median(numbers) * MINUTES_IN[hints.time_unit]
            if _SHORTEST_STOP <= typical <= _LONGEST_STOP:
                self._unit = "seconds" if hints.time_unit == "seconds" else "hours"
        self.service_note = f"'{self._table.header[column]}' is in {self._unit}"

    def _choose_leading_unit(self, column: int) -> None:
        cells = [cells[column] for _, cells in self._table.rows if _has_two_parts(cells[column])]
        if not cells:
            return
        if statistics.median(_as_hours_and_minutes(c) or 0.0 for c in cells) >= _LONGEST_STOP:
            self._leading_unit = "minutes"
        parts = "minutes and seconds" if self._leading_unit == "minutes" else "hours and minutes"
        self.service_note = f"'{self._table.header[column]}' is in {parts}"


def _as_hours_and_minutes(cell: Cell) -> float | None:
    if isinstance(cell, dt.time | dt.timedelta):
        return split_moment(cell).minutes
    return parse_clock(cell) if isinstance(cell, str) else None


def _has_two_parts(cell: Cell) -> bool:
    """A workbook stores a typed 04:30 as 04:30:00."""
    minutes = _as_hours_and_minutes(cell)
    return minutes is not None and (
        cell.count(":") == 1 if isinstance(cell, str) else minutes % 1 == 0
    )
