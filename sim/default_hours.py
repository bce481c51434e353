"""Opening hours for a day whose file gives none."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sim.clock import DAY
from sim.model.instance import DEPOT, Instance
from sim.model.request import Order
from sim.plausibility.places import distances_from_the_middle, strays
from sim.plausibility.times import LONGEST_DAY, LONGEST_STOP

_USUAL_HOURS = (8 * 60.0, 18 * 60.0)
_TIME_TO_REACT = 120.0  # minutes between the last release and closing, besides the driving
_EARLY_BIRDS = 0.01  # the share of a long log's releases that may come before opening
_DIRECTIONS = 16


def default_opening(day: Instance) -> float:
    """Return a whole hour early enough for the first window, or else for the first release."""
    if not day.clock:
        return 0.0
    trip = longest_round_trip(day)
    windows = [r.earliest for r in day.orders if math.isfinite(r.earliest) and not _is_all_day(r)]
    moments = [earliest - trip / 2 for earliest in windows]
    if len(windows) < len(day.orders):
        moments += [order.release for order in day.orders if order.release >= 0]
    first_deadline = min((order.latest for order in day.orders), default=math.inf)
    first = min(min(moments, default=_USUAL_HOURS[0]), first_deadline - trip)
    return max(math.floor(first / 60) * 60.0, 0.0)


def default_closing(day: Instance, *, for_new_releases: bool = False) -> float:
    """Return a time that leaves room for the last request.

    A static day is given so much that closing never binds, unless releases are to be drawn over it.
    """
    trip = longest_round_trip(day)
    releases = [order.release for order in day.orders if order.release > day.opens]
    timed = [r for r in day.orders if not (day.clock and _is_all_day(r))]
    windows = [t for r in timed for t in (r.earliest, r.latest) if math.isfinite(t)]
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


def extremes(all_days: Instance) -> Instance:
    """Return the few orders of a long log that decide its hours, for any depot and speed.

    An order that makes no sense decides nothing, so that it spoils its own day alone.
    """
    at, travel, legs = all_days.order_at, all_days.travel, all_days.legs
    longest = LONGEST_STOP if all_days.clock else math.inf
    sound = {stop for stop in range(1, len(at)) if at[stop].service <= longest}
    kept: set[int] = set()
    if travel.coordinates is not None:
        reach = distances_from_the_middle(all_days)[1:]
        sound -= {*(strays(reach, travel.geographic) + 1).tolist()}
    sound = {stop for stop in sound if (all_days.partners[stop] or stop) in sound}
    stops = np.array(sorted(sound) or range(1, len(at)))

    def keep(figure: Callable[[Order], float], share: float = 0.0) -> None:
        """Keep the orders with the most and, but for a `share`, the least of a figure."""
        figures = ((figure(at[stop]), stop) for stop in stops.tolist())
        limit = LONGEST_DAY if all_days.clock else math.inf
        if ranked := sorted(pair for pair in figures if 0 <= pair[0] < limit):
            kept.update((ranked[int(share * len(ranked))][1], ranked[-1][1]))

    keep(lambda r: r.release, _EARLY_BIRDS)
    keep(lambda r: math.inf if _is_all_day(r) else r.earliest)
    keep(lambda r: math.inf if _is_all_day(r) else r.latest)
    keep(lambda r: r.service)
    kept.update([stop for stop in stops.tolist() if math.isinf(at[stop].earliest)][:1])
    home, rows = legs.places[DEPOT], legs.places[stops]
    for matrix in (travel.distances, travel.durations):
        if matrix is not None:
            trips = np.nan_to_num(matrix[home, rows] + matrix[rows, home], posinf=0)
            kept.add(stops.item(trips.argmax()))
    if all_days.has_pickups:
        firsts = [stop for stop in stops.tolist() if all_days.first_stop(stop) == stop]
        # One from the depot shows that `loading` has an effect on some day.
        kept.update([stop for stop in firsts if at[stop].kind == "delivery"][:1])
        lengths = sorted((_round_trip(all_days, stop), stop) for stop in firsts)
        kept.update([stop for length, stop in lengths if length < math.inf][-1:])
    if travel.coordinates is not None:
        angles = np.linspace(0, 2 * math.pi, _DIRECTIONS, endpoint=False)
        along = travel.coordinates[rows] @ np.array([np.cos(angles), np.sin(angles)])
        kept.update(stops[along.argmax(axis=0)].tolist())
    return replace(all_days.among(sorted({*map(all_days.first_stop, kept)})), assumptions=())


def _is_all_day(order: Order) -> bool:
    """A window that is a whole date says nothing of the hours that people work."""
    return order.earliest <= 0 and (DAY - 1 <= order.latest <= DAY or order.latest == math.inf)


def longest_round_trip(day: Instance) -> float:
    trips = (_round_trip(day, s) for s in range(1, len(day.stops)) if day.first_stop(s) == s)
    return max(filter(math.isfinite, trips), default=0.0)


def _round_trip(day: Instance, first: int) -> float:
    """Return how long it takes to serve one request alone, without waiting."""
    time, here = 0.0, DEPOT
    for stop in day.stops_with(first):
        time, here = time + day.legs.duration(here, stop) + day.stops[stop].service, stop
    return time + day.legs.duration(here, DEPOT)
