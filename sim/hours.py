"""Opening hours for a day whose file gives none."""

import math

from sim.instance import DEPOT, Instance

_USUAL_HOURS = (8 * 60.0, 18 * 60.0)
_TIME_TO_REACT = 120.0  # minutes between the last release and closing, besides the driving


def default_opening(day: Instance) -> float:
    """Return a whole hour early enough for the first window, or else for the first release."""
    if not day.clock:
        return 0.0
    trip = _longest_round_trip(day)
    windows = [request.earliest for request in day.requests if math.isfinite(request.earliest)]
    moments = [earliest - trip / 2 for earliest in windows]
    if len(windows) < len(day.requests):
        moments += [request.release for request in day.requests if request.release >= 0]
    first_deadline = min((request.latest for request in day.requests), default=math.inf)
    first = min(min(moments, default=_USUAL_HOURS[0]), first_deadline - trip)
    return max(math.floor(first / 60) * 60.0, 0.0)


def default_closing(day: Instance, *, for_new_releases: bool = False) -> float:
    """Return a time that leaves room for the last request.

    A static day is given so much that closing never binds, unless releases are to be drawn over it.
    """
    trip = _longest_round_trip(day)
    releases = [request.release for request in day.requests if request.release > day.opens]
    windows = [t for r in day.requests for t in (r.earliest, r.latest) if math.isfinite(t)]
    last_release, last_window = max(releases, default=day.opens), max(windows, default=day.opens)
    if day.clock:
        if not releases and not windows:
            last_window = _USUAL_HOURS[1] - trip
        return math.ceil((max(last_release + _TIME_TO_REACT, last_window) + trip) / 60) * 60.0
    if releases or windows:
        room = max(last_window - day.opens, 1.25 * (last_release - day.opens)) + 2 * trip
    else:
        room = trip * (4 if for_new_releases else len(day.requests) + 1)
    return day.opens + max(math.ceil(room), 1)


def _longest_round_trip(day: Instance) -> float:
    duration = day.travel.duration
    trips = (
        duration(DEPOT, place) + request.service + duration(place, DEPOT)
        for place, request in enumerate(day.requests, 1)
    )
    return max(filter(math.isfinite, trips), default=0.0)
