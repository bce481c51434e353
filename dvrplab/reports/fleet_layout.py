"""The depots and the types of vehicle, as the day's page draws them."""

from typing import Any

import numpy as np

from dvrplab.days.fleet_text import type_names
from optim.flat_map import spots_of
from sim.model.instance import Instance, simple_day
from sim.model.request import Order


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
            "home": spot_of[home],
            "end": spot_of[end] if kind.returns else None,
        }

    return {
        "spots": None if day.travel.coordinates is None else _spots(day, places),
        "depots": [{"name": depot.name, "spot": spot_of[depot.place]} for depot in day.depots],
        "types": list(map(of_type, type_names(day), day.views)),
    }


def _spots(day: Instance, places: list[int]) -> np.ndarray:
    as_stops = simple_day("", [Order("")] * len(places), day.travel, 0, 1, places=places)
    spots = np.vstack([spots_of(day), spots_of(as_stops)[1:]])
    return np.round(spots / max(np.abs(spots).max(), 1e-12), 5)
