"""Where the stops and the depot of a log with two places an order are."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sim.formats.orders.contents import is_missing
from sim.formats.orders.ends import ENDS, End, roles_at
from sim.formats.orders.kinds import kind_on
from sim.formats.orders.lookalikes import review_spare_columns
from sim.formats.orders.places import Places
from sim.formats.reading import Hints, PlaceColumn
from sim.formats.sheets import unguarded
from sim.formats.split_pairs import pickup_name
from sim.formats.table import Row, Table, as_text
from sim.model.instance import DEPOT_ID
from sim.model.middle import middle_of
from sim.model.travel import Floats

_WITHOUT = {"pickup": "a delivery from the depot", "delivery": "a collection for the depot"}


class PairLocator:
    """Answers as a `Locator` does, with a place for each stop. No coordinates are filled in."""

    in_use = None

    def __init__(
        self, table: Table, ids: Sequence[str], columns: Mapping[str, int], hints: Hints
    ) -> None:
        self._table, self._ids, self._kind = table, ids, columns.get("kind")
        self._places = {end: Places(table, roles_at(end, columns), hints) for end in ENDS}
        self._labels = {e: columns[f"{e}_place"] for e in ENDS if f"{e}_place" in columns}
        self._located_by = {end: self._places[end].columns or [self._labels[end]] for end in ENDS}
        self._ends = [self._ends_on(row) for row in table.rows]
        self._index = {name: index for index, name in enumerate(ids)}
        self.spare_notes = review_spare_columns(table, columns, hints)

    def ends(self, index: int) -> tuple[End, ...]:
        """Return the stops of a row's order, and raise if a place is missing."""
        row, ends = self._table.rows[index], self._ends[index]
        if not ends:
            raise self._table.error(row[0], None, "both places are the depot; correct one of them")
        for end in ends:
            if blank := [c for c in self._located_by[end] if is_missing(row[1][c])]:
                raise self._table.error(
                    row[0],
                    blank[0],
                    f"the place of the {end} is missing, and a pair needs both. Fill it in; or, "
                    f"for {_WITHOUT[end]}, write `depot` there.",
                )
        return ends

    def orders(self, indexes: Sequence[int]) -> Floats | None:
        if not self._places["pickup"].has_coordinates:
            return None
        stops = [(end, self._table.rows[i]) for i in indexes for end in self.ends(i)]
        spots = np.array([self._places[end].on(row) for end, row in stops])
        middle = middle_of(spots, self._places["pickup"].geographic)
        for end, places in self._places.items():
            if own := [index for index, stop in enumerate(stops) if stop[0] == end]:
                spots[own] = places.of([stops[index][1] for index in own], middle)
        return spots

    def depot(self, orders: Floats, labels: object = None) -> Floats | None:
        """The depot's row may have its place in either end's columns."""
        own = self._table.rows[self._index[DEPOT_ID]] if DEPOT_ID in self._index else None
        filled = [end for end in ENDS if own and not self._is_vacant(own, end)]
        places = self._places[filled[0] if filled else "pickup"]
        return places.depot(
            self._table, own if filled else None, middle_of(orders, places.geographic)
        )

    def labels_of(self, ids: Sequence[str]) -> dict[str, str]:
        stops = self._stops([DEPOT_ID, *ids])
        return {name: label for name, stop in stops.items() if (label := self._label(*stop))}

    def place_columns(self, orders: Floats | None, depot_id: str) -> tuple[PlaceColumn, ...]:
        """The labels of both ends count as one column."""
        if not self._labels:
            return ()
        stops, header = self._stops(self._ids), self._table.header
        column = PlaceColumn(
            self._table.path,
            "' and '".join(header[column] for column in self._labels.values()),
            {name: self._label(*stop) for name, stop in stops.items()},
            {name: row[0] for name, (row, _) in stops.items()},
            depot_id=depot_id,
            headers={name: header[self._labels[end]] for name, (_, end) in stops.items()},
        )
        return (replace(column, depot_at=None if orders is None else self.depot(orders)),)

    def _stops(self, ids: Sequence[str]) -> dict[str, tuple[Row, End]]:
        """Return each stop's row and end, by the name that it has while pairs are split."""
        stops: dict[str, tuple[Row, End]] = {}
        for name in filter(self._index.__contains__, ids):
            row, ends = self._table.rows[self._index[name]], self._ends[self._index[name]]
            if name == DEPOT_ID:
                ends = ("pickup" if self._label(row, "pickup") else "delivery",)
            names = (pickup_name(name), name)[2 - len(ends) :]
            stops |= {own: (row, end) for own, end in zip(names, ends, strict=True)}
        return stops

    def _label(self, row: Row, end: End) -> str:
        return unguarded(as_text(row[1][self._labels[end]])) if self._labels else ""

    def _ends_on(self, row: Row) -> tuple[End, ...]:
        return tuple([end for end in ENDS if not self._is_left_out(row, end)])

    def _is_vacant(self, row: Row, end: End) -> bool:
        cells = (row[1][column] for column in self._located_by[end])
        return all(is_missing(cell) or _is_depot(cell) for cell in cells)

    def _is_left_out(self, row: Row, end: End) -> bool:
        """An empty place alone is no sign: it takes the word `depot`, or the row's kind."""
        if not self._is_vacant(row, end) or (kind := kind_on(row, self._kind)) == "pair":
            return False
        cells = [self._label(row, end), *(row[1][column] for column in self._located_by[end])]
        return any(map(_is_depot, cells)) or kind not in (None, end)


def _is_depot(cell: object) -> bool:
    return isinstance(cell, str) and cell.lower() == DEPOT_ID
