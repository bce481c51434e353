"""The route evaluator: whole routes, put together from segments (thesis 3.2 to 3.8).

A route is the stops that a vehicle still has to make, in order. The depot in it is a reload, and
the drive home after the last stop is implied. Each `day` here is the view of the route's vehicle.

Pickups, further units of load, breaks and a longest duration need a walk along the route, which
only the days that have them pay for.
"""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from sim.model.cargo import after_serving, breach_of_cargo
from sim.model.duty import FRESH, Duty, breaks_before
from sim.model.instance import DEPOT, Instance
from sim.model.segment import (
    Limits,
    Segment,
    close_trip,
    join,
    keeps_limits,
    next_trip,
    ready_at,
    service_start,
    set_off,
)

Route = tuple[int, ...]

_EMPTY_AT_ANY_TIME = ready_at(-math.inf, 0.0)  # made once, since a segment is slow to make
_REMEMBERED_ROUTES = 4096  # on a small day


class Start(NamedTuple):
    """At which stop and when a vehicle is next free, and how much capacity is used by then."""

    stop: int
    time: float
    load: float
    duty: Duty = FRESH  # kept up only where the view `has_duty_rules`


class PlannedVisit(NamedTuple):
    stop: int
    depart: float
    arrive: float
    start: float
    finish: float
    load: float
    duty: Duty = FRESH


def beginnings(day: Instance, start: Start, route: Sequence[int]) -> Iterator[Segment]:
    """Yield the segment from the start of its trip up to the start and then each stop."""
    here, segment = start.stop, ready_at(start.time, start.load)
    yield segment
    for stop in route:
        segment = join(segment, day.legs.duration(here, stop), day.segments[stop])
        here, segment = stop, next_trip(segment, day.limits) if stop == DEPOT else segment
        yield segment


def endings(day: Instance, route: Sequence[int]) -> list[Segment]:
    """Return the segment from each stop to the end of the route, and last that end itself."""
    segments, duration = day.segments, day.legs.duration
    following, rest = DEPOT, day.route_end
    found = [rest]
    for stop in reversed(route):
        rest, following = join(segments[stop], duration(stop, following), rest), stop
        found.append(rest := close_trip(rest, day.limits) if stop == DEPOT else rest)
    return found[::-1]


def leave_by(day: Instance, load: float, drive: float, rest: Segment) -> float:
    """Return the last moment to set off on a drive to the rest of a route; -inf if none will do."""
    whole = join(ready_at(-math.inf, load) if load else _EMPTY_AT_ANY_TIME, drive, rest)
    return whole.latest if keeps_limits(whole, day.limits) else -math.inf


def latest_departure(day: Instance, stop: int, load: float, route: Sequence[int]) -> float:
    """Return the last moment to set off on a route and keep every rule.

    It is minus infinity where no moment will do, and infinity for an empty route, since a vehicle
    that is already late must still be allowed to go home.
    """
    if not route:
        return math.inf
    if DEPOT in route and not day.vehicle_type.reloads:
        return -math.inf
    return leave_by(day, load, day.legs.duration(stop, route[0]), endings(day, route)[0])


def remembered_departure(day: Instance, stop: int, load: float, route: Route) -> float:
    """Return `latest_departure` for a planned route, since most of those outlast many epochs."""
    known, key = day.latest_departures, (stop, load, route)
    if (last := known.get(key)) is None:
        if len(known) > _REMEMBERED_ROUTES + len(day.stops) // 4:
            known.clear()
        last = known[key] = latest_departure(day, stop, load, route)
    return last


def leave_for_one_by(day: Instance, load: float, drive: float, stop: int, homeward: float) -> float:
    """Return the last moment to set off for one stop, by ways that take so long."""
    return leave_by(day, load, drive, join(day.segments[stop], homeward, day.route_end))


def go_home_by(day: Instance, stop: int, duty: Duty = FRESH) -> float:
    """Return the last moment to set off for the depot. Pass `duty` if the view has such rules."""
    last = leave_by(day, 0.0, day.legs.duration(stop, DEPOT), day.route_end)
    if duty.began is None or stop == DEPOT or not day.has_working_time_rules:
        return last
    return _last_that_keeps_duty(day, Start(stop, duty.standing_since, 0.0, duty), (), last)


def slack(day: Instance, start: Start, route: Sequence[int]) -> float:
    """Return how much later a vehicle could set off on a route; negative if it is too late."""
    if not keeps_cargo(day, start, route):
        return -math.inf
    last = remembered_departure(day, start.stop, start.load, tuple(route))
    if day.has_working_time_rules and route and is_in_time(day, start.time, last):
        start_that_works = start._replace(time=first_start(day, start, route))
        last = _last_that_keeps_duty(day, start_that_works, route, last)
    return last - start.time


