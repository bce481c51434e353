"""A day's types and depots as plain data, in the words of the scenario's keys."""

import math
from typing import Any

from sim.model.fleet import Depot, VehicleType
from sim.model.instance import Instance


def type_keys(kind: VehicleType, day: Instance) -> dict[str, Any]:
    """Times are in the day's own unit. None is no limit, or for `speed` a matrix's durations."""
    capacities = [_finite(room) for room in (kind.capacity, *kind.further_capacities)]
    depot = next((depot for depot in day.depots if depot.name == kind.depot), day.depots[0])
    travel = day.travel.of(kind.profile)
    speed = round(travel.speed * kind.speed_factor * (60 if day.clock else 1), 9)
    return {
        "name": kind.name,
        "vehicles": kind.vehicles,
        "capacity": dict(zip(day.units, capacities, strict=True)) if day.units else capacities[0],
        "depot": depot.name,
        "speed": speed if travel.durations is None or travel.profile else None,
        **({"profile": kind.profile} if travel.profile else {}),
        "skills": sorted(kind.skills),
        "shift": [max(kind.shift[0], depot.opens), min(kind.shift[1], depot.closes)],
        "max_duration": _finite(kind.max_duration),
        "breaks": [{"length": b.length, "between": [b.earliest, b.latest]} for b in kind.breaks],
        "setup_time": kind.setup_time,
        "returns": kind.returns and kind.end_place is None,
        "reloads": kind.reloads,
        "costs": dict(kind.prices),
    }


def depot_keys(depot: Depot, day: Instance) -> dict[str, Any]:
    spots, axes = day.travel.coordinates, ("lon", "lat") if day.travel.geographic else ("x", "y")
    return {
        "name": depot.name,
        "at": None if spots is None else dict(zip(axes, spots[depot.place].tolist(), strict=True)),
        "opens": depot.opens,
        "closes": depot.closes,
        "loading_time": depot.loading_time,
        "docks": depot.docks,
    }


def _finite(limit: float) -> float | None:
    return limit if math.isfinite(limit) else None
