"""The cells of a matrix in CSV, however the file was saved."""

import io
import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.files.text import decode, read_bytes
from sim.formats.numbers import is_ambiguous, mark_shown_by_all, parse_number
from sim.formats.reading import Hints
from sim.formats.table import DELIMITERS, Row, text_rows
from sim.model.instance import DEPOT_ID
from sim.model.travel import Floats

_SAFE_DIGITS = 12  # fewer are within the limit of a number
_UNREACHABLE = {"", "inf", "infinity", "nan", "null", "none", "na", "n/a", "#n/a", "-"}


class MatrixText:
    """`first` is the first row, which may be a header, and `rest` yields the others once."""

    def __init__(self, path: Path, hints: Hints) -> None:
        text, _ = decode(read_bytes(path), path, hints.encoding)
        if text.lstrip().startswith("{"):
            raise InputError(f"{path}: looks like an OSRM reply; give it as travel.osrm")
        last_line = text.rstrip().rpartition("\n")[2]
        delimiter = next((d for d in reversed(DELIMITERS) if d in last_line), None)
        if delimiter is None:
            delimiter = "\t"
            text = "\n".join("\t".join(line.split()) for line in io.StringIO(text))
        self.rest = (row for row in text_rows(text, delimiter, path) if not _is_title(row[1]))
        first = next(self.rest, None)
        if first is None:
            raise InputError(f"{path}: has no matrix")
        limits.at_most(len(first[1]) - 1, limits.MATRIX_PLACES, limits.IN_A_MATRIX, path)
        sample = text[:20_000].replace("\n", delimiter).replace('"', "").split(delimiter)[:-1]
        self.first, self._path, self._delimiter = first, path, delimiter
        self._decimal = hints.decimal or mark_shown_by_all(cell.strip() for cell in sample)

    def numbers(self, row: Row, columns: Iterable[int], *, is_labelled: bool) -> Floats:
        where = f"{self._path}, row {row[0]}"
        if is_labelled and any(row[1][len(self.first[1]) :]):
            problem = "has more cells than the header. Put quotes round a cell with a separator."
            raise InputError(f"{where}: {problem}")
        try:
            return np.array([self._number(row[1][column]) for column in columns])
        except IndexError:
            raise InputError(f"{where}: is too short; is the file cut off?") from None
        except ValueError as error:
            hint = "" if is_labelled else ". If these are labels, one must be `depot`."
            raise InputError(f"{where}: {error}{hint}") from None

    def unlabelled(self) -> Floats:
        rows = [
            self.numbers(row, range(len(row[1])), is_labelled=False)
            for part in ([self.first], self.rest)
            for row in part
        ]
        if len({len(row) for row in rows}) != 1:
            raise InputError(f"{self._path}: its rows differ in length; is the file cut off?")
        return np.vstack(rows)

    def _number(self, cell: str) -> float:
        if cell.isdigit() and cell.isascii() and len(cell) < _SAFE_DIGITS:  # most cells are so
            return float(cell)
        if cell.lower() in _UNREACHABLE:
            return math.inf
        is_unusual = ("," in cell) != (self._delimiter == ";")
        if self._decimal is None and is_unusual and is_ambiguous(cell):
            raise ValueError(f"'{cell}' could be thousands or decimals; set read.decimal")
        return parse_number(cell, self._decimal)


def _is_title(cells: list[str]) -> bool:
    return not any(cells[1:]) and any(map(str.isalpha, cells[0])) and cells[0].lower() != DEPOT_ID
