"""How many requests are still to come, and when a plan can take them up."""

import math

from optim.protocol import Snapshot
from sim.model.instance import Instance

NEWS_AHEAD = 0.3  # futures hold about so many requests for each that is pending
MOST_AHEAD = 300  # but no more than this, unless one slice does


def growth(snapshot: Snapshot) -> float:
    """Return the requests expected before the cut-off, for each one known now.

    Earlier days tell that best. Without them, and with `known_at_start`, the opening's requests
    stand for the rest of a day's steady arrivals, which gives the thesis's formula (7.2) for any
    T_CO. Under `refuse`, they say nothing of the rate, so only the arrivals since then count.
    """
    day, policy = snapshot.known, snapshot.policy
    elapsed, to_come = snapshot.time - day.opens, policy.cut_off(day) - snapshot.time
    if to_come <= 1e-9 * day.day_length or not day.requests:
        return 0.0
    if day.history is not None:
        return snapshot.futures.expected() / len(day.requests)
    one_slice = policy.length_of(day)
    if policy.after_cut_off == "known_at_start":
        return to_come / max((1 - policy.t_co) * day.day_length + elapsed, one_slice)
    arrived = sum(request.release > day.opens for request in day.requests)
    return to_come / max(elapsed, one_slice) * arrived / len(day.requests)


def news_rate(snapshot: Snapshot) -> float:
    """Return the share by which the known requests are expected to grow in a unit of time."""
    to_come = snapshot.policy.cut_off(snapshot.known) - snapshot.time
    return growth(snapshot) / to_come if to_come > 0 else 0.0


def horizon(snapshot: Snapshot, ahead: float = NEWS_AHEAD) -> float:
    """Return the first slice boundary by which `ahead` requests come for each one pending."""
    day, policy, futures = snapshot.known, snapshot.policy, snapshot.futures
    enough = min(ahead * len(snapshot.pending), MOST_AHEAD, futures.expected() - 1e-9)
    time = policy.boundary_after(day, snapshot.time)
    while futures.expected(time) < enough:
        time = policy.boundary_after(day, time)
    return time


def when_planned(snapshot: Snapshot, release: float) -> float:
    """Return the time that a vehicle must be able to wait for, to set off for a later request."""
    day, policy = snapshot.known, snapshot.policy
    if "request" not in policy.replan_on:
        release = policy.boundary_after(day, math.nextafter(release, -math.inf))
    return _with_buffer(snapshot, release + policy.plan_delay(day))


def can_wait_until(snapshot: Snapshot) -> float:
    """Return the time that a route must be able to wait for, to be held now."""
    return _with_buffer(snapshot, snapshot.next_plan)


def _with_buffer(snapshot: Snapshot, time: float) -> float:
    return min(time + snapshot.policy.t_ac * snapshot.known.day_length, snapshot.known.closes)


def time_to_start(day: Instance, first: int) -> float:
    """Return how long after its release a request's first stop must start, by its windows alone."""
    latest = day.stops[first].latest
    if last := day.partners[first]:
        between = day.stops[first].service + day.legs.duration(first, last)
        latest = min(latest, day.stops[last].latest - between)
    return latest - day.request_at[first].release
