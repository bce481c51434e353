"""A saved reply of OSRM's table service. Its waypoints tell which row is which place."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import orjson

from sim.errors import InputError
from sim.files.text import read_text
from sim.formats.matrices import cleaned, possible_orders
from sim.formats.reading import Listing
from sim.model.instance import DEPOT, Instance
from sim.model.travel import Floats, Travel

_PER_UNIT = {"distances": 1000, "durations": 60}  # metres in a km, and seconds in a minute
_ROUNDING_ERROR = 5.0  # metres or seconds
_FARTHEST_ROAD_KM = 5.0
_SAME_PLACE_KM = 0.03  # beyond the way to the road, for coordinates that were rounded
_NEARBY_KM = 0.5
_CANDIDATES = 16


class _Waypoints(NamedTuple):
    """Where OSRM put each place on a road, and how many km it moved it; NaN if it does not say."""

    coordinates: Floats
    moved: Floats


def read_osrm(
    path: Path,
    day: Instance,
    listing: Listing,
    arranged: Callable[[Floats], Floats],
    notes: list[str],
    *,
    is_depot_known: bool,
) -> Travel:
    """Return the day's roads with the reply's legs. A depot that was a guess gets its place too.

    The day has one order a place. `arranged` puts a table in its order where no waypoints tell.
    """
    tables, sources, destinations = _parsed(path)
    travel = day.travel
    if sources and (far := np.flatnonzero(sources.moved > _FARTHEST_ROAD_KM).tolist()):
        raise InputError(
            f"{path}: OSRM moved place {far[0] + 1} by {sources.moved[far[0]]:,.0f} km to reach a "
            "road, so the reply is for other places. Ask again with longitude before latitude, on "
            "a map that covers the orders, and give that reply as travel.osrm."
        )
    if sources and travel.geographic and travel.coordinates is not None:
        rows, columns = (
            _matched(waypoints, day, listing, path, is_depot_known)
            for waypoints in (sources, destinations or sources)
        )
        tables = {name: table[np.ix_(rows, columns)] for name, table in tables.items()}
        if not is_depot_known:
            depot = sources.coordinates[rows[DEPOT]]
            travel = replace(travel, coordinates=np.vstack([depot, travel.coordinates[1:]]))
    else:
        tables = {name: arranged(table) for name, table in tables.items()}
    legs: dict[str, Any] = {
        name: cleaned(table, _ROUNDING_ERROR, path, notes) / _PER_UNIT[name]
        for name, table in tables.items()
    }
    return replace(travel, **legs)


def size_of_reply(path: Path) -> tuple[int, bool]:
    """Return how many places a reply has, and whether it has their waypoints."""
    tables, sources, _ = _parsed(path)
    return max(next(iter(tables.values())).shape, default=0), sources is not None


def _parsed(path: Path) -> tuple[dict[str, Floats], _Waypoints | None, _Waypoints | None]:
    try:
        reply = orjson.loads(read_text(path))
        if reply.get("code", "Ok") != "Ok":
            raise InputError(f"{path}: OSRM answered {reply['code']}: {reply.get('message', '')}")
        tables = {n: np.array(reply[n], dtype=np.float64) for n in _PER_UNIT if n in reply}
        sources, destinations = (_waypoints(reply.get(n)) for n in ("sources", "destinations"))
        shape = sources and (len(sources.moved), len((destinations or sources).moved))
        if tables and all(table.shape == (shape or table.shape) for table in tables.values()):
            return tables, sources, destinations
    except InputError:
        raise
    except (ValueError, TypeError, AttributeError):
        pass
    raise InputError(f"{path}: is not a whole OSRM table reply with durations or distances")


def _waypoints(entries: list[dict[str, Any]] | None) -> _Waypoints | None:
    if not entries or not all(entry and "location" in entry for entry in entries):
        return None
    coordinates = np.array([entry["location"] for entry in entries], dtype=np.float64)
    moved = np.array([entry.get("distance") for entry in entries], dtype=np.float64) / 1000
    if not np.isfinite(coordinates).all():
        raise ValueError("a location is missing")
    return _Waypoints(coordinates.reshape(len(entries), 2), moved)


def _matched(
    waypoints: _Waypoints, day: Instance, listing: Listing, path: Path, is_depot_known: bool
) -> list[int]:
    """Return each place's waypoint: in the file's order if that fits, else the best fit."""
    from scipy.spatial import KDTree

    first = DEPOT if is_depot_known else 1
    places, roadside = day.travel.points[first:], Travel(waypoints.coordinates, True).points
    moved = np.nan_to_num(waypoints.moved)
    orders = possible_orders(len(roadside), day, listing, path)
    gaps, near = KDTree(roadside).query(places, k=[*range(1, min(_CANDIDATES, len(roadside)) + 1)])
    misfits = abs(gaps - moved[near])
    for rows in orders:
        own = np.linalg.norm(places - roadside[rows[first:]], axis=1)
        if (abs(own - moved[rows[first:]]) <= misfits.min(axis=1) + _SAME_PLACE_KM).all():
            found, gaps = np.array(rows[first:]), own
            break
    else:
        best = np.arange(len(places)), misfits.argmin(axis=1)
        found, gaps, rows = near[best], gaps[best], []
    allowed = np.nan_to_num(waypoints.moved[found] + _NEARBY_KM, nan=_FARTHEST_ROAD_KM)
    if lost := np.flatnonzero(gaps > allowed).tolist():
        raise InputError(
            f"{path}: the reply is for other places. Its nearest is {gaps[lost[0]]:,.1f} km from "
            f"{day.order_at[lost[0] + first].id}. Ask OSRM again for the depot and these "
            "orders, and give that reply as travel.osrm."
        )
    if rows or is_depot_known:
        return rows or found.tolist()
    spare = sorted(set(range(len(roadside))).difference(found.tolist()))
    if len(spare) != 1:
        raise InputError(f"{path}: does not show which of its places is the depot; give depot.at")
    return [*spare, *found.tolist()]
