"""The events of a real day. Each says whether it was observed or inferred."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from dvrplab.days.observed.timetable import Step
from sim.log.events import Event, naming
from sim.model.instance import DEPOT, Instance
from sim.model.request import Request


def events_of(
    day: Instance, known: Sequence[Request], timetables: Sequence[list[Step]], seen: set[str]
) -> list[Event]:
    """`known` has the requests as they become known, and `seen` those whose time is the file's."""
    events = [_event(r.release, "release", r.id in seen, request=r.id) for r in known]
    for number, steps in enumerate(timetables, 1):
        events += _commits(day, number, steps)
    for number, steps in enumerate(timetables, 1):
        events += [event | {"vehicle": number} for event in _moves(day, steps)]
    served = {day.request_at[step.stop].id for steps in timetables for step in steps}
    events += [
        _event(max(day.closes, r.release), "reject", request=r.id, reason="not_completed")
        for r in known
        if r.id not in served
    ]
    events.sort(key=lambda event: event["t"])  # at one time, they stay in the order above
    return [*events, _event(max(day.closes, *(e["t"] for e in events)), "end", complete=True)]


def _event(time: float, kind: str, is_observed: bool = False, /, **fields: Any) -> Event:
    return {"t": time, "event": kind, "source": "observed" if is_observed else "inferred", **fields}


def _commits(day: Instance, number: int, steps: list[Step]) -> Iterator[Event]:
    """A stop is committed as the vehicle sets off for it; a parcel, as it is loaded."""
    time, loaded_up_to, owed = -math.inf, -1, list[int]()
    for index, step in enumerate(steps):
        if index > loaded_up_to:
            time = step.depart
        if day.loading == "per_request" and (index == 0 or steps[index - 1].stop == DEPOT):
            loaded_up_to = _last_with_the_trip(day, steps, index)
        time = max(time, day.request_at[step.stop].release)
        if day.has_pairs and step.stop != DEPOT:
            # What a vehicle has picked up stays on its plan, where a fork's dispatcher finds it.
            owed = [stop for stop in owed if stop != step.stop]
            owed += [step.stop + 1] * (day.partners[step.stop] > step.stop)
            route = [day.request_at[stop].id for stop in (step.stop, *owed)]
            yield _event(time, "plan", routes={str(number): route}, evaluations=0)
        yield _event(time, "commit", vehicle=number, **naming(day, step.stop))


def _last_with_the_trip(day: Instance, steps: list[Step], first: int) -> int:
    back = next(index for index in range(first, len(steps)) if steps[index].stop == DEPOT)
    if not day.has_pickups:
        return back
    kinds = {index: day.request_at[steps[index].stop].stops[0].kind for index in range(first, back)}
    return max((index for index, kind in kinds.items() if kind == "delivery"), default=first)


def _moves(day: Instance, steps: list[Step]) -> Iterator[Event]:
    here, free, breaks = DEPOT, -math.inf, list(day.vehicle_type.breaks)
    for step in steps:
        # A break that was missed is logged with no length, so that a fork does not wait for it.
        while breaks:
            length, earliest, latest = breaks[0]
            start = max(free, earliest)
            is_taken = start <= latest and start + length <= step.depart
            if not is_taken and step.depart <= latest:
                break
            start, end = (start, start + length) if is_taken else (step.depart, step.depart)
            yield _event(step.depart, "break", start=start, end=end)
            del breaks[0]
        named = naming(day, step.stop)
        distance, drive = (x if math.isfinite(x) else 0.0 for x in day.legs.leg(here, step.stop))
        yield _event(step.depart, "depart", **named, distance=distance, due=step.depart + drive)
        yield _event(step.arrive, "arrive", "arrive" in step.seen, **named)
        if step.stop == DEPOT:
            yield _event(step.arrive, "return" if step is steps[-1] else "reload")
        else:
            yield _event(step.start, "unload_start", **named)
            yield _event(step.finish, "unload_end", "unload_end" in step.seen, **named)
        here, free = step.stop, step.finish
