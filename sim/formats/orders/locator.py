"""Where the orders and the depot of a log are, by their own coordinates or by their place's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sim.errors import InputError
from sim.formats.orders.columns import label_columns
from sim.formats.orders.ends import ENDS, End
from sim.formats.orders.kinds import kind_on
from sim.formats.orders.lookalikes import review_spare_columns
from sim.formats.orders.place_labels import PlaceLabels
from sim.formats.orders.places import Places
from sim.formats.reading import Hints, PlaceColumn
from sim.formats.table import Row, Table
from sim.model.instance import DEPOT_ID
from sim.model.middle import middle_of
from sim.model.travel import Floats


class Locator:
    """`in_use` is the column of labels that is named as `place`, or that fills in coordinates.

    Whether a matrix goes by a column that is not named is settled later, with the matrix at hand.
    """

    def __init__(
        self,
        whole: Table,
        kept: Table,
        ids: Sequence[str],
        columns: Mapping[str, int],
        places: Places,
        hints: Hints,
    ) -> None:
        self._table, self._ids, self._places = kept, ids, places
        self._columns, self._hints = columns, hints
        candidates = label_columns(kept, columns, hints)
        has_blanks = bool(candidates) and any(map(places.is_blank, kept.rows))
        is_needed = "place" in columns or hints.has_matrix or has_blanks
        self._labels = {
            column: PlaceLabels(whole, kept, ids, column, places)
            for column in (candidates if is_needed else ())
        }
        sound = (c for c, labels in self._labels.items() if not labels.found.conflicts)
        column = columns.get("place", next(sound, None) if has_blanks else None)
        self.in_use = None if column is None else self._labels[column]
        self.spare_notes = self._spare_notes(column)

    def ends(self, index: int) -> tuple[End, ...]:
        """Return the one stop of a row's order."""
        row, column = self._table.rows[index], self._columns.get("kind")
        kind = kind_on(row, column)
        if column is not None and kind not in ENDS:
            problem = "in a log that has both, each order must be a pickup or a delivery"
            raise self._table.error(row[0], column, f"{problem}; write one of the two")
        return ("pickup",) if kind == "pickup" else ("delivery",)

    def orders(self, indexes: Sequence[int]) -> Floats | None:
        return self._places.of([self._row(index) for index in indexes])

    def depot(self, orders: Floats, labels: PlaceLabels | None) -> Floats | None:
        """Return the depot's coordinates if the log gives them, if only by an order there."""
        middle = middle_of(orders, self._places.geographic)
        own = self._row(self._ids.index(DEPOT_ID)) if DEPOT_ID in self._ids else None
        depot = self._places.depot(self._table, own, middle)
        if depot is None and labels and (row := labels.at_depot()):
            return self._places.depot(self._table, row, middle)
        return depot

    def labels_of(self, ids: Sequence[str]) -> dict[str, str]:
        labels = self.in_use.found.labels if self.in_use else {}
        return {name: labels[name] for name in (DEPOT_ID, *ids) if labels.get(name)}

    def place_columns(self, orders: Floats | None, depot_id: str) -> tuple[PlaceColumn, ...]:
        found = []
        for column, labels in self._labels.items():
            before, after = {*self.spare_notes}, {*self._spare_notes(column)}
            notes = {} if self.in_use else dict.fromkeys(before - after, "".join(after - before))
            at = None if orders is None else self.depot(orders, labels)
            found.append(
                replace(labels.found, depot_id=depot_id, depot_at=at, notes_if_taken=notes)
            )
        return tuple(found)

    def _spare_notes(self, place: int | None) -> list[str]:
        columns = self._columns if place is None else {**self._columns, "place": place}
        return review_spare_columns(self._table, columns, self._hints)

    def _row(self, index: int) -> Row:
        """Return a row with its place's coordinates, if it has none of its own."""
        row = self._table.rows[index]
        if self.in_use:
            if "place" in self._columns and (
                fault := self.in_use.found.own_fault(self._ids[index])
            ):
                raise InputError(fault)
            return self.in_use.filled(row)
        if self._labels and self._places.is_blank(row):
            found = next(iter(self._labels.values())).found
            raise InputError(
                f"{found.path}, row {row[0]}: the coordinates are empty, and cannot be taken from "
                f"'{found.header}'. {next(iter(found.conflicts.values()))}"
            )
        return row
