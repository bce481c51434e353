"""Why a route is infeasible, in words."""

import math
from collections.abc import Sequence

from sim.model.cargo import breach_of_cargo
from sim.model.instance import DEPOT, Instance
from sim.model.routes import (
    Start,
    breach_of_duty,
    can_carry,
    first_late,
    first_start,
    is_in_time,
    latest_departure,
    timetable,
)


def breach(day: Instance, start: Start, route: Sequence[int]) -> str:
    """Say which rule an infeasible route breaks first."""
    if math.isinf(start.time):
        return "it is out of service"
    if DEPOT in route and not day.vehicle_type.reloads:
        return "it reloads, which this fleet may not"
    if barred := [stop for stop in route if not day.may_serve(day.request_at[stop])]:
        return f"it lacks the skills or the depot for {day.request_at[barred[0]].id}"
    if day.has_cargo_rules and (
        cause := breach_of_cargo(day, start.stop, start.load, start.duty, route)
    ):
        return cause
    if is_in_time(day, start.time, latest_departure(day, start.stop, start.load, route)):
        start = start._replace(time=first_start(day, start, route))
        return breach_of_duty(day, start, route)
    late = first_late(day, start, route)
    for index, visit in enumerate(timetable(day, start, route)):
        name = day.request_at[visit.stop].id
        if math.isinf(visit.arrive):
            return f"no road leads to {name} from the stop before"
        if not can_carry(day, visit.load):
            return f"its load is {visit.load:g} at {name}, above {day.vehicle_type.capacity:g}"
        if index == late:
            latest = day.segments[visit.stop].latest
            return f"it starts {name} at {visit.start:g}, after {latest:g}"
    if day.ends < day.closes:
        return f"it is not back when its shift ends at {day.ends:g}"
    return f"it is not back when the depot closes at {day.closes:g}"
