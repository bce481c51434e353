"""Requests that may still come, drawn from earlier days, or else from today's own arrivals.

Each `day` here has only the requests that are released.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim.model.history import History
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.request import Request, Stop
from sim.model.routes import Start, is_feasible
from sim.model.travel import Floats, Travel

# Today's count is trusted like this many requests of an ordinary day, before any has come.
ORDINARY_REQUESTS = 20.0
RECENT_ARRIVALS = 3  # without history: the slices that tell how fast requests come, at the least
RECENT_SHARE = 0.15  # and the share of the day


@dataclass(frozen=True, eq=False)
class Futures:
    day: Instance
    policy: Policy
    now: float

    def expected(self, until: float = math.inf) -> float:
        """Return how many requests are expected after now and up to a time."""
        until = min(until, self.policy.last_release(self.day))
        if until <= self.now:
            return 0.0
        if (history := self.day.history) is None:
            return self._rate * (until - self.now)
        return float(self._weights @ (self._counts(history, self.now, until) * self._scales))

    def drawn(self, random: np.random.Generator, until: float) -> tuple[list[Request], Travel]:
        """Return one future's requests, and today's `Travel` with their places added."""
        until = min(until, self.policy.last_release(self.day))
        if until <= self.now:
            return [], self.day.travel
        if (history := self.day.history) is None:
            return self._like_today(random, until), self.day.travel
        return _on_todays_map(self.day, history, self._from_history(history, random, until))

    def _counts(self, history: History, after: float, until: float) -> Floats:
        ends = [day.releases.searchsorted([after, until], "right") for day in history.days]
        return np.diff(ends, axis=1)[:, 0].astype(np.float64)

    @cached_property
    def _weights(self) -> Floats:
        assert self.day.history is not None
        weights = np.array([day.weight for day in self.day.history.days])
        return weights / weights.sum()

    @cached_property
    def _scales(self) -> Floats:
        """How much busier today has been so far than each past day."""
        history, policy = self.day.history, self.policy
        assert history is not None
        so_far = self._counts(history, -math.inf, self.now)
        if policy.after_cut_off == "known_at_start":
            so_far += self._counts(history, policy.last_release(self.day), math.inf)
        # A past day's own chance swings are not carried over: half of its count is the mean's.
        usual = (so_far + self._weights @ so_far) / 2
        return (len(self.day.requests) + ORDINARY_REQUESTS) / (usual + ORDINARY_REQUESTS)

    def _from_history(
        self, history: History, random: np.random.Generator, until: float
    ) -> list[Request]:
        """Take the number of requests from one past day, and the requests from them all."""
        counts = self._counts(history, self.now, until)
        index = random.choice(len(counts), p=self._weights)
        wanted = int(counts[index] * self._scales[index] + random.random())
        if not wanted:
            return []
        firsts = [day.releases.searchsorted(self.now, "right") for day in history.days]
        pool = [
            request
            for day, first, count in zip(history.days, firsts, counts.astype(int), strict=True)
            for request in day.requests[first : first + count]
        ]
        shares = np.repeat(self._weights, counts.astype(int))
        # Systematic sampling of a shuffled pool: each request comes as often as its share says,
        # and twice only where once is too few.
        order = random.permutation(len(pool))
        ends = np.cumsum(shares[order])
        marks = (random.random() + np.arange(wanted)) * (ends[-1] / wanted)
        return [pool[i] for i in order[ends[:-1].searchsorted(marks, "right")].tolist()]

    @cached_property
    def _arrivals(self) -> list[Request]:
        return [request for request in self.day.requests if request.release > self.day.opens]

    @cached_property
    def _rate(self) -> float:
        day, policy = self.day, self.policy
        one_slice = min(policy.boundary_after(day, day.opens), day.closes) - day.opens
        span = min(
            max(RECENT_ARRIVALS * one_slice, RECENT_SHARE * day.day_length), self.now - day.opens
        )
        recent = sum(request.release > self.now - span for request in self._arrivals)
        return recent / max(span, one_slice)

    def _like_today(self, random: np.random.Generator, until: float) -> list[Request]:
        """Repeat today's requests later, each at the places of another. Windows that would have
        closed by then move along with the release."""
        known, count = self.day.requests, random.poisson(self._rate * (until - self.now))
        requests = []
        for release in np.sort(until - random.random(count) * (until - self.now)).tolist():
            model, site = (known[i] for i in random.integers(len(known), size=2))
            site = site if len(site.stops) == len(model.stops) else model
            left, had = (model.stops[0].latest - time for time in (release, model.release))
            shift = 0.0 if left >= had / 2 else release - model.release
            stops = [
                Stop(s.kind, at.place, s.service, s.earliest + shift, s.latest + shift)
                for s, at in zip(model.stops, site.stops, strict=True)
            ]
            requests.append(replace(model, release=release, stops=tuple(stops)))
        return requests


def is_worth_planning(day: Instance, stop: int) -> bool:
    """Tell whether a drawn request suits today's fleet and hours at all."""
    own, request = day.stops_with(stop), day.request_at[stop]
    is_parcel = day.segments[stop].release > -math.inf
    for view in day.views:
        here = DEPOT if is_parcel else stop  # any other may find a vehicle at its door
        if is_feasible(view, Start(here, max(request.release, view.starts), 0.0), own):
            return True
    return False


def _on_todays_map(
    day: Instance, history: History, requests: list[Request]
) -> tuple[list[Request], Travel]:
    travel = day.travel
    used = sorted({stop.place for request in requests for stop in request.stops})
    if not used:
        return requests, travel
    if history.rows is not None:
        known = set(history.rows)
        rows = [*history.rows, *[row for row in used if row not in known]]
        place_of = {row: place for place, row in enumerate(rows)}
        travel = _extended(travel, history.travel.among(rows), len(history.rows))
    elif travel.distances is None and travel.durations is None:
        assert travel.coordinates is not None and history.travel.coordinates is not None
        place_of = {row: place for place, row in enumerate(used, len(travel.coordinates))}
        spots = np.vstack([travel.coordinates, history.travel.coordinates[used]])
        travel = replace(travel, coordinates=spots)
    else:  # a matrix knows today's places alone, so the nearest of them stands in
        from scipy.spatial import KDTree

        first = day.fleet_places if day.fleet_places < len(travel.points) else 0
        nearest = first + KDTree(travel.points[first:]).query(history.travel.points[used])[1]
        place_of = dict(zip(used, nearest.tolist(), strict=True))

    def moved(request: Request) -> Request:
        stops = [
            Stop(s.kind, place_of[s.place], s.service, s.earliest, s.latest) for s in request.stops
        ]
        return request.at(tuple(stops))

    return list(map(moved, requests)), travel


def _extended(travel: Travel, wider: Travel, count: int) -> Travel:
    """Return today's roads with the places that `wider` has after today's `count`."""
    coordinates, distances = travel.coordinates, wider.distances
    if coordinates is not None:
        assert wider.coordinates is not None
        coordinates = np.vstack([coordinates, wider.coordinates[count:]])
    if distances is None and travel.distances is not None:  # durations are all that was given
        assert wider.durations is not None
        distances = wider.durations * travel.speed
    return replace(travel, coordinates=coordinates, distances=distances, durations=wider.durations)
