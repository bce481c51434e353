"""Road matrices in CSV or .npy."""

import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.file_names import escaped
from sim.files.text import decode, head, is_gzipped, read_bytes
from sim.formats.numbers import DecimalMark, is_ambiguous, mark_shown_by_all, parse_number
from sim.formats.reading import Hints, Listing
from sim.formats.sheets import unguarded
from sim.formats.table import DELIMITERS, Row, text_rows
from sim.model.instance import DEPOT_ID, Instance
from sim.model.travel import Floats
from sim.plausibility.legs import agreement, sample_of, straight_lines

_UNREACHABLE = {"", "inf", "infinity", "nan", "null", "none", "na", "n/a", "#n/a", "-"}


def read_matrix(
    path: Path, day: Instance, listing: Listing, hints: Hints, notes: list[str]
) -> Floats:
    """Return the figures for the day's depot and requests, as the file has them."""
    limits.at_most(len(day.stops), limits.MATRIX_PLACES, "places in a matrix", path)
    if head(path, 6) == b"\x93NUMPY":
        return in_order(_from_numpy(path), day, listing, path, notes)
    text, _ = decode(read_bytes(path), path, hints.encoding)
    if text.lstrip().startswith("{"):
        raise InputError(f"{path}: looks like an OSRM reply; give it as travel.osrm")
    matrix, is_labelled = _from_csv(text, path, day, listing.depot_label, hints.decimal)
    return matrix if is_labelled else in_order(matrix, day, listing, path, notes)


def possible_orders(side: int, day: Instance, listing: Listing, path: Path) -> list[list[int]]:
    """Return where the day's places may stand in a matrix without labels, the usual way first.

    It has the depot and then the day's requests, or those of every day, or all in the file. In the
    last case, the depot may also stand where its row does.
    """
    ids, at = [request.id for request in day.orders], listing.depot_position
    lists = [
        [DEPOT_ID, *names] for names in (ids, listing.kept, listing.ids) if len(names) + 1 == side
    ][:1]
    if at and len(listing.ids) + 1 == side:
        lists.append([*listing.ids[:at], DEPOT_ID, *listing.ids[at:]])
    return [_indexes(labels, ids, path) for labels in lists]


def in_order(
    matrix: Floats, day: Instance, listing: Listing, path: Path, notes: list[str]
) -> Floats:
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    orders = possible_orders(len(matrix), day, listing, path) if is_square else []
    if not orders:
        side, shape = len(listing.kept or day.requests) + 1, " by ".join(map(str, matrix.shape))
        raise InputError(
            f"{path}: is {shape}, and must be {side} by {side}: the depot first, then the "
            "requests in the order of their file"
        )
    first, *others = (matrix[np.ix_(rows, rows)] for rows in orders)
    if not others:
        return first
    is_as_in_file = _fit(others[0], day) > _fit(first, day)
    where = "where its row stands, which fits the coordinates" if is_as_in_file else "first"
    notes.append(f"{escaped(path.name)} has no labels, and is taken to have the depot {where}.")
    return others[0] if is_as_in_file else first


def _fit(matrix: Floats, day: Instance) -> float:
    travel = sample_of(replace(day.travel, distances=matrix), has_depot=True)
    straight = straight_lines(travel)
    return (
        0.0
        if straight is None or travel.distances is None
        else agreement(travel.distances, straight)
    )


def cleaned(matrix: Floats, rounding_error: float, path: Path, notes: list[str]) -> Floats:
    """Make unreachable pairs infinite. Routing engines give a hair below 0 for close neighbours."""
    if (matrix <= -rounding_error).any():
        row, column = np.argwhere(matrix <= -rounding_error)[0] + 1
        problem = "is negative; leave an unreachable pair empty, or write inf"
        raise InputError(f"{path}: the figure from place {row} to place {column} {problem}")
    if (matrix < 0).any():
        notes.append(
            f"{escaped(path.name)} has figures down to {np.nanmin(matrix):g}, which count as 0."
        )
    matrix = np.where(matrix <= limits.MAGNITUDE, np.maximum(matrix, 0), math.inf)
    np.fill_diagonal(matrix, 0)
    return matrix


def _from_numpy(path: Path) -> Floats:
    try:
        if is_gzipped(path):
            mapped = np.load(io.BytesIO(read_bytes(path)), allow_pickle=False)
        else:
            mapped = np.load(path, mmap_mode="r", allow_pickle=False)
        limits.at_most(max(mapped.shape, default=0), limits.MATRIX_PLACES, "rows", path)
        return mapped.astype(np.float64, casting="same_kind")
    except InputError:
        raise
    except Exception as error:  # NumPy's header parser raises several kinds
        raise InputError(f"{path}: is not a whole .npy file of numbers ({error})") from None


