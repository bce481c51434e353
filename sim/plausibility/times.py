"""Stops, deadlines and days of a length that cannot be what was meant."""

import math
import statistics
from itertools import pairwise, starmap

import numpy as np

from sim.clock import DAY, HOUR, format_time
from sim.model.instance import DEPOT, Instance
from sim.model.policy import in_release_order
from sim.model.rejection import is_within_reach, refusal
from sim.model.request import Request
from sim.model.routes import can_carry
from sim.plausibility.evidence import Evidence

LONGEST_DAY = 2 * DAY
LONGEST_STOP = 8 * HOUR
_LONG_TYPICAL_STOP = 2 * HOUR  # where the unit is a guess; twice as long where it is known
_FEWEST_FOR_MOST = 10  # on a quiet day of a long log, a few orders say nothing of the settings
_ODD_SHARE = 0.02
_ROUNDING = 0.02  # of times in a file


def long_stops(evidence: Evidence) -> str | None:
    day = evidence.day
    if not day.clock or "read.service_unit" in evidence.stated:
        return None
    typical = statistics.median(request.service for request in day.orders)
    if typical >= _LONG_TYPICAL_STOP * (1 if "read.service_unit" in evidence.assumed else 2):
        cure = "If the column counts seconds, set read.service_unit to seconds"
        if "service_time" in evidence.stated:
            cure = "service_time counts minutes"
        return f"{evidence.file}: a typical stop takes {typical / HOUR:,.3g} hours. {cure}"
    longest = max(day.orders, key=lambda request: request.service)
    if longest.service <= LONGEST_STOP:
        return None
    return (
        f"{evidence.name(longest.id)} takes {longest.service / HOUR:,.3g} hours, and a typical "
        f"stop {typical:.3g} minutes. Correct it, or give one service_time for all"
    )


def deadline_before_release(evidence: Evidence) -> str | None:
    day = in_release_order(evidence.day, evidence.policy)
    late = {
        request.id: request
        for stop, request in enumerate(day.orders, 1)
        if day.opens < request.release > request.latest
        # One that is no tighter than closing time is merely a late order.
        and request.latest + request.service + day.legs.duration(stop, DEPOT)
        < day.closes - _ROUNDING
    }
    missed = list(late.values())
    # Once the zone is settled, the odd order has simply come too late, and shows as rejected.
    odd = max(1, _ODD_SHARE * len(day.requests)) if "read.timezone" in evidence.stated else 0
    if len(missed) <= odd:
        return None
    first, more = missed[0], f", as are {len(missed) - 1:,} more" if missed[1:] else ""
    cause = "Correct the one that is wrong"
    if evidence.is_order_log:
        cause = (
            "If it was placed the day before, name that date as columns.release_date; if one of "
            "the times is in UTC, give read.timezone"
        )
    return (
        f"{evidence.name(first.id)} is released at {format_time(first.release, day.clock)}, after "
        f"its deadline of {format_time(first.latest, day.clock)}{more}. {cause}"
    )


def long_day(evidence: Evidence) -> str | None:
    day = evidence.day
    if not day.clock or day.day_length <= LONGEST_DAY or "depot.closes" in evidence.stated:
        return None
    lasts = f"the day would last {day.day_length / DAY:,.3g} days"
    farthest = max(range(len(day.stops)), key=lambda stop: _drive(evidence, stop))
    if (drive := _drive(evidence, farthest)) > DAY / 4:
        return (
            f"{evidence.name(day.order_at[farthest].id)} is {drive / HOUR:,.3g} hours from the "
            f"depot, so {lasts}. {_why_so_far(evidence)}; or give depot.closes"
        )
    last, name = max(
        (time, request.id)
        for request in day.orders
        for time in (request.release, request.earliest, request.latest, day.opens)
        if math.isfinite(time)
    )
    return (
        f"{evidence.name(name)} has a time of {format_time(last, True)}, and {lasts}. Correct its "
        "date, or give read.time_unit if times are plain numbers; or give depot.closes"
    )


