"""A day's stops and routes as GeoJSON (RFC 7946)."""

import math
import warnings
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import orjson

from sim.clock import format_time
from sim.errors import InputError, InputWarning
from sim.files.saving import save
from sim.log.schedule import schedule_of
from sim.log.state import State
from sim.log.trail import trail_of, type_and_depot
from sim.model.instance import DEPOT, DEPOT_ID
from sim.model.streets import CREDIT, LICENCE
from sim.model.travel import Travel

Line = list[list[float]]


def write_geojson(state: State, path: Path) -> None:
    """Write a point for each depot and each stop of a request, and a line for each vehicle."""
    day = state.day
    if day.travel.coordinates is None:
        raise InputError(f"{path}: GeoJSON needs coordinates, and this day has only a matrix")
    spots, rows = day.travel.coordinates.tolist(), schedule_of(state)
    starts = {(row.request, row.kind): row.start for row in rows if row.finish is not None}
    features = [
        _feature("Point", spots[depot.place], id=DEPOT_ID, **named)
        for depot in day.depots
        for named in [{"depot": depot.name} if len(day.depots) > 1 else {}]
    ]
    for stop, request in enumerate(day.orders, 1):
        start = starts.get((request.id, request.kind))
        features.append(
            _feature(
                "Point",
                spots[day.stops[stop].place],
                id=request.id,
                **({"kind": request.kind} if day.has_pickups else {}),
                status=state.status[stop],
                vehicle=state.carrier.get(stop),
                start=format_time(start, True) if day.clock and start is not None else start,
                reason=state.rejections.get(day.first_stop(stop)),
            )
        )
    trails = {}
    for number in sorted(number for number, vehicle in state.vehicles.items() if vehicle.visits):
        view, visits = day.view_of(number - 1), state.vehicles[number].visits
        if not view.vehicle_type.returns:
            visits = [visit for visit in visits if visit.stop != DEPOT]
        trails[number] = trail_of(view, visits)
    lines = {number: [spots[place] for place in trail] for number, trail in trails.items()}
    for own in (own for own in day.travel.each if own.streets):
        lines |= _along_streets(
            own, {n: t for n, t in trails.items() if day.view_of(n - 1).travel is own}
        )
    for number, line in lines.items():
        parts = _cut_at_antimeridian(line) if day.travel.geographic else [line]
        shape = ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)
        features.append(_feature(*shape, vehicle=number, **type_and_depot(day, number)))
    credit = {"attribution": f"{CREDIT}, {LICENCE}"} if day.travel.profile else {}
    for route in features[len(features) - len(lines) :]:  # map tools drop the collection's own
        route["properties"] |= credit
    save(path, orjson.dumps({"type": "FeatureCollection", **credit, "features": features}))
    if not day.travel.geographic:
        warnings.warn(
            f"{path} holds x and y on a plane, but map tools read GeoJSON as degrees of longitude "
            "and latitude (RFC 7946, section 4). Set the layer's coordinate system in your map "
            "tool, or give the places as lat and lon.",
            InputWarning,
            stacklevel=3,
        )


def _along_streets(travel: Travel, trails: dict[int, list[int]]) -> dict[int, Line]:
    from sim.streets.paths import Paths  # SciPy is slow to import

    assert travel.streets is not None
    paths, lines = Paths(travel.streets), {}
    arcs = paths.arcs_of(leg for trail in trails.values() for leg in pairwise(trail))
    for number, trail in trails.items():
        courses = (paths.course(arc).round(6) for leg in pairwise(trail) for arc in arcs[leg])
        if line := [spot for spot, _ in groupby(s for course in courses for s in course.tolist())]:
            lines[number] = line if len(line) > 1 else line * 2
    return lines


def _cut_at_antimeridian(line: Line) -> list[Line]:
    """Return parts of which none crosses longitude 180 (RFC 7946, section 3.1.9)."""
    parts = [[line[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            before, after = abs(edge - lon), abs(edge + next_lon)
            crossing = lat + (next_lat - lat) * (before / (before + after) if before else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    # A stop on the antimeridian itself can leave a part that is a single point.
    return [part for part in parts if any(spot != part[0] for spot in part)] or parts[:1]


def _feature(kind: str, coordinates: list[Any], /, **properties: object) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
