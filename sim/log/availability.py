"""Where and when a vehicle will be free, by planned durations alone."""

import math
from collections.abc import Sequence
from itertools import takewhile, zip_longest

from sim.log.records import DRIVING, IDLE, LOADING, QUEUEING, UNLOADING, WAITING, VehicleState
from sim.log.state import State
from sim.model.cargo import after_serving
from sim.model.duty import FRESH, Duty
from sim.model.instance import DEPOT, Instance
from sim.model.reach import Ways, leave_for_request_by, may_gain_by_detour
from sim.model.routes import Start, after, can_carry


def next_free(state: State, view: Instance, vehicle: VehicleState, now: float) -> Start:
    """Return a vehicle's start after its committed stops; at infinity if it is out of service.

    One that queues is expected to get a dock at any moment.
    """
    stop, activity, load = vehicle.heading, vehicle.activity, vehicle.load
    # A vehicle that is overdue is expected at any moment.
    time = now if activity is IDLE or activity is WAITING or now >= vehicle.due else vehicle.due
    ahead: Sequence[int] = vehicle.queue
    if activity is LOADING and vehicle.has_orders:
        stop = vehicle.sent_to or ahead[0]
        time = vehicle.paused_at + view.legs.duration(DEPOT, stop)
    elif stop == DEPOT:
        load, time = (
            0.0,
            max(now if activity is QUEUEING else time, view.starts, vehicle.not_before),
        )
    elif activity is UNLOADING:
        load += view.request_at[stop].size
    elif (activity is DRIVING or activity is WAITING) and stop not in state.cancelled:
        ahead = ahead if vehicle.visits[-1].is_relocation else (stop, *ahead)
    duty = FRESH
    if view.has_duty_rules:
        duty = duty_of(view, vehicle)
        if view.has_pickups and vehicle.heading != DEPOT:
            load, cargo = vehicle.load, vehicle.cargo
            if activity is UNLOADING:
                load, cargo = after_serving(view, load, cargo, stop)
            duty = duty._replace(loads=cargo.loads, aboard=cargo.aboard, owed=cargo.owed)
        if activity is WAITING:  # a break may have begun on arrival
            time = duty.standing_since
        elif activity is DRIVING or activity is UNLOADING or activity is LOADING:
            duty = duty._replace(standing_since=time)
    start = Start(stop, time, load, duty)
    if vehicle.sent_to:
        start = after_relocating(view, start, vehicle.sent_to)
    if ahead:
        start = after(view, start, ahead, state.cancelled)
    if start.stop == DEPOT and (vehicle.visits or ahead) and not view.vehicle_type.reloads:
        return Start(DEPOT, math.inf, 0.0)
    return start


def after_relocating(view: Instance, start: Start, stop: int) -> Start:
    return after(view, start, (stop,), passed_by=(stop,))


def duty_of(view: Instance, vehicle: VehicleState) -> Duty:
    """Return a vehicle's duty so far. Its loads include that of an unloading under way.

    On a day with pickups they are left out, since the state keeps them in `cargo`.
    """
    further = () if view.has_pickups else view.vehicle_type.further_capacities
    visits, loads = vehicle.visits, [0.0] * len(further)
    for visit in takewhile(lambda visit: visit.stop != DEPOT, reversed(visits)) if loads else ():
        if visit.start is not None:
            sizes = view.request_at[visit.stop].further_sizes
            loads = [a + b for a, b in zip_longest(loads, sizes, fillvalue=0.0)]
    began = vehicle.paused_at if vehicle.activity is LOADING else None
    ends = [pause.end for pause in vehicle.pauses if pause.kind == "load"]
    if visits and visits[0].depart is not None:
        began = visits[0].depart - view.depot.loading_time
        ends += [time for time in (visits[-1].arrive, visits[-1].finish) if time is not None]
    breaks = sum(pause.kind == "break" for pause in vehicle.pauses)
    return Duty(tuple(loads) if any(loads) else (), began, max(ends, default=-math.inf), breaks)


def paid_until(state: State, vehicle: VehicleState | None, start: Start) -> float | None:
    """Return up to when a vehicle is paid, whatever it does next; None if it is still unused."""
    if state.day.costs is None or vehicle is None or not (vehicle.visits or vehicle.has_orders):
        return None
    is_home = start.stop == DEPOT and not vehicle.queue
    came_home = vehicle.visits[-1].arrive if is_home else None
    return start.time if came_home is None else came_home


def of_use_until(state: State, view: Instance, vehicle: VehicleState, now: float) -> float:
    """Return a time up to which an idle vehicle could set off for some pending request.

    It is `now` if there is none. What needs a reload first is no reason to stay away from home.
    """
    if not state.pending:  # a set that was once large is slow to walk, even when empty
        return now
    duration, partners = view.legs.duration, view.partners

    def leave_by(stop: int, homeward: float, between: float = 0.0) -> float:
        if 0 < partners[stop] < stop:  # it goes with its pickup, or is another vehicle's
            return -math.inf
        drives = duration(vehicle.stop, stop), between, homeward
        return leave_for_request_by(view, vehicle.load, stop, drives)

    segments, too_heavy = view.segments, math.inf
    for stop in state.pending:
        # On a large day, most vehicles that ask have no room for most requests.
        if (load := segments[stop].load) >= too_heavy:
            continue
        if not can_carry(view, vehicle.load + load):
            too_heavy = load
            continue
        last = partners[stop] or stop
        if (time := leave_by(stop, duration(last, DEPOT), duration(stop, last))) > now:
            return time
    if may_gain_by_detour(view) and any(leave_by(stop, 0.0) > now for stop in state.pending):
        ways = Ways(view, state.pending)
        home = dict(zip(ways.stops.tolist(), ways.homeward().tolist(), strict=True))
        pickups = [stop for stop in home if partners[stop] > stop]
        return max(
            now,
            *[leave_by(stop, home[stop]) for stop in home if not partners[stop]],
            *[leave_by(stop, home[stop + 1], ways.between(stop, stop + 1)) for stop in pickups],
        )
    return now
