"""The places of an order log, checked for the slips that put an order on another continent."""

from collections.abc import Mapping, Sequence

import numpy as np

from sim.errors import InputError
from sim.formats.orders.contents import is_missing
from sim.formats.reading import KM_IN, Hints
from sim.formats.table import Row, Table
from sim.model.middle import middle_of
from sim.model.travel import Floats

_FAR_DEGREES = 3.0


class Places:
    """Reads (longitude, latitude), or (x, y) in km where the scenario names their unit."""

    def __init__(self, table: Table, columns: Mapping[str, int], hints: Hints) -> None:
        unit = hints.coordinate_unit
        axes = next((a for a in (("lon", "lat"), ("x", "y")) if columns.keys() >= {*a}), ())
        if not (axes or hints.has_matrix):
            raise _missing_places(table, columns)
        if unit not in (None, "degrees") and "x" not in axes:
            raise InputError(f"read.coordinate_unit: is for x and y, which {table.path} lacks")
        self.geographic = "lat" in axes or (unit == "degrees" and bool(axes))
        self._table, self._scale = table, KM_IN.get(unit or "km", 1.0)
        self.columns = [columns[axis] for axis in axes]
        self._depot_pair = [columns[f"depot_{a}"] for a in axes if f"depot_{a}" in columns]
        self.has_coordinates = bool(axes)

    def is_blank(self, row: Row) -> bool:
        return self.has_coordinates and all(is_missing(row[1][c]) for c in self.columns)

    def on(self, row: Row) -> list[float]:
        """Return a row's coordinates as they are written."""
        return self._numbers(row, self.columns)

    def copied(self, giver: Row, row: Row) -> Row:
        """Return a row with another's coordinates."""
        return row[0], [(giver if c in self.columns else row)[1][c] for c in range(len(row[1]))]

    def of(self, rows: Sequence[Row], centre: Floats | None = None) -> Floats | None:
        """Return None if the log has no places."""
        return self._read(rows, self.columns, centre) if self.columns else None

    def depot(self, kept: Table, own: Row | None, middle: Floats) -> Floats | None:
        """Return the depot's place from its own row, or from columns that give it on every row."""
        if own is not None:
            return self._read([own], self.columns, middle)[0]
        rows = [row for row in kept.rows if any(row[1][c] != "" for c in self._depot_pair)]
        if not rows:
            return None
        places = self._read(rows, self._depot_pair, middle)
        if others := np.flatnonzero((places != places[0]).any(axis=1)).tolist():
            raise kept.error(
                rows[others[0]][0],
                self._depot_pair[0],
                f"this is another depot than on row {rows[0][0]}. Several depots go under "
                "`depots` in the scenario, with these columns in read.ignore; or keep one with "
                "read.where.",
            )
        return places[0]

    def _numbers(self, row: Row, pair: list[int]) -> list[float]:
        return [self._table.number(row[0], c, row[1][c], below_1000=self.geographic) for c in pair]

    def _read(self, rows: Sequence[Row], pair: list[int], centre: Floats | None = None) -> Floats:
        places, geographic = np.array([self._numbers(row, pair) for row in rows]), self.geographic
        if geographic:
            centre = middle_of(places, geographic) if centre is None else centre
            for index in np.flatnonzero(_is_doubtful(places, centre)).tolist():
                if fault := fault_of(places[index], centre):
                    raise self._table.error(rows[index][0], None, fault)
        return places * self._scale


def _is_doubtful(places: Floats, centre: Floats) -> np.ndarray:
    return np.asarray(
        ((abs(places - centre) > _FAR_DEGREES) | (abs(places) > (180, 90))).any(axis=1)
    )


def fault_of(place: Floats, centre: Floats) -> str | None:
    """Say what is wrong with a (longitude, latitude) among orders that lie around `centre`."""
    lon, lat = place
    here = f"latitude {lat:g}, longitude {lon:g}"
    if abs(lat) > 90 >= abs(lon):
        return (
            f"{here} is off the globe. Are the two swapped? If whole columns are, name them "
            "in the scenario, as columns: {lat: ..., lon: ...}"
        )
    if abs(lat) > 90 or abs(lon) > 180:
        return f"{here} is off the globe; give degrees"
    if abs(place - centre).max() > _FAR_DEGREES:
        if abs(place[::-1] - centre).max() < _FAR_DEGREES:
            return f"{here} is far from the orders, and among them if the two are swapped"
        if lon == lat == 0:
            return f"{here} is in the ocean, and usually stands for a missing place; fill it in"
    return None


def _missing_places(table: Table, columns: Mapping[str, int]) -> InputError:
    if "pickup_place" in columns:
        first, second = (table.header[columns[f"{end}_place"]] for end in ("pickup", "delivery"))
        return InputError(
            f"{table.path}: has two places an order, in '{first}' and '{second}', and no "
            "coordinates. Give a matrix with these labels, as travel.distances or "
            "travel.durations; or name the coordinates, as columns: {pickup_lat: ..., ...}"
        )
    return InputError(
        f"{table.path}: is not a VRPTEST, VRPLIB or Solomon file, and as an order log it has no "
        f"latitude and longitude, or x and y, among its columns ({', '.join(table.header)[:200]}). "
        "Name them in the scenario, as columns: {lat: ..., lon: ...}; or give a matrix, as "
        "travel.distances or travel.durations"
    )
