"""The times that an order log leaves out, inferred from the model's speed and service times.

A vehicle stays where it last was for as long as the model lets it, so that a fork learns as little
as can be of what it did next. Where it was quicker than the model, all steps shrink alike.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from dvrplab.days.observed.tours import Call, is_on_later_day
from sim.model.cargo import after_serving
from sim.model.duty import FRESH
from sim.model.instance import DEPOT, Instance
from sim.model.segment import limits_of

# A reload is believed if there was at least this share of the time that the model gives it.
_TIME_FOR_A_RELOAD = 0.5


class Step(NamedTuple):
    """A drive and the work at its end. `seen` names those of its events that were observed."""

    stop: int
    depart: float
    arrive: float
    start: float
    finish: float
    seen: tuple[str, ...] = ()


def timetable_of(day: Instance, tour: list[Call]) -> list[Step]:
    steps: list[Step] = []
    trip = _Trip(day)
    for calls in _up_to_each_time(tour):
        last, done = calls[-1], calls[-1].done
        assert done is not None
        if steps and trip.ends_before(calls[0].stop, steps[-1].finish, done):
            room = (done if last.arrival is None else last.arrival) - steps[-1].finish
            home = _drive(day, steps[-1].stop, DEPOT)
            needed = home + day.depot.loading_time + sum(_spans(day, DEPOT, calls))
            if room >= _TIME_FOR_A_RELOAD * needed:
                steps.append(_homeward(steps[-1], home * (room / needed if room < needed else 1)))
                trip = _Trip(day)
        here, free = (steps[-1].stop, steps[-1].finish) if steps else (DEPOT, day.opens)
        for step in _steps(day, here, free, calls):
            steps.append(step)
            trip.add(step)
    return [*steps, _homeward(steps[-1], _drive(day, steps[-1].stop, DEPOT))]


class _Trip:
    """What a vehicle has done since the depot, which tells when it must have been back there."""

    def __init__(self, day: Instance) -> None:
        self._day, self._began, self._load, self._cargo = day, math.inf, 0.0, FRESH

    def add(self, step: Step) -> None:
        self._began = min(self._began, step.depart)
        self._load, self._cargo = after_serving(self._day, self._load, self._cargo, step.stop)

    def ends_before(self, stop: int, free: float, done: float) -> bool:
        day, kind = self._day, self._day.vehicle_type
        if self._cargo.owed or not kind.reloads:
            return False
        load, cargo = after_serving(day, self._load, self._cargo, stop)
        loads = zip((load, *cargo.loads), (kind.capacity, *kind.further_capacities), strict=False)
        is_parcel = day.loading == "per_request" and day.request_at[stop].stops[0].kind != "pickup"
        return (
            any(load > limits_of(capacity).load for load, capacity in loads)
            or (is_parcel and day.request_at[stop].release > self._began)
            or (is_on_later_day(done, day) and not is_on_later_day(free, day))
        )


def _up_to_each_time(tour: list[Call]) -> Iterator[list[Call]]:
    calls = []
    for call in tour:
        calls.append(call)
        if call.done is not None:
            yield calls
            calls = []


def _drive(day: Instance, origin: int, target: int) -> float:
    """A road that the model lacks was driven all the same, and the audit reports it."""
    duration = day.legs.leg(origin, target)[1]
    return duration if math.isfinite(duration) else 0.0


def _spans(day: Instance, here: int, calls: list[Call]) -> list[float]:
    """Return the drives and services that the model puts before the calls' first known time."""
    spans = []
    for call in calls:
        spans += [_drive(day, here, call.stop), day.stops[call.stop].service]
        here = call.stop
    return spans if calls[-1].arrival is None else spans[:-1]


def _steps(day: Instance, here: int, free: float, calls: list[Call]) -> Iterator[Step]:
    _, arrival, done = calls[-1]
    assert done is not None
    free = max(free, day.request_at[calls[-1].stop].release)
    known = done if arrival is None else max(arrival, free)
    spans = _spans(day, here, calls)
    scale = min((known - free) / sum(spans), 1.0) if sum(spans) else 0.0
    times = [max(known - scale * sum(spans[index:]), free) for index in range(len(spans))]
    times += [known] if arrival is None else [known, done]
    for index, call in enumerate(calls):
        depart, arrive, finish = times[2 * index : 2 * index + 3]
        opens = day.stops[call.stop].earliest
        seen = ("arrive",) * (call.arrival == arrive) + ("unload_end",) * (call.done is not None)
        yield Step(call.stop, depart, arrive, min(max(arrive, opens), finish), finish, seen)


def _homeward(last: Step, duration: float) -> Step:
    back = last.finish + duration
    return Step(DEPOT, last.finish, back, back, back)
