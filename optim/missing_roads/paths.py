"""Filling the gaps of routes with paths through unplanned requests, found depth first."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optim.kernels.jit import kernel
from optim.kernels.problem import Ints, Problem
from optim.kernels.segments import due_by, earliest_end, fetch, followed_by, join, keeps_limits
from optim.missing_roads.network import Flags, Network, without
from sim.model.instance import DEPOT
from sim.model.routes import Start, beginnings, endings, is_feasible, route_length, tidy
from sim.model.segment import Segment, could_join
from sim.model.travel import Floats

# The stops that one gap's search may try: so many, and two for each unplanned request.
STEPS_A_GAP = 30
# From each stop, only so many of the nearest are tried.
BRANCHES = 12


class Gap(NamedTuple):
    """Room for a path in a route: after `trip`, which ends at `origin`, and before `rest`.

    `position` counts the stops before it. `before` and `after` are the reloads that it adds.
    """

    vehicle: int
    position: int
    origin: int
    trip: Segment
    target: int
    rest: Segment
    before: tuple[int, ...] = ()
    after: tuple[int, ...] = ()


class PathSearch:
    """Tries the nearest stop first or, once it has a `random`, any. `steps` counts its work."""

    def __init__(self, network: Network) -> None:
        self._network, self._problem, self._day = network, network.problem, network.snapshot.known
        self._starts = [vehicle.start for vehicle in network.snapshot.vehicles]
        self.random: np.random.Generator | None = None
        self.steps = 0

    def filled(self, routes: list[list[int]]) -> list[list[int]]:
        """Return feasible routes with paths added, one a vehicle in turn, until none fits."""
        routes, is_free = list(routes), without(self._network.is_servable, routes)
        vehicles = list(range(len(routes)))
        if self.random:
            self.random.shuffle(vehicles)
        while vehicles:
            turn, vehicles, tried_idle = vehicles, [], set()
            for vehicle in turn:
                route, start = routes[vehicle], self._starts[vehicle]
                if not is_free.any() or (not route and start in tried_idle):
                    continue
                ways = (self._through(gap, route, is_free) for gap in self._gaps(vehicle, route))
                if longer := [way for way in ways if way is not None]:
                    routes[vehicle] = max(longer, key=lambda way: self._merit(start, way))
                    is_free[routes[vehicle]] = False
                    vehicles.append(vehicle)
                elif not route:
                    tried_idle.add(start)
        return routes

    def mended(self, routes: list[list[int]], cuts: dict[int, int]) -> list[list[int]] | None:
        """Close each vehicle's cut, with a path if it needs one. Return None if one stays open."""
        routes = list(routes)
        self.steps += 1
        for vehicle, position in cuts.items():
            route, start = routes[vehicle], self._starts[vehicle]
            if is_feasible(self._day, start, whole := list(tidy(start.stop, route))):
                routes[vehicle] = whole
                continue
            is_free = without(self._network.is_servable, routes)
            gaps = (gap for gap in self._gaps(vehicle, route) if gap.position == position)
            ways = (self._through(gap, route, is_free) for gap in gaps)
            if (way := next(filter(None, ways), None)) is None:
                return None
            routes[vehicle] = way
        return routes

    def _gaps(self, vehicle: int, route: list[int]) -> Iterator[Gap]:
        """Yield each gap as it is, with a reload before the path, and with one after it."""
        day, start, reloads = self._day, self._starts[vehicle], self._problem.reloads
        trips, rests = list(beginnings(day, start, route)), endings(day, route)
        stops = [start.stop, *route, DEPOT]
        for position in range(len(route), -1, -1):
            origin, target = stops[position : position + 2]
            yield (gap := Gap(vehicle, position, origin, trips[position], target, rests[position]))
            if reloads and origin != DEPOT:
                *_, reloaded = beginnings(day, start, [*route[:position], DEPOT])
                yield gap._replace(origin=DEPOT, trip=reloaded, before=(DEPOT,))
            if reloads and target != DEPOT:
                rest = endings(day, [DEPOT, *route[position:]])[0]
                yield gap._replace(target=DEPOT, rest=rest, after=(DEPOT,))

    def _through(self, gap: Gap, route: list[int], is_free: Flags) -> list[int] | None:
        """Return the route with the best path found for a gap: most stops, then least distance."""
        if not could_join(gap.trip, gap.rest, self._day.limits):
            return None
        best, merit, start = None, (0, 0.0), self._starts[gap.vehicle]
        for path in self._paths(gap, is_free.copy()):
            if len(path) < merit[0]:
                continue
            stops = [*route[: gap.position], *gap.before, *path, *gap.after, *route[gap.position :]]
            way = list(tidy(start.stop, stops))
            rival = len(path), self._merit(start, way)[1]
            if rival > merit and is_feasible(self._day, start, way):
                best, merit = way, rival
        return best

    def _paths(self, gap: Gap, is_free: Flags) -> Iterator[list[int]]:
        """Yield paths that fit the gap. Each comes after those that go on from it."""
        day, steps = self._day, STEPS_A_GAP + 2 * int(is_free.sum())
        # A search that is content with its first paths can leave stops to other vehicles.
        content_after = steps * self.random.random() ** 2 if self.random else steps
        path: list[int] = []
        branches = [(gap.origin, gap.trip, self._onward(gap, gap.origin, gap.trip, is_free))]
        taken, has_found = 0, False
        while branches:
            here, trip, onward = branches[-1]
            if onward and taken < (content_after if has_found else steps):
                there, taken = onward.pop(), taken + 1
                path.append(there)
                is_free[there] = False
                longer = join(trip, day.legs.duration(here, there), day.segments[there])
                branches.append((there, longer, self._onward(gap, there, longer, is_free)))
                continue
            branches.pop()
            if path:
                whole = join(trip, day.legs.duration(here, gap.target), gap.rest)
                if keeps_limits(whole, self._problem.limits):
                    has_found = True
                    yield path
                is_free[path.pop()] = True

    def _onward(self, gap: Gap, here: int, trip: Segment, is_free: Flags) -> list[int]:
        """Return the possible next stops, the first to try last."""
        self.steps += 1
        stops = np.flatnonzero(is_free)
        starts, ends = np.empty(len(stops)), np.array([trip, gap.rest], dtype=np.float64)
        _try_stops(self._problem, here, ends, self._network.last_departure, stops, starts)
        order = np.argsort(starts, kind="stable")[: min(BRANCHES, np.isfinite(starts).sum())]
        return stops[self.random.permutation(order) if self.random else order[::-1]].tolist()

    def _merit(self, start: Start, route: list[int]) -> tuple[int, float]:
        return len(route) - route.count(DEPOT), -route_length(self._day, start.stop, route)


@kernel
def _try_stops(
    problem: Problem, here: int, ends: Floats, last_departure: Floats, stops: Ints, starts: Floats
) -> None:
    """Set when each stop could start between two segments; infinity if it cannot be on the way."""
    trip, rest, limits = fetch(ends, 0), fetch(ends, 1), problem.limits
    for index, stop in enumerate(stops):
        longer = followed_by(problem, trip, here, stop)
        gets_home = keeps_limits(join(longer, 0.0, due_by(last_departure[stop])), limits)
        fits = gets_home and keeps_limits(join(longer, 0.0, rest), limits)
        start = earliest_end(longer) - fetch(problem.segments, stop).duration
        starts[index] = start if fits else math.inf
