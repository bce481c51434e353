"""Where and when a vehicle will be free, by planned durations alone."""

import math

from sim.log.records import BROKEN, CANCELLED, IDLE, UNLOADING, WAITING, VehicleState
from sim.log.state import State
from sim.model.instance import DEPOT
from sim.model.reach import Ways, may_gain_by_detour
from sim.model.routes import TIME_TOLERANCE, Start, after, load_limit


def next_free(state: State, vehicle: VehicleState, now: float) -> Start:
    """Return a vehicle's start after its committed stops; at infinity if it is out of service."""
    start = _after_current_stop(state, vehicle, now)
    if vehicle.queue:
        cancelled = {place for place in vehicle.queue if state.status[place] is CANCELLED}
        start = after(state.day, start, vehicle.queue, cancelled)
    if start.place == DEPOT and (vehicle.stops or vehicle.queue) and not state.day.fleet.reloads:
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


def of_use_until(state: State, vehicle: VehicleState, now: float) -> float:
    """Return a time up to which an idle vehicle could set off for some pending request.

    It is `now` if there is none. What needs a reload first is no reason to stay away from home.
    """
    day, duration = state.day, state.day.travel.duration
    room = load_limit(day.fleet.capacity) - vehicle.load

    def leave_by(place: int, homeward: float) -> float:
        request = day.at[place]
        due = min(request.latest, day.closes - homeward - request.service)
        is_possible = request.size <= room and request.earliest <= due + TIME_TOLERANCE
        return due - duration(vehicle.place, place) if is_possible else -math.inf

    for place in state.pending:
        if (time := leave_by(place, duration(place, DEPOT))) > now:
            return time
    if may_gain_by_detour(day) and any(leave_by(place, 0.0) > now for place in state.pending):
        ways = Ways(day, state.pending)
        return max(now, *map(leave_by, ways.places.tolist(), ways.homeward().tolist()))
    return now
