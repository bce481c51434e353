"""The depots and the types of vehicle, as the day's page draws them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from dvrplab.days.fleet_text import type_names
from optim.flat_map import about
from sim.model.instance import DEPOT, Instance
from sim.model.travel import EARTH_DIAMETER_KM, Floats


def layout_of(day: Instance) -> dict[str, Any]:
    """`spots` has each stop, and then each depot and end of route, which the rest refer to."""
    ends = [kind.end_place for kind in day.vehicle_types if kind.end_place is not None]
    places = list(dict.fromkeys([*(depot.place for depot in day.depots), *ends]))
    spot_of = {place: spot for spot, place in enumerate(places, len(day.stops))}

    def of_type(name: str, view: Instance) -> dict[str, Any]:
        kind, home = view.vehicle_type, view.depot.place
        end = home if kind.end_place is None else kind.end_place
        return {
            "name": name,
            "depot": view.depot.name,
            "capacity": kind.capacity,
            "profile": kind.profile,
            "home": spot_of[home],
            "end": spot_of[end] if kind.returns else None,
        }

    rows, coordinates = np.append(day.legs.places, places), day.travel.coordinates
    return {
        "spots": None if coordinates is None else np.round(on_page(day)(coordinates[rows]), 5),
        "km": _km_across(day),
        "places": rows if day.travel.streets else None,
        "depots": [{"name": depot.name, "spot": spot_of[depot.place]} for depot in day.depots],
        "types": list(map(of_type, type_names(day), day.views)),
    }


def _km_across(day: Instance) -> float | None:
    """Return how many km the page's unit of length is, where the coordinates tell."""
    travel = day.travel
    if travel.coordinates is None:
        return None
    if travel.geographic:
        return math.radians(_reach(day)) * EARTH_DIAMETER_KM / 2
    has_matrix = travel.distances is not None or travel.durations is not None
    return _reach(day) if day.clock and not has_matrix else None


def _reach(day: Instance) -> float:
    places = day.travel.coordinates
    assert places is not None
    reach = np.abs(about(places[DEPOT], places, day.travel.geographic)).max()
    return float(max(reach, 1e-3 if day.travel.streets else 1e-12))


def on_page(day: Instance) -> Callable[[Floats], Floats]:
    """Return the projection that puts the first depot at 0, and the farthest place at 1."""
    places, geographic = day.travel.coordinates, day.travel.geographic
    assert places is not None
    scale = _reach(day)
    return lambda coordinates: about(places[DEPOT], coordinates, geographic) / scale
