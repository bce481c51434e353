"""Road matrices: CSV, .npy, or a saved reply of OSRM's table service."""

import io
import math
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

import numpy as np
import orjson

from sim import limits
from sim.errors import InputError
from sim.formats.numbers import DecimalMark, is_ambiguous, mark_shown_by_all, parse_number
from sim.formats.reading import Hints
from sim.formats.sheets import unguarded
from sim.formats.table import DELIMITERS, Row, text_rows
from sim.formats.text import decode, open_binary, read_bytes, read_text
from sim.instance import DEPOT_ID
from sim.travel import Floats

_UNREACHABLE = {"", "inf", "infinity", "nan", "null", "none", "na", "n/a", "#n/a", "-"}


def read_matrix(path: Path, ids: Sequence[str], all_ids: Sequence[str], hints: Hints) -> Floats:
    """Return the matrix for the depot and `ids`. Unreachable pairs are infinite.

    Without labels, its rows are the depot and then either `ids` or `all_ids`, in that order.
    """
    limits.at_most(len(ids) + 1, limits.MATRIX_PLACES, "places in a matrix", path)
    with open_binary(path) as file:
        is_numpy = file.read(6) == b"\x93NUMPY"
    if is_numpy:
        return _in_order(_from_numpy(path), ids, all_ids, path)
    text, _ = decode(read_bytes(path), path, hints.encoding)
    if text.lstrip().startswith("{"):
        raise InputError(f"{path}: looks like an OSRM reply; give it as travel.osrm")
    return _from_csv(text, path, ids, all_ids, hints.decimal)


def read_osrm(path: Path, ids: Sequence[str], all_ids: Sequence[str]) -> dict[str, Floats]:
    """Return `distances` in km and `durations` in minutes, as far as the reply has them."""
    try:
        reply = orjson.loads(read_text(path))
        if reply.get("code", "Ok") != "Ok":
            raise InputError(f"{path}: OSRM answered {reply['code']}: {reply.get('message', '')}")
        tables = {
            name: np.array(reply[name], dtype=np.float64) / unit
            for name, unit in (("distances", 1000), ("durations", 60))
            if name in reply
        }
    except InputError:
        raise
    except (ValueError, TypeError, AttributeError):
        tables = {}
    if not tables:
        raise InputError(f"{path}: is not a whole OSRM table reply with durations or distances")
    return {name: _in_order(table, ids, all_ids, path) for name, table in tables.items()}


def _from_numpy(path: Path) -> Floats:
    try:
        mapped = np.load(path, mmap_mode="r", allow_pickle=False)
        limits.at_most(max(mapped.shape, default=0), limits.MATRIX_PLACES, "rows", path)
        return mapped.astype(np.float64, casting="same_kind")
    except InputError:
        raise
    except Exception as error:  # NumPy's header parser raises several kinds
        raise InputError(f"{path}: is not a whole .npy file of numbers ({error})") from None


def _from_csv(
    text: str, path: Path, ids: Sequence[str], all_ids: Sequence[str], decimal: DecimalMark | None
) -> Floats:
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

    is_labelled = DEPOT_ID in map(str.lower, first[1])
    if not is_labelled:
        plain = [numbers(row, range(len(row[1]))) for row in chain([first], rows)]
        return _in_order(_stack(plain, path), ids, all_ids, path)
    across = _indexes(list(map(_label, first[1])), ids, path)
    corner = min(set(range(len(first[1]))).difference(across), default=None)
    if corner is None:
        raise InputError(f"{path}: the header needs a corner cell, then one label a column")
    labelled = [
        (numbers(row, across), _label("".join(row[1][corner : corner + 1]))) for row in rows
    ]
    down = _indexes([label for _, label in labelled], ids, path)
    return _cleaned(np.vstack([labelled[index][0] for index in down]), path)


def _is_title(cells: list[str]) -> bool:
    return not any(cells[1:]) and any(map(str.isalpha, cells[0])) and cells[0].lower() != DEPOT_ID


def _label(cell: str) -> str:
    return DEPOT_ID if cell.lower() == DEPOT_ID else unguarded(cell)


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


def _in_order(matrix: Floats, ids: Sequence[str], all_ids: Sequence[str], path: Path) -> Floats:
    if matrix.shape == (len(ids) + 1,) * 2:
        return _cleaned(matrix, path)
    if matrix.shape != (len(all_ids) + 1,) * 2:
        side, shape = len(all_ids) + 1, " by ".join(map(str, matrix.shape))
        raise InputError(
            f"{path}: is {shape}, and must be {side} by {side}: the depot first, then the "
            "requests in the order of their file"
        )
    rows = _indexes([DEPOT_ID, *all_ids], ids, path)
    return _cleaned(matrix[np.ix_(rows, rows)], path)


def _cleaned(matrix: Floats, path: Path) -> Floats:
    if (matrix < 0).any():
        row, column = np.argwhere(matrix < 0)[0] + 1
        problem = "is negative; leave an unreachable pair empty, or write inf"
        raise InputError(f"{path}: the figure from place {row} to place {column} {problem}")
    matrix = np.where(matrix <= limits.MAGNITUDE, matrix, math.inf)
    np.fill_diagonal(matrix, 0)
    return matrix
