"""When a request can no longer be served, and why."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise, starmap
from typing import Literal

import numpy as np

from sim.model.cargo import after_serving
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.reach import Ways, least_drives, leave_for_request_by, may_gain_by_detour
from sim.model.request import Request
from sim.model.routes import Start, can_carry, is_feasible, is_in_time
from sim.model.segment import TIME_TOLERANCE, limits_of

_FEW_STARTS = 8  # so many are as quickly tried one by one

Reason = Literal[
    "too_large",
    "no_skill",
    "after_cut_off",
    "unreachable",
    "too_late",
    "between_slices",
    "no_vehicle",
    "not_worth_it",
    "stranded",
    "not_completed",
]

EXPLANATIONS: dict[str, str] = {
    "too_large": "larger than a vehicle",
    "no_skill": "no vehicle has the skills that it needs, or is of its depot",
    "after_cut_off": "released after the cut-off",
    "unreachable": "no way leads there from the depot and back",
    "too_late": "out of reach in time from the moment of its release",
    "between_slices": "out of reach in time once the next plan was made",
    "no_vehicle": "no plan had a vehicle for it in time",
    "not_worth_it": "a spare vehicle for it would have cost more than rejecting it",
    "stranded": "aboard a vehicle that broke down for the day",
    "not_completed": "the order log has no usable completion for it",
}


def refusal(day: Instance, policy: Policy, stop: int) -> Reason | None:
    """Return the reason to turn a request down as it is released, if there is one."""
    request = day.request_at[stop]
    if policy.is_after_cut_off(day, request.release):
        return "after_cut_off"
    if day.has_plain_fleet:
        return None if can_carry(day, request.size) else "too_large"
    able = [view for view in _manned(day) if view.may_serve(request)]
    if not able:
        return "no_skill"
    return None if any(_has_room(view, request) for view in able) else "too_large"


def _manned(day: Instance) -> list[Instance]:
    return [view for view in day.views if view.vehicle_type.vehicles != 0]


def _has_room(view: Instance, request: Request) -> bool:
    further = zip(request.further_sizes, view.vehicle_type.further_capacities, strict=False)
    return can_carry(view, request.size) and all(a <= limits_of(b).load for a, b in further)


def lost_among(
    day: Instance, stops: Iterable[int], starts: Collection[Start], via: Iterable[int]
) -> list[int]:
    """Return the requests that no vehicle could serve, even by dropping all of its planned stops.

    `day` is the view of the vehicles at `starts`. A way may lead through the stops in `via`.
    """
    if day.has_pairs:
        starts = [_unburdened(day, start) for start in starts]
    to_try = _Candidates(day, starts).of if len(starts) > _FEW_STARTS else lambda _: starts
    lost = [stop for stop in stops if not any(_can_serve(day, s, stop) for s in to_try(stop))]
    if lost and may_gain_by_detour(day):
        return Ways(
            day, {*via, *[own for stop in lost for own in day.stops_with(stop)]}
        ).beyond_reach(lost, starts)
    return lost


class _Candidates:
    """A quick look at a whole fleet, which spares most vehicles the evaluator."""

    def __init__(self, day: Instance, starts: Collection[Start]) -> None:
        self._day, self._starts = day, list(starts)
        self._stops, self._times, self._loads = (
            np.array([start[field] for start in starts]) for field in range(3)
        )
        reloads = day.vehicle_type.reloads
        way_home = day.legs.durations_between(self._stops, DEPOT) if reloads else math.inf
        self._at_depot = self._times + np.where(self._stops == DEPOT, 0.0, way_home)
        self._first_at_depot = self._starts[self._at_depot.argmin()]

    def of(self, stop: int) -> Iterator[Start]:
        """Yield every start that could serve a request, and few that could not."""
        yield self._first_at_depot
        day, last = self._day, self._day.partners[stop] or stop
        drives = 0.0, day.legs.duration(stop, last), day.legs.duration(last, DEPOT)
        due = leave_for_request_by(day, 0.0, stop, drives) + 100 * TIME_TOLERANCE
        is_near = self._times + day.legs.durations_between(self._stops, stop) <= due
        has_room = self._loads + day.segments[stop].load <= day.limits.load
        can_reload = self._at_depot + day.legs.duration(DEPOT, stop) <= due
        for index in np.flatnonzero(is_near & has_room | can_reload):
            yield self._starts[index]


def _unburdened(day: Instance, start: Start) -> Start:
    """Return a start as if the deliveries that it owes took no time, which no route can beat."""
    duty = start.duty
    for stop in duty.owed:
        _, duty = after_serving(day, start.load, duty, stop)
    return start._replace(duty=duty)


def _can_serve(day: Instance, start: Start, stop: int) -> bool:
    own = (stop, stop + 1) if day.partners[stop] else (stop,)
    return is_feasible(day, start, own) or (
        start.stop != DEPOT and is_feasible(day, start, (DEPOT, *own))
    )


def is_within_reach(day: Instance, stop: int, time: float) -> bool:
    """Tell whether an empty vehicle that is at the depot at `time` could serve a request.

    Its way there and back may lead through other requests.
    """
    return any(_reaches(view, stop, time) for view in _manned(day))


def _reaches(view: Instance, stop: int, time: float) -> bool:
    time = max(time, view.starts)
    if is_feasible(view, Start(DEPOT, time, 0.0), own := view.stops_with(stop)):
        return True
    drives = least_drives(view, stop)
    if view.has_duty_rules:
        direct = sum(starmap(view.legs.duration, pairwise((DEPOT, *own, DEPOT))))
        if sum(drives) >= direct or not _has_room(view, view.request_at[stop]):
            return False
    return is_in_time(view, time, leave_for_request_by(view, 0.0, stop, drives))


def reason_lost(day: Instance, stop: int, first_plan: float, taken: Iterable[int]) -> Reason:
    """`first_plan` is when the first plan that knew of the request took effect, or would have.

    `taken` has the indexes of the vehicles that are not spare.
    """
    request = day.request_at[stop]
    if able := [view for view in _manned(day) if _reaches(view, stop, first_plan)]:
        if day.costs is None or not day.costs.of_rejecting(request):
            return "no_vehicle"
        in_use = Counter(map(day.view_of, taken))
        has_spare = any(in_use[view] < (view.vehicle_type.vehicles or math.inf) for view in able)
        return "not_worth_it" if has_spare else "no_vehicle"
    if is_within_reach(day, stop, request.release):
        return "between_slices"
    ways = (sum(least_drives(view, stop)) for view in _manned(day) if view.may_serve(request))
    return "unreachable" if all(map(math.isinf, ways)) else "too_late"
