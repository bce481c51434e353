"""Where and when a vehicle will be free, by planned durations alone."""

import math
from itertools import islice

from sim.instance import DEPOT
from sim.records import Activity, Status, VehicleState
from sim.rules import Start, timetable
from sim.state import State


def next_free(state: State, vehicle: VehicleState, now: float) -> Start:
    """Return a vehicle's start after its committed stops; at infinity if it is out of service."""
    start = _after_current_stop(state, vehicle, now)
    if vehicle.queue:
        *_, last = islice(timetable(state.day, start, tuple(vehicle.queue)), len(vehicle.queue))
        start = Start(last.place, last.finish, last.load)
    if start.place == DEPOT and vehicle.stops and not state.day.fleet.reloads:
        return Start(DEPOT, math.inf, 0.0)
    return start


def _after_current_stop(state: State, vehicle: VehicleState, now: float) -> Start:
    place, activity = vehicle.heading, vehicle.activity
    # A vehicle that is overdue is expected at any moment.
    time = now if activity in (Activity.IDLE, Activity.WAITING) else max(now, vehicle.due)
    if place == DEPOT:
        return Start(DEPOT, time, 0.0)
    if activity in (Activity.IDLE, Activity.BROKEN) or state.status[place] is Status.CANCELLED:
        return Start(place, time, vehicle.load)
    request = state.day.at[place]
    if activity is not Activity.UNLOADING:
        time = max(time, request.earliest) + request.service
    return Start(place, time, vehicle.load + request.size)
