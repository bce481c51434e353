"""A snapshot in PyVRP's whole numbers, rounded so that what it finds feasible is feasible.

Its locations are the depot as every route's end, the depot as a start or a reload, the vehicles on
the road, and the pending requests.
"""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pyvrp

from optim.external.pyvrp_peer.prices import END, START, Prices
from optim.kernels.problem import Problem
from optim.kernels.roads import distances_among, durations_among
from optim.protocol import Snapshot, Vehicle
from sim import limits
from sim.model.instance import DEPOT
from sim.model.routes import is_on_duty
from sim.model.travel import Floats

SPARE_VEHICLES = 3
_NO_ROAD = 10**10


class Translation:
    def __init__(self, snapshot: Snapshot, problem: Problem, routes: list[list[int]]) -> None:
        limits.at_most(len(snapshot.pending), limits.MATRIX_PLACES, "pending requests", "pyvrp")
        self._snapshot, self._problem = snapshot, problem
        self._groups = _alike(snapshot, routes)
        self._away = [start for start in self._groups if start.place != DEPOT]
        stops = np.array([DEPOT, DEPOT, *(start.place for start in self._away), *snapshot.pending])
        distances = distances_among(problem.roads, stops)
        longest = np.max(distances, where=np.isfinite(distances), initial=1e-9)
        self._capacity = min(snapshot.capacity, problem.size.sum() + 1)
        self._per_length, self._per_load = _scale(longest, 1e5), _scale(self._capacity, 1e4)
        self._per_time = _scale(snapshot.known.day_length, 1e6)
        drives, depots = durations_among(problem.roads, stops), 2 + len(self._away)
        durations, self._prices = _whole(drives * self._per_time), None
        if costs := snapshot.known.costs:
            self._prices = Prices(snapshot, costs, (distances, drives), depots, self._per_time)
            # Too long for any route, and short enough to multiply by a price.
            durations = np.minimum(durations, 2 * _up(self._time(math.inf)))
        durations[:depots, END] = 0  # PyVRP's search can hang on an empty route that takes time

        planned = {stop for route in routes for stop in route}
        left_out = [stop for stop in snapshot.pending if stop not in planned]
        if self._prices:
            must_choose = any(snapshot.worth(stop) == math.inf for stop in left_out)
            prizes = [
                self._prices.prize(stop) if must_choose or snapshot.worth(stop) < math.inf else None
                for stop in snapshot.pending
            ]
            legs, stake, reloads = self._prices.legs(), self._prices.stake, problem.reloads
        else:
            prize = int(10 * longest * self._per_length) if left_out else None
            prizes = [prize] * len(snapshot.pending)
            legs = _whole(_beyond_going_home(distances) * self._per_length)
            legs[:depots, END] = 0
            stake, reloads = float(longest * self._per_length), self._needs_reloads(routes)
        self.plain_data = pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in stops],
            [self._client(depots + i, stop, prizes[i]) for i, stop in enumerate(snapshot.pending)],
            [pyvrp.Depot(location) for location in range(depots)],
            [
                self._vehicle_type(start, len(group), reloads)
                for start, group in self._groups.items()
            ],
            [_whole(distances * self._per_length)],
            [durations],
        )
        self.data = self.plain_data.replace(distance_matrices=[legs])
        self.start = self._solution(routes)
        load, time = self._capacity * self._per_load, snapshot.known.day_length * self._per_time
        self.penalties = ([8 * stake / load], 8 * stake / time, 1.0)
        self.max_penalty = stake / 100 if self._prices else 1e4

    def routes(self, solution: pyvrp.Solution) -> list[list[int]]:
        """Return a route for each of the snapshot's vehicles."""
        free = [iter(group) for group in self._groups.values()]
        routes: list[list[int]] = [[] for _ in self._snapshot.vehicles]
        for route in solution.routes():
            routes[next(free[route.vehicle_type()])] = [
                self._snapshot.pending[stop.idx] if stop.is_client() else DEPOT
                for stop in list(route)[1:-1]
            ]
        return routes

    def _needs_reloads(self, routes: list[list[int]]) -> bool:
        at_home = (v for start, group in self._groups.items() if not start.place for v in group)
        has_idle = any(not routes[vehicle] for vehicle in at_home)
        return self._problem.reloads and (not has_idle or any(DEPOT in route for route in routes))

    def _time(self, time: float) -> float:
        day = self._snapshot.known
        return (min(max(time, day.opens), day.closes) - day.opens) * self._per_time

    def _client(self, location: int, stop: int, prize: int | None) -> pyvrp.Client:
        request = self._snapshot.request(stop)
        latest = _down(self._time(request.latest))
        return pyvrp.Client(
            location,
            pickup=[_up(request.size * self._per_load)],
            service_duration=_up(min(request.service * self._per_time, _NO_ROAD)),
            tw_early=min(_up(self._time(request.earliest)), latest),
            tw_late=latest,
            prize=prize or 0,
            required=prize is None,
        )

    def _vehicle_type(self, start: Vehicle, count: int, reloads: bool) -> pyvrp.VehicleType:
        capacity, closes = _down(self._capacity * self._per_load), _down(self._time(math.inf))
        kind = pyvrp.VehicleType(
            count,
            capacity=[capacity],
            start_depot=START if start.place == DEPOT else 2 + self._away.index(start),
            end_depot=END,
            tw_early=min(_up(self._time(start.time)), closes),
            tw_late=closes,
            initial_load=[min(_up(start.load * self._per_load), capacity)],
            reload_depots=[START] if reloads else [],
        )
        if self._prices is None:
            return kind
        is_paid_to_wait = start.paid_until is not None and self._prices.wage > 0
        return kind.replace(
            fixed_cost=self._prices.fixed_cost(start),
            unit_duration_cost=self._prices.wage,
            start_late=kind.tw_early if is_paid_to_wait else closes,
        )

    def _solution(self, routes: list[list[int]]) -> pyvrp.Solution:
        kinds = pyvrp.ActivityType
        stops = {p: pyvrp.Activity(kinds.CLIENT, i) for i, p in enumerate(self._snapshot.pending)}
        stops[DEPOT] = pyvrp.Activity(kinds.DEPOT, START)
        found = [
            pyvrp.Route(self.data, [stops[stop] for stop in routes[vehicle]], kind)
            for kind, group in enumerate(self._groups.values())
            for vehicle in group
            if routes[vehicle]
        ]
        return pyvrp.Solution(self.data, found)


