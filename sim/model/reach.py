"""Quickest ways where a third stop can beat the direct leg, as in a matrix.

A vehicle passes only through requests that it serves, so a way pays for their service. It ignores
their sizes, which makes each time here a bound that no real route can beat.
"""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from sim.limits import MATRIX_PLACES
from sim.model.instance import DEPOT, Instance
from sim.model.routes import Start, can_carry, go_home_by, is_in_time, leave_by, leave_for_one_by
from sim.model.segment import TIME_TOLERANCE, due_by, join, service_start
from sim.model.travel import Floats

_DEPOT_WAYS: WeakKeyDictionary[Instance, tuple[Floats, Floats]] = WeakKeyDictionary()


class Ways:
    """Ways through the requests at `stops`. Arrays follow their order."""

    def __init__(self, day: Instance, stops: Iterable[int]) -> None:
        self._day, self.stops = day, np.array(sorted(stops), dtype=np.int64)
        self._segments = [day.segments[stop] for stop in self.stops.tolist()]
        self._service = np.array([segment.duration for segment in self._segments])
        self._times = day.legs.durations_between

    def outward(self) -> Floats:
        """Return the time from leaving the depot to reaching each stop."""
        stops, service = self.stops, self._service
        return _shortest(
            self._times(DEPOT, stops),
            lambda via, time: time + service[via] + self._times(stops[via], stops),
        )

    def homeward(self) -> Floats:
        """Return the time from leaving each stop to reaching the depot."""
        stops, service = self.stops, self._service
        return _shortest(
            self._times(stops, DEPOT),
            lambda via, time: time + service[via] + self._times(stops, stops[via]),
        )

    def between(self, origin: int, target: int) -> float:
        """Return the time from leaving one stop to reaching another."""
        stops, service, direct = self.stops, self._service, self._day.legs.duration(origin, target)

        def onward(via: int, time: float) -> Floats | float:
            if time + service[via] >= direct:
                return math.inf
            return time + service[via] + self._times(stops[via], stops)

        first = self._times(origin, stops)
        return _shortest(first, onward, first < direct).item(np.searchsorted(stops, target))

    def last_departures(self) -> Floats:
        """Return when a vehicle must leave each stop to get home by a way that keeps windows."""
        day, stops = self._day, self.stops

        def through(via: int, negated: float) -> Floats:
            return self._times(stops, stops[via]) - self.last_arrival(via, -float(negated))

        # The latest times are the shortest ways of a day that runs backwards.
        return -_shortest(np.array([-go_home_by(day, stop) for stop in stops.tolist()]), through)

    def last_arrival(self, index: int, last_departure: float) -> float:
        rest = join(self._segments[index], 0.0, due_by(last_departure))
        return leave_by(self._day, 0.0, 0.0, rest)

    def arrivals(
        self, first: Floats, due: list[float], changed: np.ndarray | bool = True
    ) -> Floats:
        """Return the soonest arrivals, by ways that reach each stop on them when it is `due`."""

        def onward(via: int, arrive: float) -> Floats | float:
            if not is_in_time(self._day, arrive, due[via]):
                return math.inf
            leave = service_start(arrive, self._segments[via]) + self._service[via]
            return leave + self._times(self.stops[via], self.stops)

        return _shortest(first, onward, changed)

    def beyond_reach(self, wanted: Collection[int], starts: Collection[Start]) -> list[int]:
        """Return those of the wanted requests that no way from any start could serve in time."""
        day, stops, home = self._day, self.stops, self.homeward()
        ways_home = zip(stops.tolist(), home.tolist(), strict=True)
        due = [leave_for_one_by(day, 0.0, 0.0, stop, homeward) for stop, homeward in ways_home]
        rows = dict(zip(wanted, np.searchsorted(stops, list(wanted)).tolist(), strict=True))
        for stop, row in rows.items():
            if delivery := day.partners[stop]:  # whoever passes through a pickup must deliver too
                drives = 0.0, self.between(stop, delivery), home.item(row + 1)
                due[row] = leave_for_request_by(day, 0.0, stop, drives)
        last_chance = max(due[row] for row in rows.values())
        due = [min(time, last_chance) for time in due]

        loaded = sorted((s for s in starts if s.stop != DEPOT), key=lambda s: -s.load)
        at_depot = [start.time for start in starts if start.stop == DEPOT]
        for start in loaded if day.vehicle_type.reloads else ():
            through = self._times(start.stop, stops) + self._service + home
            at_depot.append(start.time + through.min(initial=day.legs.duration(start.stop, DEPOT)))
        arrive = self.arrivals(min(at_depot, default=math.inf) + self._times(DEPOT, stops), due)
        lost = []
        # The smaller a request, the more vehicles have room for it, so one search serves all.
        for stop in sorted(wanted, key=lambda stop: -day.segments[stop].load):
            known = arrive
            while loaded and can_carry(day, loaded[-1].load + day.segments[stop].load):
                start = loaded.pop()
                arrive = np.minimum(arrive, start.time + self._times(start.stop, stops))
            arrive = self.arrivals(arrive, due, arrive < known)
            if not is_in_time(day, arrive[rows[stop]], due[rows[stop]]):
                lost.append(stop)
        return lost


