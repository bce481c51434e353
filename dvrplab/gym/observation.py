"""A snapshot as arrays of a fixed size, with a slot for each pending request."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from optim.protocol import Snapshot
from sim.model.instance import DEPOT

Observation = dict[str, NDArray[Any]]

_COLUMNS = 14  # a request's size and release, and six figures for each of its first and last stop


def space_of(slots: int) -> spaces.Space[Any]:
    return spaces.Dict(
        pending=spaces.MultiBinary(slots),
        cannot_wait=spaces.MultiBinary(slots),
        requests=spaces.Box(-1, 1, (slots, _COLUMNS)),
        worth=spaces.Box(0, np.finfo(np.float32).max, (slots,)),
        day=spaces.Box(0, 1, (3,)),
    )


def ranked(snapshot: Snapshot) -> dict[int, bool]:
    """Tell of each pending request whether it cannot wait. Those lead, then the soonest due."""
    day, urgent = snapshot.known, dict[int, bool]()
    later = {
        replace(vehicle, time=max(vehicle.time, snapshot.next_plan), route=())
        for vehicle in snapshot.vehicles
    }
    later = {vehicle for vehicle in later if vehicle.time < math.inf}
    # One on the road may be elsewhere by then, so it counts only where the depot has none.
    later = {vehicle for vehicle in later if vehicle.place == DEPOT} or later
    for stop in snapshot.pending:
        if day.first_stop(stop) == stop:
            own = tuple(day.stops_with(stop))
            ways = own, (DEPOT, *own)
            urgent[stop] = not any(snapshot.feasible(v, way) for v in later for way in ways)

    def rank(stop: int) -> tuple[bool, float]:
        return not urgent[stop], min(own.latest for own in day.request_at[stop].stops)

    return {stop: urgent[stop] for stop in sorted(urgent, key=rank)}


def observed(snapshot: Snapshot | None, requests: dict[int, bool], slots: int) -> Observation:
    """`requests` is what `ranked` gives. Without a snapshot, the day is over."""
    seen: Observation = {
        "pending": np.zeros(slots, np.int8),
        "cannot_wait": np.zeros(slots, np.int8),
        "requests": np.zeros((slots, _COLUMNS), np.float32),
        "worth": np.zeros(slots, np.float32),
        "day": np.array([1, 1, 0], np.float32),
    }
    if snapshot is None:
        return seen
    for slot, (stop, cannot_wait) in zip(range(slots), requests.items(), strict=False):
        seen["pending"][slot], seen["cannot_wait"][slot] = 1, cannot_wait
        seen["requests"][slot] = _row(snapshot, stop)
        seen["worth"][slot] = snapshot.known.prices.of_rejecting(snapshot.known.request_at[stop])
    free = np.mean([vehicle.time < snapshot.next_plan for vehicle in snapshot.vehicles])
    seen["day"][:] = _when(snapshot, snapshot.time), _when(snapshot, snapshot.next_plan), free
    return seen


def _row(snapshot: Snapshot, stop: int) -> list[float]:
    day, request = snapshot.known, snapshot.known.request_at[stop]
    capacity = max(kind.capacity for kind in day.vehicle_types)
    size = min(request.size / capacity, 1.0) if capacity else 0.0
    first, last = _of_stop(snapshot, stop), _of_stop(snapshot, day.stops_with(stop)[-1])
    return [size, _when(snapshot, request.release), *first, *last]


def _of_stop(snapshot: Snapshot, stop: int) -> list[float]:
    day, own = snapshot.known, snapshot.known.stops[stop]
    home = day.depots[0].place
    drive = min(day.travel.leg(home, own.place)[1] / day.day_length, 1.0)
    east = north = 0.0
    if (spots := day.travel.coordinates) is not None:
        east, north = spots[own.place] - spots[home]
        if day.travel.geographic:
            east = ((east + 180) % 360 - 180) * math.cos(math.radians(spots[home, 1]))
    per_length = drive / (math.hypot(east, north) or 1.0)
    window = _when(snapshot, own.earliest), _when(snapshot, own.latest)
    service = min(own.service / day.day_length, 1.0)
    return [east * per_length, north * per_length, drive, *window, service]


def _when(snapshot: Snapshot, time: float) -> float:
    day = snapshot.known
    return min(max((time - day.opens) / day.day_length, 0.0), 1.0)
