"""The places of an order log, checked for the slips that put an order on another continent."""

from collections.abc import Mapping, Sequence

import numpy as np

from sim.errors import InputError
from sim.formats.table import Row, Table
from sim.travel import Floats

_FAR_DEGREES = 3.0


def read_places(table: Table, columns: Mapping[str, int], rows: Sequence[Row]) -> Floats | None:
    """Return (x, y) or (longitude, latitude) for each row; None if the log has no places."""
    geographic = "lat" in columns
    roles = ("lon", "lat") if geographic else ("x", "y")
    if not all(role in columns for role in roles):
        return None
    pair = [columns[role] for role in roles]
    places = np.array(
        [
            [table.number(row, c, cells[c], below_1000=geographic) for c in pair]
            for row, cells in rows
        ]
    )
    if geographic:
        centre = np.median(places, axis=0)
        for index in np.flatnonzero(_is_doubtful(places, centre)).tolist():
            if fault := fault_of(places[index], centre):
                raise table.error(rows[index][0], None, fault)
    return places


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


def missing_places(table: Table) -> InputError:
    return InputError(
        f"{table.path}: is not a VRPTEST, VRPLIB or Solomon file, and as an order log it has no "
        f"latitude and longitude, or x and y, among its columns ({', '.join(table.header)[:200]}). "
        "Name them in the scenario, as columns: {lat: ..., lon: ...}"
    )
