"""Road matrices in CSV or .npy, with a row for each order."""

import io
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.file_names import escaped
from sim.files.text import head, is_gzipped, read_bytes
from sim.formats.matrix_text import MatrixText
from sim.formats.reading import Hints, Listing
from sim.formats.sheets import unguarded
from sim.model.instance import DEPOT_ID, Instance
from sim.model.travel import Floats
from sim.plausibility.legs import agreement, sample_of, straight_lines


def read_matrix(
    path: Path, day: Instance, listing: Listing, hints: Hints, notes: list[str]
) -> Floats:
    """Return the figures for the day's depot and requests, as the file has them."""
    limits.at_most(len(day.stops), limits.MATRIX_PLACES, "places in a matrix", path)
    if is_numpy(path):
        return in_order(from_numpy(path), day, listing, path, notes)
    matrix, is_labelled = _from_csv(MatrixText(path, hints), path, day, listing.depot_label)
    return matrix if is_labelled else in_order(matrix, day, listing, path, notes)


def possible_orders(side: int, day: Instance, listing: Listing, path: Path) -> list[list[int]]:
    """Return where the day's places may stand in a matrix without labels, the usual way first.

    It has the depot and then the day's requests, or those of every day, or all in the file. In the
    last case, the depot may also stand where its row does.
    """
    ids, at = [request.id for request in day.orders], listing.depot_position
    # The file's own order comes first: the orders of all days together stand day by day.
    sets = (listing.kept or ids, ids, listing.ids)
    lists = [[DEPOT_ID, *names] for names in sets if len(names) + 1 == side][:1]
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


def cleaned(
    matrix: Floats, rounding_error: float, path: Path, notes: list[str], labels: Sequence[str] = ()
) -> Floats:
    """Make unreachable pairs infinite. Routing engines give a hair below 0 for close neighbours."""
    if (matrix <= -rounding_error).any():
        pair = np.argwhere(matrix <= -rounding_error)[0].tolist()
        row, column = (f"'{labels[index]}'" if labels else index + 1 for index in pair)
        problem = "is negative; leave an unreachable pair empty, or write inf"
        raise InputError(f"{path}: the figure from place {row} to place {column} {problem}")
    if (matrix < 0).any():
        notes.append(
            f"{escaped(path.name)} has figures down to {np.nanmin(matrix):g}, which count as 0."
        )
    matrix = np.where(matrix <= limits.MAGNITUDE, np.maximum(matrix, 0), math.inf)
    np.fill_diagonal(matrix, 0)
    return matrix


def is_numpy(path: Path) -> bool:
    return head(path, 6) == b"\x93NUMPY"


def from_numpy(path: Path) -> Floats:
    try:
        if is_gzipped(path):
            mapped = np.load(io.BytesIO(read_bytes(path)), allow_pickle=False)
        else:
            mapped = np.load(path, mmap_mode="r", allow_pickle=False)
        limits.at_most(max(mapped.shape, default=0), limits.MATRIX_PLACES, limits.IN_A_MATRIX, path)
        return mapped.astype(np.float64, casting="same_kind")
    except InputError:
        raise
    except Exception as error:  # NumPy's header parser raises several kinds
        raise InputError(f"{path}: is not a whole .npy file of numbers ({error})") from None


def _from_csv(text: MatrixText, path: Path, day: Instance, depot: str) -> tuple[Floats, bool]:
    """Return the matrix, and whether it had labels and so is in the day's order."""
    ids, header = [request.id for request in day.requests], text.first[1]

    def label_of(cell: str) -> str:
        return DEPOT_ID if cell.lower() in (DEPOT_ID, depot.lower()) else unguarded(cell)

    # The depot's own id may be a number, and then only a corner cell shows that there are labels.
    has_corner = not any(map(str.isdigit, header[0]))
    if DEPOT_ID not in map(label_of if has_corner else str.lower, header):
        return text.unlabelled(), False
    across = _indexes(list(map(label_of, header)), ids, path)
    corner = min(set(range(len(header))).difference(across), default=None)
    if corner is None:
        raise InputError(f"{path}: the header needs a corner cell, then one label a column")
    labels, rows = [], []
    for row in text.rest:
        labels.append(label_of("".join(row[1][corner : corner + 1])))
        rows.append(text.numbers(row, across, is_labelled=True))
    return np.vstack([rows[index] for index in _indexes(labels, ids, path)]), True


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