def _from_csv(
    text: str, path: Path, day: Instance, depot: str, decimal: DecimalMark | None
) -> tuple[Floats, bool]:
    """Return the matrix, and whether it had labels and so is in the day's order."""
    ids = [request.id for request in day.orders]
    last_line = text.rstrip().rpartition("\n")[2]
    delimiter = next((d for d in reversed(DELIMITERS) if d in last_line), None)
    if delimiter is None:
        delimiter, text = "\t", "\n".join("\t".join(line.split()) for line in io.StringIO(text))
    rows = (row for row in text_rows(text, delimiter, path) if not _is_title(row[1]))
    first = next(rows, None)
    if first is None:
        raise InputError(f"{path}: has no matrix")
    limits.at_most(len(first[1]) - 1, limits.MATRIX_PLACES, "columns", path)
    sample = text[:20_000].replace("\n", delimiter).replace('"', "").split(delimiter)[:-1]
    decimal = decimal or mark_shown_by_all(cell.strip() for cell in sample)

    def numbers(row: Row, columns: Iterable[int]) -> Floats:
        if is_labelled and any(row[1][len(first[1]) :]):
            problem = "has more cells than the header. Put quotes round a cell with a separator."
            raise InputError(f"{path}, row {row[0]}: {problem}")
        try:
            return np.array([_number(row[1][column], decimal, delimiter) for column in columns])
        except IndexError:
            raise InputError(f"{path}, row {row[0]}: is too short; is the file cut off?") from None
        except ValueError as error:
            hint = "" if is_labelled else ". If these are labels, one must be `depot`."
            raise InputError(f"{path}, row {row[0]}: {error}{hint}") from None

    def label_of(cell: str) -> str:
        return DEPOT_ID if cell.lower() in (DEPOT_ID, depot.lower()) else unguarded(cell)

    # The depot's own id may be a number, and then only a corner cell shows that there are labels.
    has_corner = not any(map(str.isdigit, first[1][0]))
    is_labelled = DEPOT_ID in map(label_of if has_corner else str.lower, first[1])
    if not is_labelled:
        plain = [numbers(row, range(len(row[1]))) for row in chain([first], rows)]
        return _stack(plain, path), False
    across = _indexes(list(map(label_of, first[1])), ids, path)
    corner = min(set(range(len(first[1]))).difference(across), default=None)
    if corner is None:
        raise InputError(f"{path}: the header needs a corner cell, then one label a column")
    labelled = [
        (numbers(row, across), label_of("".join(row[1][corner : corner + 1]))) for row in rows
    ]
    down = _indexes([label for _, label in labelled], ids, path)
    return np.vstack([labelled[index][0] for index in down]), True


def _is_title(cells: list[str]) -> bool:
    return not any(cells[1:]) and any(map(str.isalpha, cells[0])) and cells[0].lower() != DEPOT_ID


def _number(cell: str, decimal: DecimalMark | None, delimiter: str) -> float:
    if cell.lower() in _UNREACHABLE:
        return math.inf
    if decimal is None and is_ambiguous(cell) and ("," in cell) != (delimiter == ";"):
        raise ValueError(f"'{cell}' could be thousands or decimals; set read.decimal")
    return parse_number(cell, decimal)


def _stack(rows: list[Floats], path: Path) -> Floats:
    if len({len(row) for row in rows}) != 1:
        raise InputError(f"{path}: its rows differ in length; is the file cut off?")
    return np.vstack(rows)


def _indexes(labels: list[str], ids: Sequence[str], path: Path) -> list[int]:
    index = {label: position for position, label in enumerate(labels) if label}
    if len(index) < sum(map(bool, labels)):
        raise InputError(f"{path}: a label is repeated")
    if len(folded := {label.casefold(): at for label, at in index.items()}) == len(index):
        index = {name: folded[name.casefold()] for name in ids if name.casefold() in folded} | index
    if len({index[name] for name in ids if name in index}) < sum(name in index for name in ids):
        raise InputError(f"{path}: two ids differ only in letter case, and each needs its label")
    if missing := [name for name in (DEPOT_ID, *ids) if name not in index]:
        raise InputError(f"{path}: has no row or no column labelled '{missing[0]}'")
    return [index[name] for name in (DEPOT_ID, *ids)]
