"""Where and when a vehicle will be free, by planned durations alone."""

import math

from sim.instance import DEPOT
from sim.records import BROKEN, CANCELLED, IDLE, UNLOADING, WAITING, VehicleState
from sim.rules import Start, after
from sim.state import State


def next_free(state: State, vehicle: VehicleState, now: float) -> Start:
    """Return a vehicle's start after its committed stops; at infinity if it is out of service."""
    start = _after_current_stop(state, vehicle, now)
    if vehicle.queue:
        start = after(state.day, start, vehicle.queue)
    if start.place == DEPOT and vehicle.stops and not state.day.fleet.reloads:
        return Start(DEPOT, math.inf, 0.0)
    return start


def _after_current_stop(state: State, vehicle: VehicleState, now: float) -> Start:
    place, activity = vehicle.heading, vehicle.activity
    # A vehicle that is overdue is expected at any moment.
    time = now if activity in (IDLE, WAITING) else max(now, vehicle.due)
    if place == DEPOT:
        return Start(DEPOT, time, 0.0)
    if activity in (IDLE, BROKEN) or state.status[place] is CANCELLED:
        return Start(place, time, vehicle.load)
    request = state.day.at[place]
    if activity is not UNLOADING:
        time = max(time, request.earliest) + request.service
    return Start(place, time, vehicle.load + request.size)
