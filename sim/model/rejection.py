"""When a request can no longer be served, and why."""

import math
from collections.abc import Collection, Iterable
from typing import Literal

from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.reach import Ways, depot_ways, may_gain_by_detour
from sim.model.routes import Start, can_carry, is_feasible, is_in_time, leave_for_one_by

Reason = Literal[
    "too_large",
    "after_cut_off",
    "unreachable",
    "too_late",
    "between_slices",
    "no_vehicle",
    "not_worth_it",
    "stranded",
]

EXPLANATIONS: dict[str, str] = {
    "too_large": "larger than a vehicle",
    "after_cut_off": "released after the cut-off",
    "unreachable": "no way leads there from the depot and back",
    "too_late": "out of reach in time from the moment of its release",
    "between_slices": "out of reach in time once the next plan was made",
    "no_vehicle": "no plan had a vehicle for it in time",
    "not_worth_it": "a spare vehicle for it would have cost more than rejecting it",
    "stranded": "aboard a vehicle that broke down for the day",
}


def refusal(day: Instance, policy: Policy, stop: int) -> Reason | None:
    """Return the reason to turn a request down as it is released, if there is one."""
    request = day.request_at[stop]
    if policy.is_after_cut_off(day, request.release):
        return "after_cut_off"
    return None if can_carry(day, request.size) else "too_large"


def lost_among(
    day: Instance, stops: Iterable[int], starts: Collection[Start], via: Iterable[int]
) -> list[int]:
    """Return the requests that no vehicle could serve, even by dropping all of its planned stops.

    A way may lead through the requests in `via`.
    """
    lost = [stop for stop in stops if not any(_can_serve(day, s, stop) for s in starts)]
    if lost and may_gain_by_detour(day):
        return Ways(day, {*via, *lost}).beyond_reach(lost, starts)
    return lost


def _can_serve(day: Instance, start: Start, stop: int) -> bool:
    return is_feasible(day, start, (stop,)) or (
        start.stop != DEPOT and is_feasible(day, start, (DEPOT, stop))
    )


def is_within_reach(day: Instance, stop: int, time: float) -> bool:
    """Tell whether an empty vehicle that is at the depot at `time` could serve a request.

    Its way there and back may lead through other requests.
    """
    if is_feasible(day, Start(DEPOT, time, 0.0), (stop,)):
        return True
    outward, homeward = depot_ways(day, stop)
    return is_in_time(day, time, leave_for_one_by(day, 0.0, outward, stop, homeward))


def reason_lost(day: Instance, stop: int, first_plan: float, taken: int) -> Reason:
    """`first_plan` is when the first plan that knew of the request took effect, or would have.

    `taken` is the number of vehicles that are not spare.
    """
    if is_within_reach(day, stop, first_plan):
        has_price = day.costs is not None and day.costs.of_rejecting(day.request_at[stop]) > 0
        has_spare = taken < (day.vehicle_type.vehicles or math.inf)
        return "not_worth_it" if has_price and has_spare else "no_vehicle"
    if is_within_reach(day, stop, day.request_at[stop].release):
        return "between_slices"
    return "unreachable" if math.isinf(sum(depot_ways(day, stop))) else "too_late"
