"""The column of an order log that labels its places, and the coordinates that each label has."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from sim.errors import InputError
from sim.formats.labels import loosely
from sim.formats.orders.contents import is_missing
from sim.formats.orders.places import Places
from sim.formats.reading import COORDINATE_DECIMALS, PlaceColumn
from sim.formats.sheets import unguarded
from sim.formats.table import Row, Table, as_text
from sim.model.instance import DEPOT_ID

_Spot = tuple[float, ...]


class PlaceLabels:
    """`kept` has the rows that count, and `ids` their ids. Other rows may lend coordinates."""

    def __init__(
        self, whole: Table, kept: Table, ids: Sequence[str], column: int, places: Places
    ) -> None:
        self._column, self._places = column, places
        rows = dict(zip(ids, kept.rows, strict=True))
        self._depot_label = self._written(rows[DEPOT_ID]) if DEPOT_ID in rows else ""
        self._depot_row = rows[DEPOT_ID][0] if DEPOT_ID in rows else None
        spots = self._spots(kept.rows)
        self._givers = self._usual_rows(kept.rows, spots)
        self._lenders = [self._agreeing(self._givers.values(), spots)]
        if whole.rows != kept.rows:
            self._lenders.append(self._agreeing(whole.rows, self._spots(whole.rows)))
        found = PlaceColumn(
            kept.path,
            kept.header[column],
            {name: self._written(row) for name, row in rows.items()},
            {name: number for name, (number, _) in rows.items()},
        )
        conflicts = {
            name: found.conflict(name, giver[0])
            for name, row in rows.items()
            if row[0] in spots
            and (giver := self._givers.get(self._label(row)))
            and spots[giver[0]] != spots[row[0]]
        }
        self.found = replace(found, conflicts=conflicts)

    def filled(self, row: Row) -> Row:
        """Return a row that has no coordinates with those of its place, if any row gives them."""
        giver = self._giver(self._label(row)) if self._places.is_blank(row) else None
        return row if giver is None else self._places.copied(giver, row)

    def at_depot(self) -> Row | None:
        """Return a row that has the coordinates of the depot's place."""
        return self._giver(DEPOT_ID)

    def _giver(self, label: str) -> Row | None:
        lent = (lenders.get(loosely(label)) for lenders in self._lenders)
        return self._givers.get(label) or next(filter(None, lent), None)

    def _written(self, row: Row) -> str:
        return unguarded(as_text(row[1][self._column]))

    def _label(self, row: Row) -> str:
        label = self._written(row)
        if row[0] == self._depot_row or label.lower() == DEPOT_ID:
            return DEPOT_ID
        return "" if is_missing(label) else DEPOT_ID if label == self._depot_label else label

    def _spots(self, rows: Iterable[Row]) -> dict[int, _Spot]:
        spots = {}
        for row in rows if self._places.has_coordinates else ():
            with suppress(InputError):  # a bad cell is reported on its own day
                spots[row[0]] = tuple(round(x, COORDINATE_DECIMALS) for x in self._places.on(row))
        return spots

    def _usual_rows(self, rows: Iterable[Row], spots: dict[int, _Spot]) -> dict[str, Row]:
        """Return a row with each label's commonest coordinates, so that the odd one is blamed."""
        groups: defaultdict[str, list[Row]] = defaultdict(list)
        for row in rows:
            if row[0] in spots and (label := self._label(row)):
                groups[label].append(row)
        usual = {}
        for label, group in groups.items():
            counts = Counter(spots[number] for number, _ in group)
            usual[label] = max(group, key=lambda r: (r[0] == self._depot_row, counts[spots[r[0]]]))
        return usual

    def _agreeing(self, rows: Iterable[Row], spots: dict[int, _Spot]) -> dict[str, Row]:
        """Return a row for each loose label whose rows all have the same coordinates."""
        groups: defaultdict[str, dict[_Spot, Row]] = defaultdict(dict)
        for row in rows:
            if row[0] in spots and (label := self._label(row)):
                groups[loosely(label)].setdefault(spots[row[0]], row)
        agreed = {label: [*found.values()] for label, found in groups.items() if len(found) == 1}
        if self._depot_label and DEPOT_ID in agreed:
            agreed.setdefault(loosely(self._depot_label), agreed[DEPOT_ID])
        return {label: row for label, [row] in agreed.items()}
