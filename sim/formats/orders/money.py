"""The value of each order, with the currency signs that people write."""

import re
from dataclasses import replace

from sim.formats.numbers import is_ambiguous, mark_shown_by_all
from sim.formats.orders.contents import is_missing
from sim.formats.reading import Hints
from sim.formats.table import Cell, Row, Table

# A sign such as $ or R$, a code such as EUR, or a word. Other letters may be a unit, as in 12k.
_CURRENCY = (
    r"[A-Z]{0,2}[$\u00a2-\u00a5\u0e3f\u20a0-\u20c0\uffe0\uffe1\uffe5]|[A-Z]{3}"
    r"|(?i:euros?|eur|usd|gbp|chf|pln|zł|zl|kr|kč|ft|lei|fr|rs|rp|rm|tl|元|円|원)\.?"
)
_AMOUNT = re.compile(rf"([-+\u2212]?) ?({_CURRENCY})? ?(.*?\d)(?:[.,]--?)? ?({_CURRENCY})?")


class Values:
    """An empty cell is no value, which a request holds as 0."""

    def __init__(self, table: Table, column: int, hints: Hints) -> None:
        split = [(row, *_split(cells[column])) for row, cells in table.rows]
        numbers = (number for _, number, _ in split if isinstance(number, str))
        self._mark = hints.decimal or mark_shown_by_all(numbers)
        self._table, self._column = replace(table, decimal=self._mark or table.decimal), column
        signed = [(row, currency) for row, _, currency in split if currency]
        for row, currency in signed:
            if currency.casefold() != signed[0][1].casefold():
                problem = f"it is in {currency}, and row {signed[0][0]} in {signed[0][1]}"
                raise table.error(row, column, f"{problem}. Write all values in one currency.")

    def of(self, numbered: Row) -> float:
        row, cell = numbered[0], numbered[1][self._column]
        if is_missing(cell):
            return 0.0
        number, currency = _split(cell)
        value = self._table.number(row, self._column, number)
        if value < 0:
            raise self._table.error(row, self._column, f"it is {value:g}, and cannot be negative")
        # Money seldom has three decimals, whatever mark the other columns use.
        if currency and not self._mark and is_ambiguous(number) and value < 1000:
            problem = f"'{cell}' could be thousands or decimals. Name the mark as read.decimal."
            raise self._table.error(row, self._column, problem)
        return value


def _split(cell: Cell) -> tuple[Cell, str]:
    """Return a cell without its currency, and the currency."""
    match = _AMOUNT.fullmatch(" ".join(cell.split())) if isinstance(cell, str) else None
    if match is None:
        return cell, ""
    sign, before, number, after = match.groups("")
    return sign + number, (before or after).rstrip(".")