def may_gain_by_detour(day: Instance) -> bool:
    """On a day with more stops than any matrix has places, the search would take too long."""
    return day.travel.has_shortcuts and len(day.stops) <= MATRIX_PLACES


def depot_ways(day: Instance, stop: int) -> tuple[float, float]:
    """Return the least time from the depot to a request, and from there back."""
    if not may_gain_by_detour(day):
        return day.legs.duration(DEPOT, stop), day.legs.duration(stop, DEPOT)
    if day not in _DEPOT_WAYS:
        ways = Ways(day, range(1, len(day.stops)))
        _DEPOT_WAYS[day] = ways.outward(), ways.homeward()
    outward, homeward = _DEPOT_WAYS[day]
    return outward.item(stop - 1), homeward.item(stop - 1)


def least_drives(day: Instance, stop: int) -> tuple[float, ...]:
    """Return the least time from the depot to a request, between a pair's stops, and back."""
    outward, homeward = depot_ways(day, stop)
    if not (delivery := day.partners[stop]):
        return outward, homeward
    between = day.legs.duration(stop, delivery)
    if may_gain_by_detour(day):
        between = Ways(day, range(1, len(day.stops))).between(stop, delivery)
    return outward, between, depot_ways(day, delivery)[1]


def leave_for_request_by(day: Instance, load: float, stop: int, drives: Sequence[float]) -> float:
    """Return the last moment to set off for a request, given the drives before and after stops."""
    rest = join(day.segments[day.partners[stop] or stop], drives[-1], day.route_end)
    if day.partners[stop]:
        rest = join(day.segments[stop], drives[1], rest)
    return leave_by(day, load, drives[0], rest)


def towing_distance(day: Instance, stop: int) -> float:
    """Return the leg to the depot; where that road is missing, the shortest way through others."""
    if math.isfinite(direct := day.legs.distance(stop, DEPOT)):
        return direct
    stops, between = np.arange(len(day.stops)), day.legs.distances_between
    lengths = _shortest(between(stops, DEPOT), lambda via, rest: rest + between(stops, via))
    return lengths.item(stop)


def _shortest(
    first: Floats,
    through: Callable[[int, float], Floats | float],
    changed: np.ndarray | bool = True,
) -> Floats:
    """Dijkstra's method. `through` gives every label by way of one stop, from that one's label.

    SciPy's would copy the whole matrix, and knows no windows.
    """
    labels, waiting = first.copy(), np.where(changed, first, math.inf)
    while math.isfinite(label := waiting[via := int(waiting.argmin())]):
        waiting[via] = math.inf
        offered = through(via, label)
        # A gain within the tolerance is rounding noise, and the direct leg stands.
        is_better = offered + TIME_TOLERANCE < labels
        np.copyto(labels, offered, where=is_better)
        np.copyto(waiting, offered, where=is_better)
    return labels
