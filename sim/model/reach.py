"""Quickest ways where a stop at a third place can beat the direct leg, as in a matrix.

A vehicle passes only through requests that it serves, so a way pays for their service. It ignores
their sizes, which makes each time here a bound that no real route can beat.
"""

import math
from collections.abc import Callable, Collection, Iterable
from weakref import WeakKeyDictionary

import numpy as np

from sim.limits import MATRIX_PLACES
from sim.model.instance import DEPOT, Instance
from sim.model.routes import TIME_TOLERANCE, Start, load_limit
from sim.model.travel import Floats

_DEPOT_WAYS: WeakKeyDictionary[Instance, tuple[Floats, Floats]] = WeakKeyDictionary()


class Ways:
    """Ways through the requests at `places`. Arrays follow their order."""

    def __init__(self, day: Instance, places: Iterable[int]) -> None:
        self._day, self.places = day, np.array(sorted(places), dtype=np.int64)
        requests = [day.at[place] for place in self.places.tolist()]
        self._service = np.array([request.service for request in requests])
        self._earliest = np.array([request.earliest for request in requests])
        self._latest = np.array([request.latest for request in requests])
        self._times = day.travel.durations_between

    def outward(self) -> Floats:
        """Return the time from leaving the depot to reaching each place."""
        places, service = self.places, self._service
        return _shortest(
            self._times(DEPOT, places),
            lambda via, time: time + service[via] + self._times(places[via], places),
        )

    def homeward(self) -> Floats:
        """Return the time from leaving each place to reaching the depot."""
        places, service = self.places, self._service
        return _shortest(
            self._times(places, DEPOT),
            lambda via, time: time + service[via] + self._times(places, places[via]),
        )

    def beyond_reach(self, wanted: Collection[int], starts: Collection[Start]) -> list[int]:
        """Return those of the wanted places that no way from any start could serve in time."""
        day, places, home = self._day, self.places, self.homeward()
        due = np.minimum(self._latest, day.closes - home - self._service) + TIME_TOLERANCE
        rows = dict(zip(wanted, np.searchsorted(places, list(wanted)).tolist(), strict=True))
        last_chance = due[list(rows.values())].max()

        def onward(via: int, arrive: float) -> Floats | float:
            start = max(arrive, self._earliest[via])
            if start > min(due[via], last_chance):
                return math.inf
            return start + self._service[via] + self._times(places[via], places)

        loaded = sorted((s for s in starts if s.place != DEPOT), key=lambda s: -s.load)
        at_depot = [start.time for start in starts if start.place == DEPOT]
        for start in loaded if day.fleet.reloads else ():
            through = self._times(start.place, places) + self._service + home
            direct = day.travel.duration(start.place, DEPOT)
            at_depot.append(start.time + through.min(initial=direct))
        arrive = _shortest(min(at_depot, default=math.inf) + self._times(DEPOT, places), onward)
        lost, limit = [], load_limit(day.fleet.capacity)
        # The smaller a request, the more vehicles have room for it, so one search serves all.
        for place in sorted(wanted, key=lambda place: -day.at[place].size):
            known = arrive
            while loaded and loaded[-1].load + day.at[place].size <= limit:
                start = loaded.pop()
                arrive = np.minimum(arrive, start.time + self._times(start.place, places))
            arrive = _shortest(arrive, onward, arrive < known)
            if max(arrive[rows[place]], day.at[place].earliest) > due[rows[place]]:
                lost.append(place)
        return lost


def may_gain_by_detour(day: Instance) -> bool:
    """Rounding gains under a unit a stop, and is let go on a day too large for any matrix."""
    return day.travel.has_shortcuts and len(day.at) <= MATRIX_PLACES


def depot_ways(day: Instance, place: int) -> tuple[float, float]:
    """Return the least time from the depot to a request, and from there back."""
    if not may_gain_by_detour(day):
        return day.travel.duration(DEPOT, place), day.travel.duration(place, DEPOT)
    if day not in _DEPOT_WAYS:
        ways = Ways(day, range(1, len(day.at)))
        _DEPOT_WAYS[day] = ways.outward(), ways.homeward()
    outward, homeward = _DEPOT_WAYS[day]
    return outward.item(place - 1), homeward.item(place - 1)


def towing_distance(day: Instance, place: int) -> float:
    """Return the leg to the depot; where that road is missing, the shortest way through others."""
    if math.isfinite(direct := day.travel.distance(place, DEPOT)):
        return direct
    places, between = np.arange(len(day.at)), day.travel.distances_between
    lengths = _shortest(between(places, DEPOT), lambda via, rest: rest + between(places, via))
    return lengths.item(place)


def _shortest(
    first: Floats,
    through: Callable[[int, float], Floats | float],
    changed: np.ndarray | bool = True,
) -> Floats:
    """Dijkstra's method. `through` gives every label by way of one place, from that one's label.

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
