"""Road matrices with a row for each place. They may hold more places than are wanted."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sim.errors import InputError
from sim.formats.labels import Labels, loosely
from sim.formats.matrices import from_numpy, is_numpy
from sim.formats.matrix_text import MatrixText
from sim.formats.orders.contents import is_number
from sim.formats.reading import Hints
from sim.formats.sheets import unguarded
from sim.formats.table import Row
from sim.model.instance import DEPOT_ID
from sim.model.travel import Floats


class Heading(NamedTuple):
    """How a matrix calls its `side` columns. Without labels, they are numbered from 0."""

    path: Path
    side: int
    labels: Labels
    is_labelled: bool

    @classmethod
    def numbered(cls, path: Path, side: int) -> "Heading":
        return cls(path, side, Labels([str(number) for number in range(side)]), False)

    def indexes(self, places: Sequence[str]) -> list[int]:
        return _indexes(self.labels, places, self.path, "column")


def heading_of(path: Path, hints: Hints) -> Heading:
    """Tell a matrix's labels without parsing its figures."""
    if is_numpy(path):
        return Heading.numbered(path, max(from_numpy(path).shape, default=0))
    text = MatrixText(path, hints)
    header = list(map(unguarded, text.first[1]))
    is_figure = bool(header[0]) and is_number(header[0])
    if is_figure and DEPOT_ID not in map(str.lower, header):
        return Heading.numbered(path, len(header))
    header[_corner(header, next(text.rest, None))] = ""
    return Heading(path, len(header), Labels(header), True)


def read_places(heading: Heading, places: Sequence[str], hints: Hints) -> Floats:
    """Return the figures between these places, as the file has them. No other row is parsed."""
    path = heading.path
    if not heading.is_labelled:
        matrix = from_numpy(path) if is_numpy(path) else MatrixText(path, hints).unlabelled()
        return rows_of(matrix, heading, places)
    text, across = MatrixText(path, hints), heading.indexes(places)
    second = next(text.rest, None)
    corner = _corner(list(map(unguarded, text.first[1])), second)
    wanted, labels, rows = set(map(loosely, places)), [], {}
    for index, row in enumerate(chain(filter(None, [second]), text.rest)):
        labels.append(unguarded("".join(row[1][corner : corner + 1])))
        if loosely(labels[-1]) in wanted:
            rows[index] = text.numbers(row, across, is_labelled=True)
    return np.vstack([rows[index] for index in _indexes(Labels(labels), places, path, "row")])


def rows_of(matrix: Floats, heading: Heading, places: Sequence[str]) -> Floats:
    """Cut a matrix without labels down to the places, which are the numbers of its rows."""
    if matrix.shape != (heading.side, heading.side):
        shape = " by ".join(map(str, matrix.shape))
        raise InputError(f"{heading.path}: is {shape}, and must be square; is the file cut off?")
    rows = heading.indexes(places)
    return matrix[np.ix_(rows, rows)]


def _corner(header: list[str], below: Row | None) -> int:
    """Return the column that holds the rows' labels: the first, or one under an empty cell."""
    labels, cells = Labels(header[1:]), below[1] if below else []
    blank = (c for c, cell in enumerate(cells[: len(header)]) if not header[c] and cell)
    return 0 if not cells or unguarded(cells[0]) in labels else next(blank, 0)


def _indexes(labels: Labels, places: Sequence[str], path: Path, kind: str) -> list[int]:
    indexes = []
    for place in places:
        if (index := labels.index(place)) is None:
            raise InputError(f"{path}: {labels.why_not(place, f'{kind} labelled')}")
        indexes.append(index)
    return indexes
