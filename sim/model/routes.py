"""What a vehicle may do: capacity, windows, releases and closing time (thesis 3.2 to 3.8).

A route is the places that a vehicle still has to visit, in order. The depot in it is a reload,
and the drive home after the last stop is implied.
"""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from sim.model.instance import DEPOT, Instance

Route = tuple[int, ...]

TIME_TOLERANCE = 1e-6


class Start(NamedTuple):
    """Where and when a vehicle is next free, and how much of its capacity is used by then."""

    place: int
    time: float
    load: float


class Visit(NamedTuple):
    place: int
    depart: float
    arrive: float
    start: float
    finish: float
    load: float


def load_limit(capacity: float) -> float:
    """Return the capacity with room for the rounding error of a sum of sizes."""
    return capacity * (1 + 1e-12) + 1e-10


def timetable(day: Instance, start: Start, route: Sequence[int]) -> Iterator[Visit]:
    """Yield each visit at its earliest, and last the return to the depot."""
    here, free, load = start
    at, duration = day.at, day.travel.duration
    going_home = (route[-1] if route else here) != DEPOT
    for index, place in enumerate((*route, DEPOT) if going_home else route):
        request = at[place]
        depart = max(free, request.release)
        if here == DEPOT and day.loading == "per_request":
            depart = max([depart, *(at[stop].release for stop in first_trip(route[index:]))])
        arrive = depart + duration(here, place)
        begin = max(arrive, request.earliest)
        here, free = place, begin + request.service
        load = 0.0 if place == DEPOT else load + request.size
        yield Visit(place, depart, arrive, begin, free, load)


def after(
    day: Instance, start: Start, stops: Iterable[int], passed_by: Container[int] = ()
) -> Start:
    """Return where `timetable` ends for these released stops, without building each visit.

    A stop that is only `passed_by` costs the drive alone.
    """
    here, free, load = start
    at, duration = day.at, day.travel.duration
    for place in stops:
        request, arrive = at[place], free + duration(here, place)
        if place in passed_by:
            here, free = place, arrive
            continue
        free = (arrive if arrive > request.earliest else request.earliest) + request.service
        here, load = place, 0.0 if place == DEPOT else load + request.size
    return Start(here, free, load)


def first_trip(route: Sequence[int]) -> Route:
    """Return the stops before the first reload."""
    return tuple(takewhile(lambda place: place != DEPOT, route))


def route_length(day: Instance, place: int, route: Sequence[int]) -> float:
    """Return the distance from `place` along the route and home."""
    legs = pairwise((place, *route, DEPOT))
    return sum(day.travel.distance(a, b) for a, b in legs if a != b)


def latest_departure(day: Instance, place: int, load: float, route: Sequence[int]) -> float:
    """Return the last moment to set off on a route of released requests and keep every rule.

    It is minus infinity where no moment will do, and infinity for an empty route, since a vehicle
    that is already late must still be allowed to go home.
    """
    if not route:
        return math.inf
    at, duration, limit = day.at, day.travel.duration, load_limit(day.fleet.capacity)
    due, following, trip_load = day.closes, DEPOT, 0.0
    for stop in reversed(route):
        request = at[stop]
        due -= duration(stop, following) + request.service
        if request.latest < due:
            due = request.latest
        trip_load = 0.0 if stop == DEPOT else trip_load + request.size
        if due < request.earliest - TIME_TOLERANCE or trip_load > limit:
            return -math.inf
        following = stop
    if load + trip_load > limit or (not day.fleet.reloads and DEPOT in route):
        return -math.inf
    return due - duration(place, following)


def is_feasible(day: Instance, start: Start, route: Sequence[int]) -> bool:
    return start.time <= latest_departure(day, start.place, start.load, route) + TIME_TOLERANCE


def breach(day: Instance, start: Start, route: Sequence[int]) -> str:
    """Say which rule an infeasible route breaks first."""
    if math.isinf(start.time):
        return "it is out of service"
    if DEPOT in route and not day.fleet.reloads:
        return "it reloads, which this fleet may not"
    for visit in timetable(day, start, route):
        request = day.at[visit.place]
        if math.isinf(visit.arrive):
            return f"no road leads to {request.id} from the stop before"
        if visit.load > load_limit(day.fleet.capacity):
            return f"its load is {visit.load:g} at {request.id}, above {day.fleet.capacity:g}"
        if visit.start > request.latest + TIME_TOLERANCE:
            return f"it starts {request.id} at {visit.start:g}, after {request.latest:g}"
    return f"it is not back when the depot closes at {day.closes:g}"


def tidy(place: int, route: Sequence[int]) -> Route:
    """Drop the reloads that mean nothing: from the depot itself, or as the last stop."""
    if DEPOT not in route:
        return tuple(route)
    stops = [b for a, b in pairwise((place, *route)) if not a == b == DEPOT]
    return tuple(stops[:-1] if stops and stops[-1] == DEPOT else stops)


def trim(day: Instance, start: Start, route: Sequence[int]) -> Route:
    """Drop stops from a route until it is feasible: a missed window first, else the last stop."""
    stops = tidy(start.place, route)
    while not is_feasible(day, start, stops):
        missed = (
            index
            for index, visit in enumerate(timetable(day, start, stops))
            if visit.start > day.at[visit.place].latest + TIME_TOLERANCE
        )
        drop = next(missed, len(stops) - 1)
        stops = tidy(start.place, stops[:drop] + stops[drop + 1 :])
    return stops
