"""The rows of CSV and TSV text.

The csv module limits a cell's length by one setting for the whole process, and cannot take a quote
as syntax in one cell and as text in the next, which TSV needs.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from sim.errors import InputError

_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)" *')
_CLOSED_QUOTES = re.compile(r'"[^"]*"')
_FIGURE = re.compile(r"\s*[-+]?\d[\d.,:]*\s*")


def text_rows(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows that are not empty, with the line on which each begins."""
    start, line = 0, 1
    while start < len(text):
        try:
            cells, end = _row(text, start, delimiter)
        except ValueError:
            raise InputError(
                f"{path}, row {line}: a quote is not closed properly. Put quotes round the whole "
                'cell, and write a quote inside it twice, as in "12"" pipe".'
            ) from None
        if any(stripped := [cell.strip() for cell in cells]):
            yield line, stripped
        line += 1 + text.count("\n", start, end)
        start = end + 1


def _row(text: str, start: int, delimiter: str) -> tuple[list[str], int]:
    """Return a row's cells and where it ends. Raise ValueError for a quote that is left open."""
    cells, end = _cells(text, start, delimiter, may_span_lines=True)
    if text.find("\n", start, end) < 0 or not _swallows_rows(text[start:end], cells, delimiter):
        return cells, end
    return _cells(text, start, delimiter, may_span_lines=False)


def _cells(text: str, at: int, delimiter: str, *, may_span_lines: bool) -> tuple[list[str], int]:
    cells: list[str] = []
    end = _line_end(text, at)
    while text.find('"', at, end) >= 0:
        quoted = _QUOTED.match(text, at, len(text) if may_span_lines else end)
        if quoted and text[quoted.end() : quoted.end() + 1] in (delimiter, "\n", ""):
            cell, at = quoted[1].replace('""', '"'), quoted.end()
            end = end if at <= end else _line_end(text, at)
        else:
            stop = text.find(delimiter, at, end)
            cell = text[at : end if stop < 0 else stop]
            at += len(cell)
            # Databases write TSV with no quoting at all, so there such a quote is text.
            if delimiter != "\t" and cell.lstrip(" ").startswith('"'):
                raise ValueError(cell)
        cells.append(cell)
        if at == end:
            return cells, end
        at += 1
    return cells + text[at:end].split(delimiter), end


def _line_end(text: str, at: int) -> int:
    return len(text) if (end := text.find("\n", at)) < 0 else end


def _swallows_rows(row: str, cells: list[str], delimiter: str) -> bool:
    """Tell whether stray quotes on two rows have paired up: the lines are then rows themselves."""
    figures = [index for index, cell in enumerate(cells) if _FIGURE.fullmatch(cell)]

    def is_row(line: str) -> bool:
        parts = _CLOSED_QUOTES.sub("", line).split(delimiter)
        is_full = len(parts) >= len(cells) > 1
        alike = [index < len(parts) and _FIGURE.fullmatch(parts[index]) for index in figures]
        if is_full and delimiter == "\t":
            return True
        return all(alike) and len(alike) >= (1 if is_full else 2)

    first, *others = row.split("\n")
    return is_row(first) and any(map(is_row, others))
