"""Filling the gaps of routes with paths through unplanned requests, found depth first."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optim.missing_roads.network import Flags, Network, without
from sim.model.instance import DEPOT
from sim.model.routes import Start, route_length, tidy, timetable

# The stops that one gap's search may try: so many, and two for each unplanned request.
STEPS_A_GAP = 30
# From each stop, only so many of the nearest are tried.
BRANCHES = 12


class Gap(NamedTuple):
    """A place for a path in a route: from `start` to `target` by `due`, with `room` for load.

    `position` counts the stops before it. `before` and `after` are the reloads that it adds.
    """

    vehicle: int
    position: int
    start: Start
    target: int
    due: float
    room: float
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
            if self._keeps_the_rules(start, whole := list(tidy(start.place, route))):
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
        problem, leg, start = self._problem, self._network.durations.item, self._starts[vehicle]
        visits = zip(route, timetable(self._day, start, route), strict=False)
        starts = [start, *(Start(place, visit.finish, visit.load) for place, visit in visits)]
        target, due, room = DEPOT, problem.closes, problem.capacity
        for position in range(len(route), -1, -1):
            here = starts[position]
            place = here.place
            yield (gap := Gap(vehicle, position, here, target, due, room))
            if problem.reloads and place != DEPOT:
                home = Start(DEPOT, here.time + leg(place, DEPOT), 0.0)
                yield gap._replace(start=home, before=(DEPOT,))
            if problem.reloads and target != DEPOT:
                leave_by = due - leg(DEPOT, target)
                yield gap._replace(
                    target=DEPOT, due=leave_by, room=problem.capacity, after=(DEPOT,)
                )
            due = min(due - leg(place, target) - problem.service[place], problem.latest[place])
            room = problem.capacity if place == DEPOT else room - problem.size[place]
            target = place

    def _through(self, gap: Gap, route: list[int], is_free: Flags) -> list[int] | None:
        """Return the route with the best path found for a gap: most stops, then least distance."""
        if gap.start.time > gap.due:
            return None
        best, merit, start = None, (0, 0.0), self._starts[gap.vehicle]
        for path in self._paths(gap, is_free.copy()):
            if len(path) < merit[0]:
                continue
            stops = [*route[: gap.position], *gap.before, *path, *gap.after, *route[gap.position :]]
            way = list(tidy(start.place, stops))
            rival = len(path), self._merit(start, way)[1]
            if rival > merit and self._keeps_the_rules(start, way):
                best, merit = way, rival
        return best

    def _paths(self, gap: Gap, is_free: Flags) -> Iterator[list[int]]:
        """Yield paths that fit the gap. Each comes after those that go on from it."""
        network, steps = self._network, STEPS_A_GAP + 2 * int(is_free.sum())
        # A search that is content with its first paths can leave stops to other vehicles.
        content_after = steps * self.random.random() ** 2 if self.random else steps
        path: list[int] = []
        branches, taken, has_found = [(gap.start, self._onward(gap, gap.start, is_free))], 0, False
        while branches:
            here, onward = branches[-1]
            if onward and taken < (content_after if has_found else steps):
                there, taken = onward.pop(), taken + 1
                path.append(there.place)
                is_free[there.place] = False
                branches.append((there, self._onward(gap, there, is_free)))
                continue
            branches.pop()
            if path:
                leave = max(here.time, network.release[gap.target])
                if leave + network.durations[here.place, gap.target] <= gap.due:
                    has_found = True
                    yield path
                is_free[path.pop()] = True

    def _onward(self, gap: Gap, here: Start, is_free: Flags) -> list[Start]:
        """Return the vehicle after each possible next stop, the first to try last."""
        network, problem = self._network, self._problem
        self.steps += 1
        legs = network.durations[here.place]
        places = np.flatnonzero(is_free & (legs < math.inf))
        if not len(places):
            return []
        arrivals = np.maximum(here.time, network.release[places]) + legs[places]
        begins = np.maximum(arrivals, problem.earliest[places])
        ends, loads = begins + problem.service[places], here.load + problem.size[places]
        fits = np.flatnonzero(
            (begins <= network.due[places]) & (ends <= gap.due) & (loads <= gap.room)
        )
        order = np.argsort(begins[fits], kind="stable")[:BRANCHES]
        chosen = fits[self.random.permutation(order) if self.random else order[::-1]]
        return list(map(Start, *(values[chosen].tolist() for values in (places, ends, loads))))

    def _merit(self, start: Start, route: list[int]) -> tuple[int, float]:
        return len(route) - route.count(DEPOT), -route_length(self._day, start.place, route)

    def _keeps_the_rules(self, start: Start, route: list[int]) -> bool:
        """Unlike `rules.is_feasible`, this also waits for the releases that hindsight knows."""
        problem = self._problem
        return not route or all(
            visit.start <= min(problem.latest[visit.place], problem.closes)
            and visit.load <= problem.capacity
            for visit in timetable(self._day, start, route)
        )
