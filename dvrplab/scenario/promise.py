"""A day whose requests are due within a time of their release."""

from dataclasses import replace

from dvrplab.formatting import counted
from sim.model.instance import Instance


def with_promise(day: Instance, promise: float | None) -> Instance:
    """An order for a later window is not wanted any sooner, and keeps that window."""
    if promise is None:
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
