"""A day whose requests are due within a time of their release."""

import math
from dataclasses import replace

from dvrplab.formatting import counted
from dvrplab.scenario.schema import Scenario
from sim.default_hours import longest_round_trip
from sim.model.fleet import VehicleType
from sim.model.instance import Instance
from sim.model.request import Request

LEAST_ASSUMED = 45.0  # minutes
_ROUND = 15.0
_TO_SPARE = 10.0  # minutes, on the longest trip


def assumed_promise(day: Instance, all_days: Instance | None, scenario: Scenario) -> float | None:
    """Return a promise for a log of pairs without deadlines, unless waiting has a price.

    With neither, the shortest day is that of one vehicle that holds every order until closing.
    """
    whole, is_priced = all_days or day, scenario.costs.per_waiting_hour
    if scenario.promise is not None or is_priced or not any(map(_is_of_the_day, whole.requests)):
        return None
    slowest = min(kind.speed_factor for kind in day.vehicle_types)
    plain = replace(whole, depots=whole.depots[:1], vehicle_types=(VehicleType(),))
    trip = longest_round_trip(plain.with_hours(loading_time=day.depots[0].loading_time)) / slowest
    return max(LEAST_ASSUMED, math.ceil((trip + _TO_SPARE) / _ROUND) * _ROUND)


def with_assumed_promise(day: Instance, promise: float | None) -> Instance:
    """It holds for pairs that are ordered on the day, from when their pickup can begin."""
    if promise is None:
        return day

    def promised(request: Request) -> Request:
        if not (request.is_pair and _is_of_the_day(request)):
            return request
        pickup, delivery = request.stops
        due = max(request.release, day.opens, pickup.earliest, delivery.earliest) + promise
        return request.at((pickup, replace(delivery, latest=min(due, delivery.latest))))

    return replace(day, requests=tuple(map(promised, day.requests)))


def note_on_promise(promise: float, clock: bool) -> str:
    return (
        f"No delivery has a deadline, so each pair is promised within {promise:g}"
        f"{' minutes' * clock}; with `none`, it may wait until closing (promise)."
    )


def _is_of_the_day(request: Request) -> bool:
    return request.release > 0


def with_promise(day: Instance, promise: float | str | None) -> Instance:
    """An order for a later window is not wanted any sooner, and keeps that window."""
    if promise is None or isinstance(promise, str):
        return day
    requests, scheduled = [], 0
    for request in day.requests:
        *first, last = request.stops
        due = request.release + promise
        scheduled += due < last.earliest
        is_bound = last.earliest <= due < last.latest
        requests.append(request.at((*first, replace(last, latest=due))) if is_bound else request)
    notes = day.assumptions
    if scheduled:
        later = counted(scheduled, "request")
        notes += (f"The promise does not hold for {later} whose window opens after it (promise).",)
    elif requests and tuple(requests) == day.requests:
        notes += ("Every request has a window that is at least as tight as the promise (promise).",)
    return replace(day, requests=tuple(requests), assumptions=notes)
