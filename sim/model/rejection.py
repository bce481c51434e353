"""When a request can no longer be served, and why."""

import math
from collections.abc import Collection, Iterable
from typing import Literal

from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.reach import Ways, depot_ways, may_gain_by_detour
from sim.model.routes import TIME_TOLERANCE, Start, is_feasible, load_limit

Reason = Literal[
    "too_large",
    "after_cut_off",
    "unreachable",
    "too_late",
    "between_slices",
    "no_vehicle",
    "stranded",
]

EXPLANATIONS: dict[str, str] = {
    "too_large": "larger than a vehicle",
    "after_cut_off": "released after the cut-off",
    "unreachable": "no way leads there from the depot and back",
    "too_late": "out of reach in time from the moment of its release",
    "between_slices": "out of reach in time once the next plan was made",
    "no_vehicle": "no plan had a vehicle for it in time",
    "stranded": "aboard a vehicle that broke down for the day",
}


def refusal(day: Instance, policy: Policy, place: int) -> Reason | None:
    """Return the reason to turn a request down as it is released, if there is one."""
    request = day.at[place]
    if policy.is_after_cut_off(day, request.release):
        return "after_cut_off"
    return "too_large" if request.size > load_limit(day.fleet.capacity) else None


def lost_among(
    day: Instance, places: Iterable[int], starts: Collection[Start], via: Iterable[int]
) -> list[int]:
    """Return the requests that no vehicle could serve, even by dropping all of its planned stops.

    A way may lead through the requests in `via`.
    """
    lost = [place for place in places if not any(_can_serve(day, s, place) for s in starts)]
    if lost and may_gain_by_detour(day):
        return Ways(day, {*via, *lost}).beyond_reach(lost, starts)
    return lost


def _can_serve(day: Instance, start: Start, place: int) -> bool:
    return is_feasible(day, start, (place,)) or (
        start.place != DEPOT and is_feasible(day, start, (DEPOT, place))
    )


def is_within_reach(day: Instance, place: int, time: float) -> bool:
    """Tell whether an empty vehicle that is at the depot at `time` could serve a request.

    Its way there and back may lead through other requests.
    """
    request = day.at[place]
    if is_feasible(day, Start(DEPOT, time, 0.0), (place,)):
        return True
    outward, homeward = depot_ways(day, place)
    due = min(request.latest, day.closes - homeward - request.service)
    fits = request.size <= load_limit(day.fleet.capacity)
    return fits and max(time + outward, request.earliest) <= due + TIME_TOLERANCE


def reason_lost(day: Instance, place: int, first_plan: float) -> Reason:
    """`first_plan` is when the first plan that knew of the request took effect, or would have."""
    if is_within_reach(day, place, first_plan):
        return "no_vehicle"
    if is_within_reach(day, place, day.at[place].release):
        return "between_slices"
    return "unreachable" if math.isinf(sum(depot_ways(day, place))) else "too_late"
