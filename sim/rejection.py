"""When a request can no longer be served, and why."""

import math
from collections.abc import Iterable

from sim.events import Reason
from sim.instance import DEPOT, Instance
from sim.policy import Policy
from sim.rules import TIME_TOLERANCE, Start, is_feasible, load_limit

EXPLANATIONS: dict[str, str] = {
    "too_large": "larger than a vehicle",
    "after_cut_off": "released after the cut-off",
    "unreachable": "no road between it and the depot",
    "too_late": "out of reach in time from the moment of its release",
    "between_slices": "out of reach in time once the next plan was made",
    "no_vehicle": "no plan had a vehicle for it in time",
}


def refusal(day: Instance, policy: Policy, place: int) -> Reason | None:
    """Return the reason to turn a request down as it is released, if there is one."""
    request = day.at[place]
    if policy.is_after_cut_off(day, request.release):
        return "after_cut_off"
    return "too_large" if request.size > load_limit(day.fleet.capacity) else None


def is_lost(day: Instance, place: int, now: float, starts: Iterable[Start]) -> bool:
    """Tell whether no vehicle could serve a request, even by dropping all of its planned stops."""
    if day.travel.has_shortcuts:
        # The quickest way may lead through other requests, so only the clock can rule it out.
        request = day.at[place]
        return now > min(request.latest, day.closes - request.service) + TIME_TOLERANCE
    return not any(
        is_feasible(day, start, (place,))
        or (start.place != DEPOT and is_feasible(day, start, (DEPOT, place)))
        for start in starts
    )


def is_within_reach(day: Instance, place: int, time: float) -> bool:
    """Tell whether an empty vehicle that is at the depot at `time` could serve a request."""
    return is_feasible(day, Start(DEPOT, time, 0.0), (place,))


def reason_lost(day: Instance, policy: Policy, place: int) -> Reason:
    release = day.at[place].release
    if math.isinf(day.travel.duration(DEPOT, place) + day.travel.duration(place, DEPOT)):
        return "unreachable"
    if not is_within_reach(day, place, release):
        return "too_late"
    seen = policy.boundary_after(day, math.nextafter(release, -math.inf))
    first_plan = (release if "request" in policy.replan_on else seen) + policy.plan_delay(day)
    return "no_vehicle" if is_within_reach(day, place, first_plan) else "between_slices"
