"""What a vehicle carries along a route, where that rises and falls or has several units.

A delivery from the depot is aboard from the start of its trip, also one that was ordered later, so
it adds to the most that the trip has ever held. A pickup is aboard until its delivery, or else
until the depot. A pair begins and ends on one trip.
"""

import math
from collections.abc import Sequence
from itertools import zip_longest

from sim.model.duty import Duty
from sim.model.instance import DEPOT, Instance
from sim.model.segment import limits_of

Amounts = tuple[float, ...]


def after_serving(day: Instance, load: float, duty: Duty, stop: int) -> tuple[float, Duty]:
    """Return the most that a trip has held in the first unit, and the duty, after one more stop."""
    if stop == DEPOT:
        return 0.0, Duty((), duty.began, duty.standing_since, duty.breaks)
    loads, began, since, breaks, aboard, owed = duty
    request, partner = day.request_at[stop], day.partners[stop]
    sizes = (request.size, *request.further_sizes)
    if day.stops[stop].kind == "pickup":
        aboard, owed = _sum(aboard, sizes), (*owed, partner) if partner else owed
        load = max(load, aboard[0])
        loads = tuple([max(a, b) for a, b in zip_longest(loads, aboard[1:], fillvalue=0.0)])
    elif partner:
        aboard, owed = _sum(aboard, sizes, -1.0), tuple([o for o in owed if o != stop])
    else:
        load, loads = load + request.size, _sum(loads, request.further_sizes)
    return load, Duty(loads, began, since, breaks, aboard, owed)


def _sum(amounts: Amounts, sizes: Amounts, sign: float = 1.0) -> Amounts:
    return tuple([a + sign * b for a, b in zip_longest(amounts, sizes, fillvalue=0.0)])


def breach_of_cargo(day: Instance, here: int, load: float, duty: Duty, route: Sequence[int]) -> str:
    """Say which rule of the cargo a route breaks first; nothing if it keeps them all."""
    kind, has_left = day.vehicle_type, here != DEPOT
    limits = [limits_of(most).load for most in kind.further_capacities]
    for stop in (*route, DEPOT):
        name = day.request_at[stop].id
        if stop == DEPOT and duty.owed:
            return f"it does not deliver {day.request_at[duty.owed[0]].id} on the trip that has it"
        if 0 < day.partners[stop] < stop and stop not in duty.owed:
            return f"it delivers {name}, which it has not picked up"
        has_left = has_left and stop != DEPOT
        if has_left and day.has_pickups and day.segments[stop].release > -math.inf:
            return f"the parcel {name} is still at the depot"
        load, duty = after_serving(day, load, duty, stop)
        if load > day.limits.load:
            return f"its load is {load:g} at {name}, above {kind.capacity:g}"
        for unit, (held, limit) in enumerate(zip(duty.loads, limits, strict=False)):
            if held > limit:
                most = kind.further_capacities[unit]
                return f"its {day.units[unit + 1]} is {held:g} at {name}, above {most:g}"
    return ""