def _alike(snapshot: Snapshot, routes: list[list[int]]) -> dict[Vehicle, list[int]]:
    """Group the vehicles that start alike, with a few idle ones to spare, and all that are paid."""
    groups, spare = defaultdict(list), SPARE_VEHICLES
    for index in sorted(range(len(routes)), key=lambda index: snapshot.vehicles[index].time):
        vehicle = snapshot.vehicles[index]
        is_idle = vehicle.place == DEPOT and not routes[index] and vehicle.paid_until is None
        if routes[index] or (
            is_on_duty(snapshot.known, vehicle.time) and (spare > 0 or not is_idle)
        ):
            groups[replace(vehicle, route=())].append(index)
            spare -= is_idle
    return groups


def _beyond_going_home(distances: Floats) -> Floats:
    """Charge each leg what it adds to the drive home, which PyVRP omits for an empty route."""
    home = np.where(np.isfinite(distances[:, END]), distances[:, END], 0.0)
    return np.maximum(distances + home - home[:, None], 0.0)


def _scale(largest: float, about: float) -> float:
    """A power of ten keeps round figures exact, so a vehicle can be filled to the brim."""
    return 10.0 ** math.ceil(math.log10(about / largest))


def _up(value: float) -> int:
    return math.ceil(value - 1e-6)


def _down(value: float) -> int:
    return math.floor(value + 1e-6)


def _whole(values: Floats) -> Any:
    return np.ceil(np.minimum(values, _NO_ROAD) - 1e-6).astype(np.int64)