def mostly_too_large(evidence: Evidence) -> str | None:
    day = evidence.day
    large = [r for r in day.requests if not any(_fits(view, r) for view in day.views)]
    if not _are_most(len(large), len(day.requests), evidence):
        return None
    sizes = (large[0].size, *large[0].further_sizes)
    rooms = np.max([(k.capacity, *k.further_capacities) for k in day.vehicle_types], axis=0)
    unit = int(np.argmax(sizes - rooms))
    return (
        f"{evidence.name(large[0].id)} has {day.units[unit] if day.units else 'size'} "
        f"{sizes[unit]:g}, and {len(large):,} of {len(day.requests):,} are larger than a vehicle. "
        f"Give fleet.capacity, which is {rooms[unit]:g}, in the unit of the sizes"
    )


def _fits(view: Instance, order: Request) -> bool:
    further = zip(order.further_sizes, view.vehicle_type.further_capacities, strict=True)
    return can_carry(view, order.size) and all(size <= room for size, room in further)


def mostly_out_of_reach(evidence: Evidence) -> str | None:
    day, policy = in_release_order(evidence.day, evidence.policy), evidence.policy
    # A cut-off refuses on purpose, but nobody means most of a log to come in after closing.
    wanted = [
        stop
        for stop in range(1, len(day.stops))
        if day.first_stop(stop) == stop
        and (not refusal(day, policy, stop) or day.order_at[stop].release > day.closes)
    ]
    lost = [stop for stop in wanted if all(_is_out_of_reach(v, stop) for v in evidence.views)]
    if not _are_most(len(lost), len(wanted), evidence):
        return None
    request = day.request_at[lost[0]]
    drive = sum(starmap(day.legs.duration, pairwise((DEPOT, *day.stops_with(lost[0])))))
    hours = " to ".join(format_time(time, day.clock) for time in (day.opens, day.closes))
    if any(
        s.latest < day.opens or max(request.release, s.earliest) > day.closes for s in request.stops
    ):
        fault = f"lies outside the depot's hours, {hours}"
        cause = "Check depot.opens and depot.closes" + ", and read.timezone" * day.clock
    else:
        away = f"{drive:,.5g}{' minutes' * day.clock} from the depot"
        fault = f"cannot be served in time, at a drive of {away}"
        cause = f"{_why_so_far(evidence)}, and the hours {hours} (depot.opens, depot.closes)"
    return (
        f"{evidence.name(request.id)} {fault}, and {len(lost):,} of {len(wanted):,} are out of "
        f"reach. {cause}"
    )


def _is_out_of_reach(day: Instance, stop: int) -> bool:
    request, legs = day.request_at[stop], pairwise((DEPOT, *day.stops_with(stop), DEPOT))
    if day.opens < request.release > min(own.latest for own in request.stops):
        return False  # it has a check of its own
    # Where a road is missing, the way may lead through other requests.
    has_roads = math.isfinite(sum(starmap(day.legs.duration, legs)))
    return has_roads and not is_within_reach(day, stop, request.release)


def _are_most(count: int, among: int, evidence: Evidence) -> bool:
    return 2 * count > among >= (_FEWEST_FOR_MOST if evidence.is_one_of_many_days else 1)


def _drive(evidence: Evidence, stop: int) -> float:
    drive = evidence.day.legs.duration(DEPOT, stop)
    return drive if math.isfinite(drive) else 0.0


def _why_so_far(evidence: Evidence) -> str:
    if "travel.durations" in evidence.stated:
        return "Check travel.duration_unit"
    if "travel.distances" in evidence.stated:
        return "Check travel.distance_unit and fleet.speed"
    if "read.coordinate_unit" in evidence.assumed:
        return "If x and y are metres, set read.coordinate_unit to m. Else check fleet.speed"
    return "Check fleet.speed and depot.at"
