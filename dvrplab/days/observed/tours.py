"""Each vehicle's stops in the order of their completions, with the times that can be used."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from dvrplab.days.observed.findings import Findings
from dvrplab.days.observed.sources import RealDay
from sim.clock import DAY
from sim.formats.reading import Outcome
from sim.log.events import Finding
from sim.model.instance import DEPOT, Instance
from sim.model.request import Request

NO_NAME = ""
# Minutes. Completions this close together were scanned in one go.
_ONE_MOMENT = 0.25
# Km. Addresses and scans are no more exact, so places this close may be one.
_ONE_PLACE = 0.5
# Km a minute. No vehicle is faster; without a clock, none is five times as fast as the model's.
_TOP_SPEED = 2.5
# A larger batch keeps the file's order, since finding the nearest stop each time is slow.
_LARGEST_SORTED = 300


class Call(NamedTuple):
    """A stop that was made. Only the pickup of a pair can be without its `done`."""

    stop: int
    arrival: float | None
    done: float | None


class Tours(NamedTuple):
    """`day` has each release as the file gives it, even if that is before opening."""

    day: Instance
    calls: dict[str, list[Call]]
    findings: list[Finding]


def tours_of(real: RealDay, *, until_closing: bool = False) -> Tours:
    """With `until_closing`, an order that was completed on a later day counts as not served."""
    day, findings = real.instance, Findings()
    placed = {request.id: request.release for request in real.reading.instance.requests}
    requests, calls = [], defaultdict[str, list[Call]](list)
    for request in day.requests:
        outcome, stop = real.reading.outcomes[request.id], day.stop_of[request.id]
        release, done = placed[request.id], outcome.stamps[-1].done
        if day.clock and -math.inf < release < 0:
            findings.add("placed_day_before", request.id)
        if done is None:
            findings.add("missing_completion", request.id)
        elif done < 0:
            findings.add("completion_before_day", request.id)
            findings.add("completion_before_order", *[request.id] * (done < release))
            done = None
        elif done < release:
            findings.add("completion_before_order", request.id)
            release = done
        elif is_on_later_day(done, day):
            findings.add("completed_day_after", request.id)
            done = None if until_closing else done
        elif day.clock and release < DAY <= done and day.opens < DAY / 2:  # and not a night shift
            findings.add("completed_after_midnight", request.id)
        if done is not None:
            own = list(_calls(request, stop, outcome, release, findings))
            calls[outcome.vehicle] += own
            first = min(time for call in own for time in call[1:] if time is not None)
        if release == -math.inf:  # it was known at opening, or when its vehicle came
            release = day.opens if done is None else min(day.opens, first)
        requests.append(replace(request, release=release))
    findings.add("missing_vehicle", *(day.request_at[c.stop].id for c in calls.get(NO_NAME, ())))
    tours = {name: list(_in_sequence(day, own)) for name, own in calls.items()}
    for name, tour in tours.items():
        if name != NO_NAME:
            _review(day, tour, findings)
    return Tours(replace(day, requests=tuple(requests)), tours, findings.listed())


def is_on_later_day(time: float, day: Instance) -> bool:
    return day.clock and time >= DAY and time > day.closes


def is_one_moment(first: float, second: float, day: Instance) -> bool:
    return second - first <= _ONE_MOMENT * day.clock


def is_impossible(day: Instance, last: Call, call: Call) -> bool:
    """Tell whether a vehicle cannot have made one timed call after another."""
    assert last.done is not None and call.done is not None
    distance = day.legs.distance(last.stop, call.stop) / day.travel.detour - _ONE_PLACE * day.clock
    speed = _TOP_SPEED if day.clock else 5 * day.travel.speed
    is_batch = is_one_moment(last.done, call.done, day)
    came = call.done if call.arrival is None or is_batch else call.arrival
    return 0 < distance < math.inf and distance > speed * (came - last.done)


def _calls(
    request: Request, first: int, outcome: Outcome, release: float, findings: Findings
) -> Iterator[Call]:
    completed = outcome.stamps[-1].done
    assert completed is not None
    for stop, (arrival, done) in enumerate(outcome.stamps, first):
        if done is None:
            findings.add("missing_pickup", request.id)
            arrival = None
        elif not max(release, 0) <= done <= completed:
            findings.add("times_out_of_order", request.id)
            arrival = done = None
        elif arrival is not None and not max(release, 0) <= arrival <= done:
            findings.add("times_out_of_order", request.id)
            arrival = None
        yield Call(stop, arrival, done)


def _in_sequence(day: Instance, calls: list[Call]) -> Iterator[Call]:
    """Stops that were completed at one moment come by their arrivals, or else nearest first."""
    untimed = {call.stop: call for call in calls if call.done is None}
    timed = sorted((c for c in calls if c.done is not None), key=lambda c: (c.done, c.stop))
    here = DEPOT
    for done, group in groupby(timed, key=lambda call: call.done):
        left = {call.stop: call for call in group}
        while left:
            stop = next(iter(left))
            if 1 < len(left) <= _LARGEST_SORTED:
                free = (s for s in left if day.first_stop(s) == s or day.first_stop(s) not in left)
                stop = min((left[s].arrival or done, day.legs.distance(here, s), s) for s in free)[
                    2
                ]
            if pickup := untimed.get(day.partners[stop]):
                yield pickup
            yield left.pop(here := stop)


def _review(day: Instance, tour: list[Call], findings: Findings) -> None:
    timed = [(call, call.done) for call in tour if call.done is not None]
    for (last, then), (call, now) in pairwise(timed):
        names = [day.request_at[own.stop].id for own in (last, call)]
        if is_impossible(day, last, call):
            findings.add("two_places", names[1])
        if is_one_moment(then, now, day):
            findings.add("batch", *names)