def _last_that_keeps_duty(day: Instance, start: Start, route: Sequence[int], last: float) -> float:
    """Return the last time up to `last` that will do, by bisection; -inf if `start` will not."""
    if math.isinf(start.time) or not keeps_duty(day, start, route):
        return -math.inf
    good, bad = start.time, last
    if bad <= good or keeps_duty(day, start._replace(time=bad), route):
        return last
    while bad - good > 1e-4 * day.day_length:
        middle = (good + bad) / 2
        is_good = keeps_duty(day, start._replace(time=middle), route)
        good, bad = (middle, bad) if is_good else (good, middle)
    return good


def keeps_cargo(day: Instance, start: Start, route: Sequence[int]) -> bool:
    if not (day.has_cargo_rules and (route or start.duty.owed)):
        return True
    return not breach_of_cargo(day, start.stop, start.load, start.duty, route)


def keeps_duty(day: Instance, start: Start, route: Sequence[int]) -> bool:
    """Tell whether a route that begins at exactly this time keeps the rules of working time."""
    return not (day.has_working_time_rules and breach_of_duty(day, start, route))


def breach_of_duty(day: Instance, start: Start, route: Sequence[int]) -> str:
    """Say which of those rules a route breaks first; nothing if it keeps them."""
    kind = day.vehicle_type
    for visit in timetable(day, start, route):
        name = day.request_at[visit.stop].id
        if not is_in_time(day, visit.start, day.segments[visit.stop].latest):
            return f"with its breaks, it starts {name} too late, at {visit.start:g}"
        if not is_in_time(day, visit.arrive, day.ends):
            return f"with its breaks, it is not back by {day.ends:g}"
        began = visit.duty.began
        if began is not None and not is_in_time(day, visit.arrive, began + kind.max_duration):
            return f"it works for longer than {kind.max_duration:g}"
    return ""


def first_start(day: Instance, start: Start, route: Sequence[int]) -> float:
    """Return when a vehicle begins a route. An unused one starts late if its duration needs it."""
    is_free_to_choose = start.duty.began is None and day.vehicle_type.max_duration < math.inf
    if not (route and is_free_to_choose) or keeps_duty(day, start, route):
        return start.time
    return no_sooner_than(day, start, route)


def no_sooner_than(day: Instance, start: Start, route: Sequence[int]) -> float:
    """Return the time before which setting off on a route only adds waiting on the way."""
    return _useful_from(start, day.legs.duration(start.stop, route[0]), endings(day, route)[0])


def just_in_time(day: Instance, start: Start, stop: int) -> float:
    """Return the time before which setting off for a stop only adds waiting there."""
    return _useful_from(start, day.legs.duration(start.stop, stop), day.segments[stop])


def _useful_from(start: Start, drive: float, ahead: Segment) -> float:
    whole = join(ready_at(start.time, start.load), drive, ahead)
    return max(whole.earliest, whole.release)


def is_in_time(day: Instance, time: float, limit: float) -> bool:
    return time <= limit + day.limits.time_warp


def is_feasible(day: Instance, start: Start, route: Sequence[int]) -> bool:
    if not is_in_time(day, start.time, latest_departure(day, start.stop, start.load, route)):
        return False
    if route and day.has_working_time_rules:
        start = start._replace(time=first_start(day, start, route))
    return keeps_cargo(day, start, route) and (not route or keeps_duty(day, start, route))


def is_on_duty(day: Instance, time: float) -> bool:
    """Tell whether a vehicle that is free at this time could still be given anything."""
    return is_in_time(day, time, day.route_end.latest)


def can_carry(day: Instance, load: float) -> bool:
    return _fits(load, day.limits)


@lru_cache(maxsize=1024)  # each release asks, and sizes recur
def _fits(load: float, limits: Limits) -> bool:
    return keeps_limits(ready_at(0.0, load), limits)


