"""Doing to the past days what the scenario does to today's orders."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from dvrplab.scenario.promise import with_assumed_promise, with_promise
from dvrplab.scenario.schema import GENERATED, Scenario
from sim import limits
from sim.garbage_collector import collecting_seldom
from sim.model.history import PastDay
from sim.model.instance import Instance
from sim.model.request import Request, Stop
from sim.random_streams import Stream, stream

Redraw = Callable[[Instance, Scenario], Instance]


@collecting_seldom()
def with_past_as_today(
    day: Instance, scenario: Scenario, redraw: Redraw, promise: float | None
) -> Instance:
    """`redraw` gives a day the releases that a scenario asks for. `promise` is an assumed one."""
    if (history := day.history) is None:
        return day
    keys = scenario.forecast
    volume = (keys and keys.volume) or scenario.volume
    if keys and keys.history == GENERATED:  # the generator has seen to it
        volume = 1
    count = sum(len(past.requests) for past in history.days)
    limits.at_most(count * volume, 5 * limits.REQUESTS, "past requests", "forecast.volume")
    days = []
    for index, past in enumerate(history.days):
        random = stream(scenario.seed, Stream.HISTORY, index)
        requests = past.requests if volume == 1 else _scaled(past.requests, volume, random)
        own = replace(day, requests=tuple(requests), history=None)
        if scenario.redraw is not None:
            seed = scenario.seed if scenario.redraw.seed is None else scenario.redraw.seed
            other = {"seed": int(stream(seed, Stream.HISTORY, index, 1).integers(2**62))}
            again = {"redraw": scenario.redraw.model_copy(update=other)}
            own = redraw(own, scenario.model_copy(update=again))
        own = with_assumed_promise(own, promise)
        own = replace(own, requests=tuple([_fitted(r, day, scenario) for r in own.requests]))
        in_order = sorted(with_promise(own, scenario.promise).requests, key=lambda r: r.release)
        days.append(PastDay(tuple(in_order), past.age))
    return replace(day, history=replace(history, days=tuple(days)))


def _scaled(
    requests: Sequence[Request], volume: float, random: np.random.Generator
) -> list[Request]:
    order = np.resize(random.permutation(len(requests)), round(len(requests) * volume))
    return [requests[index] for index in sorted(order.tolist())]


def _fitted(request: Request, day: Instance, scenario: Scenario) -> Request:
    if (service := scenario.service_time) is not None:
        stops = [Stop(s.kind, s.place, service, s.earliest, s.latest) for s in request.stops]
        request = request.at(tuple(stops))
    if request.release < day.opens:
        request = replace(request, release=day.opens)
    # Without prices there is nothing to weigh a value against.
    return replace(request, value=0.0) if request.value and day.costs is None else request
