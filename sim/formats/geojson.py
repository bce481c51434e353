"""A day's stops and routes as GeoJSON (RFC 7946)."""

from itertools import groupby
from pathlib import Path
from typing import Any

import orjson

from sim.clock import format_time
from sim.errors import InputError
from sim.formats.saving import save
from sim.instance import DEPOT, DEPOT_ID
from sim.schedule import schedule_of
from sim.state import State


def write_geojson(state: State, path: Path) -> None:
    """Write a point for the depot and each request, and a line for each vehicle."""
    day = state.day
    if day.travel.coordinates is None:
        raise InputError(f"{path}: GeoJSON needs coordinates, and this day has only a matrix")
    spots, rows = day.travel.coordinates.tolist(), schedule_of(state)
    starts = {row.request: row.start for row in rows if row.finish is not None}
    features = [_feature("Point", spots[DEPOT], id=DEPOT_ID)]
    for place, request in enumerate(day.requests, 1):
        start = starts.get(request.id)
        features.append(
            _feature(
                "Point",
                spots[place],
                id=request.id,
                status=state.status[place],
                vehicle=state.carrier.get(place),
                start=format_time(start, True) if day.clock and start is not None else start,
                reason=state.rejections.get(place),
            )
        )
    for vehicle, stops in groupby(rows, key=lambda row: row.vehicle):
        line = [spots[DEPOT], *(spots[day.place_of[row.request]] for row in stops)]
        features.append(_feature("LineString", line, vehicle=vehicle))
    save(path, orjson.dumps({"type": "FeatureCollection", "features": features}))


def _feature(kind: str, coordinates: list[Any], **properties: object) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
