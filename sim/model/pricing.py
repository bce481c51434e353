"""What a planned route would cost. A day's real bill is drawn up from its log."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from sim.model.costs import HOUR
from sim.model.instance import DEPOT, Instance
from sim.model.routes import (
    Start,
    first_start,
    just_in_time,
    keeps_duty,
    no_sooner_than,
    route_length,
    timetable,
)


def route_cost(
    day: Instance, start: Start, paid_until: float | None, route: Sequence[int]
) -> float:
    """Return what a route adds to the bill, with the drive home. `day` is its vehicle's view.

    `paid_until` is None for a vehicle that is still unused, which sets off when that is cheapest.
    """
    costs, length = day.costs, route_length(day, start.stop, route)
    if costs is None or (not route and start.stop == DEPOT):
        return length
    if math.isinf(start.time):  # it is out of service, and its way home is already on the bill
        return math.inf if route else 0.0
    if math.isinf(length):
        return length
    cost = driving_cost(day, start.stop, route, with_wages=False)
    if paid_until is None:
        cost += costs.per_vehicle
        start = start._replace(time=cheapest_start(day, start, route))
    if costs.per_hour or costs.per_waiting_hour or costs.per_late_hour:
        visits = list(timetable(day, start, route))
        served = [visit for visit in visits if visit.stop != DEPOT]
        last = [visit for visit in served if day.partners[visit.stop] < visit.stop]
        waiting = sum(visit.start - day.request_at[visit.stop].release for visit in last)
        late = sum(max(visit.start - day.stops[visit.stop].latest, 0.0) for visit in served)
        if paid_until is None:
            paid_until = visits[0].depart + day.depot.loading_time
        cost += costs.per_hour * (visits[-1].arrive - paid_until) / HOUR
        cost += (costs.per_waiting_hour * waiting + costs.per_late_hour * late) / HOUR
    return cost


def driving_cost(day: Instance, stop: int, route: Sequence[int], with_wages: bool = True) -> float:
    """Return what the drives alone cost, from `stop` along a route and home."""
    costs = day.costs
    assert costs is not None
    cost = costs.per_distance and costs.per_distance * route_length(day, stop, route)
    if hourly := costs.per_driving_hour + with_wages * costs.per_hour:
        legs = pairwise((stop, *route, DEPOT))
        cost += hourly / HOUR * sum(day.legs.leg(a, b)[1] for a, b in legs)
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
        return first_start(day, start, route)
    requests = requests_on(day, route)
    may_be_late = day.late_by and costs.per_late_hour
    if is_worth_delaying(costs.per_hour, costs.per_waiting_hour, requests) and not may_be_late:
        time = no_sooner_than(day, start, route)
    else:
        time = just_in_time(day, start, route[0])
    if not keeps_duty(day, start._replace(time=time), route):
        return first_start(day, start, route)
    return time


def requests_on(day: Instance, route: Iterable[int]) -> int:
    """Return how many customers wait for a route. A pair's waits until its delivery."""
    return sum(day.partners[stop] < stop for stop in route)


def is_worth_delaying(wage: float, waiting_cost: float, requests: int) -> bool:
    """A later start saves wages, and keeps the first customers waiting. Kernels compile this."""
    return 2 * wage > waiting_cost * requests
