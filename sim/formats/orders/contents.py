"""What kind of thing a column holds, judged by its cells."""

import datetime as dt
import re
from itertools import islice
from typing import Literal

from sim.formats.moments import Written, date_readings, split_moment, split_window
from sim.formats.table import Cell, Table, as_text

Content = Literal["nothing", "numbers", "dates", "times", "windows", "text"]

_CELLS_JUDGED = 200
# How pandas, R and databases write a missing value. A spreadsheet's #N/A is a failed lookup.
_MISSING = {"", "nan", "nat", "null", "none", "na", "n/a", "<na>", "\\n", "-", "--"}
_NUMERIC = re.compile(r"[-+\u2212]?(\d{1,3}([ ',.]\d{3})*|\d*)([.,]\d*)?([eE][-+]?\d+)?")
_ISO_WITH_ZONE = re.compile(r"\S*\dT[\d:.,]+-[\d:]+|.*\d:\d\d:\d\d[.,\d]* ?-\d\d(:?\d\d)?")
_ZONES_OF_ONE_PLACE = 2  # summer and winter


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 5 and cell.lower() in _MISSING


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) or bool(isinstance(cell, str) and _NUMERIC.fullmatch(cell))


def distinct_values(table: Table, column: int) -> set[str]:
    return {as_text(c[column]).casefold() for _, c in table.rows if not is_missing(c[column])}


def content_of(table: Table, column: int) -> Content:
    """A column is of the kind that most of its cells are. Midnights alone count as dates."""
    cells = _sample(table, column)
    if not cells:
        return "nothing"
    if 2 * sum(map(is_number, cells)) > len(cells):
        return "numbers"
    if _are_windows(cells):
        return "windows"
    moments = [moment for cell in cells if (moment := _moment(cell))]
    if 2 * len(moments) <= len(cells):
        return "text"
    return "times" if any(m.minutes or not m.date for m in moments) else "dates"


def has_dates(table: Table, column: int) -> bool:
    return any(moment.date for cell in _sample(table, column) if (moment := _moment(cell)))


def _sample(table: Table, column: int) -> list[Cell]:
    filled = (cells[column] for _, cells in table.rows if not is_missing(cells[column]))
    return list(islice(filled, _CELLS_JUDGED))


def _moment(cell: Cell) -> Written | None:
    try:
        moment = split_moment(cell)
        if moment.date and not isinstance(cell, dt.date):
            date_readings(moment.date)
    except ValueError:
        return None
    return moment


def _are_windows(cells: list[Cell]) -> bool:
    """`09:00-11:00` could also be nine o'clock, eleven hours west of Greenwich."""
    texts = [c for c in cells if isinstance(c, str) and not _ISO_WITH_ZONE.fullmatch(c)]
    windows = [
        (text, ends)
        for text in texts
        if re.search("[:hHmM]", text) and (ends := split_window(text))
    ]
    if 2 * len(windows) <= len(cells):
        return False
    zones = {moment.offset if (moment := _moment(text)) else None for text, _ in windows}
    if None in zones or len(zones) > _ZONES_OF_ONE_PLACE:
        return True
    return all((start.minutes or 0) < (end.minutes or 0) for _, (start, end) in windows)
