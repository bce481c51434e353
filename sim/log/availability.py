"""Where and when a vehicle will be free, by planned durations alone."""

import math

from sim.log.records import BROKEN, CANCELLED, IDLE, UNLOADING, WAITING, VehicleState
from sim.log.state import State
from sim.model.instance import DEPOT
from sim.model.reach import Ways, may_gain_by_detour
from sim.model.routes import Start, after, leave_for_one_by


def next_free(state: State, vehicle: VehicleState, now: float) -> Start:
    """Return a vehicle's start after its committed stops; at infinity if it is out of service."""
    start = _after_current_stop(state, vehicle, now)
    if vehicle.queue:
        cancelled = {stop for stop in vehicle.queue if state.status[stop] is CANCELLED}
        start = after(state.day, start, vehicle.queue, cancelled)
    has_left = vehicle.visits or vehicle.queue
    if start.stop == DEPOT and has_left and not state.day.vehicle_type.reloads:
        return Start(DEPOT, math.inf, 0.0)
    return start


def _after_current_stop(state: State, vehicle: VehicleState, now: float) -> Start:
    stop, activity = vehicle.heading, vehicle.activity
    # A vehicle that is overdue is expected at any moment.
    time = now if activity in (IDLE, WAITING) else max(now, vehicle.due)
    if stop == DEPOT:
        return Start(DEPOT, time, 0.0)
    if activity in (IDLE, BROKEN) or state.status[stop] is CANCELLED:
        return Start(stop, time, vehicle.load)
    if activity is UNLOADING:
        return Start(stop, time, vehicle.load + state.day.request_at[stop].size)
    return after(state.day, Start(stop, time, vehicle.load), (stop,))


def of_use_until(state: State, vehicle: VehicleState, now: float) -> float:
    """Return a time up to which an idle vehicle could set off for some pending request.

    It is `now` if there is none. What needs a reload first is no reason to stay away from home.
    """
    day, duration = state.day, state.day.legs.duration

    def leave_by(stop: int, homeward: float) -> float:
        return leave_for_one_by(day, vehicle.load, duration(vehicle.stop, stop), stop, homeward)

    for stop in state.pending:
        if (time := leave_by(stop, duration(stop, DEPOT))) > now:
            return time
    if may_gain_by_detour(day) and any(leave_by(stop, 0.0) > now for stop in state.pending):
        ways = Ways(day, state.pending)
        return max(now, *map(leave_by, ways.stops.tolist(), ways.homeward().tolist()))
    return now
