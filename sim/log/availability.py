"""Where and when a vehicle will be free, by planned durations alone."""

import math
from collections.abc import Sequence

from sim.log.records import DRIVING, IDLE, UNLOADING, WAITING, VehicleState
from sim.log.state import State
from sim.model.instance import DEPOT
from sim.model.reach import Ways, may_gain_by_detour
from sim.model.routes import Start, after, leave_for_one_by


def next_free(state: State, vehicle: VehicleState, now: float) -> Start:
    """Return a vehicle's start after its committed stops; at infinity if it is out of service."""
    day, stop, activity, load = state.day, vehicle.heading, vehicle.activity, vehicle.load
    # A vehicle that is overdue is expected at any moment.
    time = now if activity is IDLE or activity is WAITING or now >= vehicle.due else vehicle.due
    ahead: Sequence[int] = vehicle.queue
    if stop == DEPOT:
        load = 0.0
    elif activity is UNLOADING:
        load += day.request_at[stop].size
    elif (activity is DRIVING or activity is WAITING) and stop not in state.cancelled:
        ahead = (stop, *ahead)
    if ahead:
        start = after(day, Start(stop, time, load), ahead, state.cancelled)
    else:
        start = Start(stop, time, load)
    if start.stop == DEPOT and (vehicle.visits or ahead) and not day.vehicle_type.reloads:
        return Start(DEPOT, math.inf, 0.0)
    return start


def paid_until(state: State, vehicle: VehicleState | None, start: Start) -> float | None:
    """Return up to when a vehicle is paid, whatever it does next; None if it is still unused."""
    if state.day.costs is None or vehicle is None or not (vehicle.visits or vehicle.queue):
        return None
    is_home = start.stop == DEPOT and not vehicle.queue
    came_home = vehicle.visits[-1].arrive if is_home else None
    return start.time if came_home is None else came_home


def of_use_until(state: State, vehicle: VehicleState, now: float) -> float:
    """Return a time up to which an idle vehicle could set off for some pending request.

    It is `now` if there is none. What needs a reload first is no reason to stay away from home.
    """
    if not state.pending:  # a set that was once large is slow to walk, even when empty
        return now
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
