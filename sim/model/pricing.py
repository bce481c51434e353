"""What a planned route would cost. A day's real bill is drawn up from its log."""

import math
from collections.abc import Sequence
from itertools import pairwise

from sim.model.costs import HOUR
from sim.model.instance import DEPOT, Instance
from sim.model.routes import Start, endings, route_length, timetable
from sim.model.segment import Segment, join, ready_at


def route_cost(
    day: Instance, start: Start, paid_until: float | None, route: Sequence[int]
) -> float:
    """Return what a route adds to the bill, with the drive home.

    `paid_until` is None for a vehicle that is still unused, which sets off when that is cheapest.
    """
    costs = day.costs
    if costs is None or (not route and start.stop == DEPOT):
        return route_length(day, start.stop, route)
    if math.isinf(start.time):  # it is out of service, and its way home is already on the bill
        return math.inf if route else 0.0
    if math.isinf(route_length(day, start.stop, route)):
        return math.inf
    cost = driving_cost(day, start.stop, route, with_wages=False)
    is_unused = paid_until is None
    if paid_until is None:
        paid_until = cheapest_start(day, start, route)
        cost, start = cost + costs.per_vehicle, start._replace(time=paid_until)
    if costs.per_hour or costs.per_waiting_hour:
        visits = list(timetable(day, start, route))
        waiting = sum(v.start - day.request_at[v.stop].release for v in visits if v.stop != DEPOT)
        paid = visits[-1].arrive - (visits[0].depart if is_unused else paid_until)
        cost += (costs.per_hour * paid + costs.per_waiting_hour * waiting) / HOUR
    return cost


def driving_cost(day: Instance, stop: int, route: Sequence[int], with_wages: bool = True) -> float:
    """Return what the drives alone cost, from `stop` along a route and home."""
    costs = day.costs
    assert costs is not None
    cost = costs.per_distance and costs.per_distance * route_length(day, stop, route)
    if hourly := costs.per_driving_hour + with_wages * costs.per_hour:
        legs = pairwise((stop, *route, DEPOT))
        cost += hourly / HOUR * sum(day.legs.duration(a, b) for a, b in legs)
    return cost


def patience(day: Instance, stop: int) -> float:
    """Return how long a vehicle without work should stay out, in case some comes.

    It stays until its wages equal what coming out again would cost. Whatever then happens, that is
    at most twice as dear as the right choice.
    """
    costs = day.costs
    if costs is None or not costs.per_hour:
        return math.inf
    again = driving_cost(day, DEPOT, (stop,), with_wages=False)
    again += 0.0 if day.vehicle_type.reloads else costs.per_vehicle
    there_and_back = day.legs.duration(DEPOT, stop) + day.legs.duration(stop, DEPOT)
    time = again / costs.per_hour * HOUR + there_and_back
    return time if math.isfinite(time) else math.inf


def cheapest_start(day: Instance, start: Start, route: Sequence[int]) -> float:
    """Return when an unused vehicle should set off, so that it is not paid for waiting."""
    costs = day.costs
    if costs is None or not costs.per_hour or not route:
        return start.time
    requests = sum(stop != DEPOT for stop in route)
    if is_worth_delaying(costs.per_hour, costs.per_waiting_hour, requests):
        return no_sooner_than(day, start, route)
    return just_in_time(day, start, route[0])


def is_worth_delaying(wage: float, waiting_cost: float, requests: int) -> bool:
    """A later start saves wages, and keeps the first customers waiting. Kernels compile this."""
    return 2 * wage > waiting_cost * requests


def no_sooner_than(day: Instance, start: Start, route: Sequence[int]) -> float:
    """Return the time before which setting off on a route only adds waiting on the way."""
    drive = day.legs.duration(start.stop, route[0])
    return _useful_from(start, drive, endings(day, route)[0])


def just_in_time(day: Instance, start: Start, stop: int) -> float:
    """Return the time before which setting off for a stop only adds waiting there."""
    drive = day.legs.duration(start.stop, stop)
    return _useful_from(start, drive, day.segments[stop])


def _useful_from(start: Start, drive: float, ahead: Segment) -> float:
    whole = join(ready_at(start.time, start.load), drive, ahead)
    return max(whole.earliest, whole.release)
