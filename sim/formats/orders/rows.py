"""Which rows of an order log count, what each is called, and which one is the depot."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sim.errors import InputError, suggestion
from sim.formats.orders.columns import column_named
from sim.formats.orders.ends import end_of, has_two_places
from sim.formats.orders.kinds import KIND_WORDS, columns_with, kind_column, refuse_pairs_on_two_rows
from sim.formats.orders.names import key_of
from sim.formats.reading import Hints, Listing
from sim.formats.sheets import unguarded
from sim.formats.table import Cell, Table, as_text
from sim.model.instance import DEPOT_ID

_TOTAL = re.compile(r"((grand |sub)?totals?|sum):?", re.IGNORECASE)
_DEPOT_NAME = re.compile(r"depot([\W_]*\d*)|warehouse|hub", re.IGNORECASE)
_ZERO = re.compile(r"0+([.,]0*)?")


def kept_rows(
    table: Table, columns: Mapping[str, int], hints: Hints
) -> tuple[Table, list[str], Listing]:
    """Return the rows that `read.where` keeps, their ids, and the order of the whole file."""
    is_depot = _depot_marks(table, columns, hints)
    labels = _labels(table, columns.get("id"), is_depot)
    kept = _matching(table, hints.where, is_depot)
    depots = [index for index in kept if is_depot[index]]
    if len(depots) > 1:
        first, second = (table.rows[index][0] for index in depots[:2])
        problem = f"this is a depot, and so is row {first}. Several depots go under `depots`"
        cure = "move them there, or keep one, by hand or with read.where"
        raise table.error(second, None, f"{problem} in the scenario; {cure}.")
    ids = [DEPOT_ID if is_depot[index] else labels[index] for index in kept]
    chosen = replace(table, rows=[table.rows[index] for index in kept])
    if not has_two_places(columns):
        refuse_pairs_on_two_rows(chosen, kind_column(chosen, hints, has_two_places=False), hints)
    _check_ids(chosen, columns.get("id"), ids)
    listing = Listing(
        tuple(label for label, depot in zip(labels, is_depot, strict=True) if not depot),
        tuple(name for name in ids if name != DEPOT_ID),
    )
    if depots:
        [depot] = depots
        position = depot - sum(is_depot[:depot])
        listing = replace(listing, depot_label=labels[depot], depot_position=position)
        if labels[depot].lower() != DEPOT_ID:
            table.notes.append(f"Row {table.rows[depot][0]} is the depot, and not an order.")
    _note_cancelled(chosen, hints)
    return chosen, ids, listing


def _labels(table: Table, column: int | None, is_depot: list[bool]) -> list[str]:
    if column is not None:
        return [unguarded(as_text(cells[column])) for _, cells in table.rows]
    numbers = iter(range(1, len(table.rows) + 1))
    return [DEPOT_ID if depot else str(next(numbers)) for depot in is_depot]


def _check_ids(table: Table, column: int | None, ids: list[str]) -> None:
    first_row: dict[str, int] = {}
    for (row, _), name in zip(table.rows, ids, strict=True):
        if not name:
            raise table.error(row, column, "the id is empty; give the order one, or delete the row")
        if _TOTAL.fullmatch(name):
            raise table.error(row, column, f"'{name}' looks like a sum of the rows; delete the row")
        if name in first_row:
            problem = f"the id '{name}' is on row {first_row[name]} too; give each order its own"
            raise table.error(row, column, f"{problem}, or name another column as columns.id")
        first_row[name] = row


def _matching(table: Table, where: Mapping[str, list[str]], is_depot: list[bool]) -> list[int]:
    """A depot's row stays unless it names another value, as one depot a region does."""
    kept = list(range(len(table.rows)))
    for name, values in where.items():
        column, wanted = column_named(table, name, "read.where"), set(map(_comparable, values))
        cells = {index: _comparable(table.rows[index][1][column]) for index in kept}
        if missing := [v for v in values if _comparable(v) not in set(cells.values())]:
            hint = suggestion(missing[0], sorted(set(cells.values()))[:30])
            problem = f"no row of {table.path} is left with {table.header[column]} '{missing[0]}'"
            raise InputError(f"read.where: {problem}. {hint}")
        is_only_depot = sum(is_depot) == 1
        kept = [
            index
            for index, cell in cells.items()
            if cell in wanted or (is_depot[index] and (is_only_depot or not cell))
        ]
    return kept


def _comparable(cell: Cell) -> str:
    """A spreadsheet or a data frame may have turned 031 into 31 or 31.0."""
    text = as_text(cell).strip().casefold()
    whole = re.fullmatch(r"0*(\d+)(\.0*)?", text)
    return whole[1] if whole else text


def _depot_marks(table: Table, columns: Mapping[str, int], hints: Hints) -> list[bool]:
    """The plainest sign wins: the id `depot`, then a column of kinds or flags, then a name."""

    def texts(column: int | None) -> list[str]:
        return [] if column is None else [as_text(cells[column]).lower() for _, cells in table.rows]

    flags = [
        c for c in columns_with({"depot"}, table, hints) if key_of(table.header[c]) == "isdepot"
    ]
    # An order may be at the depot's place, and so may one end of a pair.
    is_paired = has_two_places(columns)
    ends = [
        c for c, name in enumerate(table.header) if is_paired and end_of(name, is_place=True)[0]
    ]
    others = (columns.get("place"), columns.get("depot"), *ends)
    kinds = [c for c in columns_with(KIND_WORDS, table, hints) if c not in ends]
    named = (c for c in columns_with({"name"}, table, hints) if c not in others)
    names = [columns.get("id"), *named]
    by_id = [text == DEPOT_ID for text in texts(columns.get("id"))]
    by_kind = [[text == DEPOT_ID for text in texts(column)] for column in kinds]
    by_flag = [[text in ("1", "true", "yes", "y") for text in texts(column)] for column in flags]
    if certain := [marks for marks in (by_id, *by_kind, *by_flag) if any(marks)]:
        return list(map(any, zip(*certain, strict=True)))
    for column in (*kinds, *names):
        marks = [bool(_DEPOT_NAME.fullmatch(text)) for text in texts(column)]
        # Customers can be warehouses too.
        if 0 < sum(marks) < len(marks) and (sum(marks) == 1 or column == columns.get("id")):
            return marks
    # As in benchmark files: a first row that alone has no load, and is number 0 or takes no time.
    zeros = {
        role: [bool(_ZERO.fullmatch(text)) for text in texts(columns.get(role))]
        for role in ("size", "id", "service")
    }
    alone = {role for role, marks in zeros.items() if marks[1:] and marks[0] and sum(marks) == 1}
    is_first = "size" in alone and len(alone) > 1 and not is_paired
    return [is_first and not index for index in range(len(table.rows))]


def _note_cancelled(table: Table, hints: Hints) -> None:
    for column in columns_with({"status", "state"}, table, hints):
        if count := sum("cancel" in as_text(cells[column]).lower() for _, cells in table.rows):
            table.notes.append(
                f"Orders marked as cancelled in '{table.header[column]}' are served like the rest; "
                f"the file has {count:,} (read.where)."
            )