def timetable(day: Instance, start: Start, route: Sequence[int]) -> Iterator[PlannedVisit]:
    """Yield each visit at its earliest, late or not, and last the return to the depot."""
    here, free, load, duty = start
    segments, duration = day.segments, day.legs.duration
    going_home = (route[-1] if route else here) != DEPOT
    for index, stop in enumerate((*route, DEPOT) if going_home else route):
        segment = segments[stop]
        depart = set_off(free, segment)
        if here == DEPOT and day.loading == "per_request":
            depart = max(depart, endings(day, first_trip(route[index:]))[0].release)
        if day.has_duty_rules:
            visit = _visit_on_duty(day, Start(here, depart, load, duty), stop, is_served=True)
            here, free, load, duty = stop, visit.finish, visit.load, visit.duty
            yield visit
            continue
        arrive = depart + duration(here, stop)
        begin = service_start(arrive, segment)
        here, free = stop, begin + segment.duration
        load = 0.0 if stop == DEPOT else load + segment.load
        yield PlannedVisit(stop, depart, arrive, begin, free, load)


def _visit_on_duty(day: Instance, start: Start, stop: int, is_served: bool) -> PlannedVisit:
    """Return the next visit, with the breaks that come before its drive and before its service."""
    kind, segment, (here, free, load, duty) = day.vehicle_type, day.segments[stop], start
    drive = day.legs.duration(here, stop)
    rests = breaks_before(kind, duty.breaks, duty.standing_since, free, drive)
    depart, taken = max([free, *rests]), duty.breaks + len(rests)
    begin = finish = arrive = depart + drive
    if is_served or stop == DEPOT:
        load, duty = after_serving(day, load, duty, stop)
    if is_served and stop != DEPOT:
        begin = service_start(arrive, segment)
        rests = breaks_before(kind, taken, arrive, begin, segment.duration)
        begin, taken = max([begin, *rests]), taken + len(rests)
        finish = begin + segment.duration
    began = depart if duty.began is None else duty.began
    duty = Duty(duty.loads, began, finish, taken, duty.aboard, duty.owed)
    return PlannedVisit(stop, depart, arrive, begin, finish, load, duty)


def after(
    day: Instance,
    start: Start,
    stops: Iterable[int],
    passed_by: Container[int] = (),
) -> Start:
    """Return where `timetable` ends for these released stops, without building each visit.

    A stop that is only `passed_by` costs the drive alone.
    """
    if day.has_duty_rules:
        for stop in stops:
            visit = _visit_on_duty(day, start, stop, stop not in passed_by)
            start = Start(stop, visit.finish, visit.load, visit.duty)
        return start
    here, free, load, _ = start
    segments, duration = day.segments, day.legs.duration
    for stop in stops:
        here, free = stop, free + duration(here, stop)
        if stop not in passed_by:
            segment = segments[stop]
            free = service_start(free, segment) + segment.duration
            load = 0.0 if stop == DEPOT else load + segment.load
    return Start(here, free, load)


def first_trip(route: Sequence[int]) -> Route:
    """Return the stops before the first reload."""
    return tuple(takewhile(lambda stop: stop != DEPOT, route))


def route_length(day: Instance, stop: int, route: Sequence[int]) -> float:
    """Return the distance from `stop` along the route and home."""
    legs = pairwise((stop, *route, DEPOT))
    return sum(day.legs.distance(a, b) for a, b in legs if a != b)


def first_late(day: Instance, start: Start, route: Sequence[int]) -> int | None:
    """Return the index of the first stop that misses its window."""
    for index, visit in zip(range(len(route)), timetable(day, start, route), strict=False):
        if not is_in_time(day, visit.start, day.segments[visit.stop].latest):
            return index
    return None


def tidy(stop: int, route: Sequence[int]) -> Route:
    """Drop the reloads that mean nothing: from the depot itself, or as the last stop."""
    if DEPOT not in route:
        return tuple(route)
    stops = [b for a, b in pairwise((stop, *route)) if not a == b == DEPOT]
    return tuple(stops[:-1] if stops and stops[-1] == DEPOT else stops)


def without(day: Instance, here: int, route: Sequence[int], stop: int) -> Route:
    """Return a route without a stop's request."""
    dropped = day.stops_with(stop)
    return tidy(here, [other for other in route if other not in dropped])


def trim(day: Instance, start: Start, route: Sequence[int]) -> Route:
    """Drop requests from a route until it is feasible: a missed window first, else the last stop.

    The deliveries that the vehicle owes stay. If they alone are left, they may still be too late.
    """
    stops, kept = tidy(start.stop, route), (DEPOT, *start.duty.owed)
    while not is_feasible(day, start, stops):
        late = first_late(day, start, stops)
        up_to = len(stops) if late is None else late + 1
        choices = [stop for stop in (*reversed(stops[:up_to]), *stops[up_to:]) if stop not in kept]
        if not choices:
            break
        stops = without(day, start.stop, stops, choices[0])
    return stops
