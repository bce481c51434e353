"""Rows and a header from CSV, TSV or a workbook, however the file was saved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from sim import limits
from sim.errors import InputError
from sim.files.text import decode, read_bytes
from sim.formats.delimited import text_rows as text_rows
from sim.formats.numbers import (
    DecimalMark,
    bounded,
    is_ambiguous,
    mark_shown_by_all,
    parse_number,
)
from sim.formats.reading import Hints
from sim.formats.xlsx_marks import NO_SAVED_VALUE

Cell = Any  # text, or from a workbook a number, date, time or duration
Row = tuple[int, list[Cell]]
HeaderScore = Callable[[list[str]], int]

DELIMITERS = ",;\t|"
WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_HEADER_SEARCH_ROWS = 60


@dataclass
class Table:
    """`rows` has each row's number in the file and its cells, as many as `header` has."""

    path: Path
    header: list[str]
    rows: list[Row]
    decimal: DecimalMark | None
    delimiter: str | None
    notes: list[str]

    def error(self, row: int, column: int | None, problem: str) -> InputError:
        where = "" if column is None else f", column '{self.header[column]}'"
        if NO_SAVED_VALUE in problem:
            problem = (
                "its formula has no saved value. Open the workbook in a spreadsheet and save it."
            )
        return InputError(f"{self.path}, row {row}{where}: {problem}")

    def learn_decimal_mark(self, columns: Sequence[int]) -> None:
        texts = {cells[c] for _, cells in self.rows for c in columns if isinstance(cells[c], str)}
        self.decimal = self.decimal or mark_shown_by_all(texts)

    def number(self, row: int, column: int, cell: Cell, *, below_1000: bool = False) -> float:
        try:
            if isinstance(cell, int | float) and not isinstance(cell, bool):
                return bounded(float(cell))
            if cell == "":
                raise ValueError("the cell is empty")
            text = str(cell)
            if below_1000 or not is_ambiguous(text):
                return parse_number(text)
            return parse_number(text, self.decimal or self._usual_mark(text))
        except ValueError as error:
            raise self.error(row, column, str(error)) from None

    def _usual_mark(self, text: str) -> DecimalMark:
        usual: DecimalMark = "," if self.delimiter == ";" else "."
        if usual not in text:
            raise ValueError(
                f"'{text}' could be thousands or decimals. Name the file's decimal mark in the "
                "scenario, as read: {decimal: ','} or read: {decimal: '.'}"
            )
        return usual


def read_table(path: Path, hints: Hints, score: HeaderScore, most_rows: int) -> Table:
    """Read the table under the early row, in any sheet or dialect, that scores highest."""
    data = read_bytes(path, limits.TABLE_BYTES)
    notes: list[str] = []
    rows: Iterator[Row]
    if data.startswith(WORKBOOK_MAGIC):
        from sim.formats.workbook import sheet_rows

        sheet = sheet_rows(path, data, hints.sheet, lambda rows: _header(rows, score)[0], notes)
        delimiter, rows = None, iter(sheet)
    else:
        text, guess = decode(data, path, hints.encoding)
        if guess:
            notes.append(f"The file is not plain UTF-8, and was read as {guess} (read.encoding).")
        delimiter = max(DELIMITERS, key=lambda d: _header(_head(text, d), score)[0])
        rows = text_rows(text, delimiter, path)
    found = list(islice(rows, most_rows + _HEADER_SEARCH_ROWS + 1))
    if not found:
        raise InputError(f"{path}: has no rows")
    _, index = _header(found, score)
    header = [as_text(cell) for cell in found[index][1]]
    # A header can come again where two exports were joined.
    body = [row for row in found[index + 1 :] if row[1] != found[index][1]]
    if len(body) > most_rows:
        raise InputError(f"{path}: has more rows than the limit of {most_rows:,}")
    table = Table(path, header, body, hints.decimal, delimiter, notes)
    if delimiter and body and len(body[-1][1]) < len(header) and not text.endswith("\n"):
        _refuse_cut_off(table)
    _square(table)
    return table


def as_text(cell: Cell) -> str:
    """Spell a cell as its writer saw it: a workbook stores the id 7 as 7.0."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _head(text: str, delimiter: str) -> list[Row]:
    lines = [line for line in text[:100_000].split("\n") if line.strip()][:_HEADER_SEARCH_ROWS]
    return [(0, [cell.strip(' "') for cell in line.split(delimiter)]) for line in lines]


def _header(rows: list[Row], score: HeaderScore) -> tuple[tuple[int, int], int]:
    """Return the best row's score and width, and its index. The first of equals wins."""
    ranks = [
        (score(names := [as_text(cell) for cell in cells]), sum(map(bool, names)))
        for _, cells in rows[:_HEADER_SEARCH_ROWS]
    ]
    best = max(ranks, default=(0, 0))
    return best, ranks.index(best) if ranks else 0


def _refuse_cut_off(table: Table) -> None:
    """A short last row is a cut, unless the writer leaves out empty cells in other rows too."""
    if all(len(cells) >= len(table.header) for _, cells in table.rows[:-1]):
        raise table.error(table.rows[-1][0], None, "the file ends in mid-row; is it cut off?")


def _square(table: Table) -> None:
    width = len(table.header)
    for row, cells in table.rows:
        if any(cell != "" for cell in cells[width:]):
            problem = f"has {len(cells)} cells, and the header has {width}"
            raise table.error(row, None, f"{problem}. Put quotes round a cell with a separator.")
        cells[width:] = [""] * (width - len(cells))
