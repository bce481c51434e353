"""A snapshot in PyVRP's whole numbers, rounded so that what it finds feasible is feasible."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pyvrp

from optim.external.pyvrp_peer.loads import Loads
from optim.external.pyvrp_peer.prices import Prices
from optim.external.pyvrp_peer.profiles import END, START, profiles_of
from optim.external.pyvrp_peer.rounding import down, scale, up
from optim.protocol import Snapshot, Vehicle
from sim import limits
from sim.model.instance import DEPOT
from sim.model.routes import is_on_duty
from sim.model.travel import Floats

SPARE_VEHICLES = 3
_NO_ROAD = 10**10


class Translation:
    def __init__(self, snapshot: Snapshot, routes: list[list[int]]) -> None:
        limits.at_most(len(snapshot.pending), limits.MATRIX_PLACES, "pending requests", "pyvrp")
        self._snapshot, day = snapshot, snapshot.known
        self._groups = _alike(snapshot, routes)
        self._away = [start for start in self._groups if start.place != DEPOT]
        stops = np.array([DEPOT, DEPOT, *(start.place for start in self._away), *snapshot.pending])
        depots, types = 2 + len(self._away), {start.type for start in self._groups}
        profiles, self._profile_of = profiles_of(day, types, stops, depots)
        distances = [profile.distances for profile in profiles]
        longest = max(np.max(m, where=np.isfinite(m), initial=1e-9) for m in distances)
        self._loads = Loads(snapshot)
        self._per_length, self._per_time = scale(longest, 1e5), scale(day.day_length, 1e6)
        durations = [_whole(profile.durations * self._per_time) for profile in profiles]
        self._prices = Prices(snapshot, profiles, depots, self._per_time) if day.costs else None
        for matrix in durations:
            if self._prices:  # too long for any route, and short enough to multiply by a price
                np.minimum(matrix, 2 * up(self._time(math.inf)), out=matrix)
            matrix[:depots, END] = 0  # PyVRP's search can hang on an empty route that takes time

        self._locations = {stop: depots + i for i, stop in enumerate(snapshot.pending)}
        # A delivery that is aboard is a client, which its load ties to its vehicle.
        clients = [s for s in snapshot.pending if day.partners[s] not in self._locations]
        pickups = [s for s in snapshot.pending if day.partners[s] > s]
        self._stops = _activities(clients, pickups)
        firsts = [stop for stop in snapshot.pending if day.first_stop(stop) == stop]
        planned = {stop for route in routes for stop in route}
        left_out = [stop for stop in firsts if stop not in planned]
        if self._prices:
            must_choose = any(snapshot.worth(stop) == math.inf for stop in left_out)
            optional = (stop for stop in firsts if must_choose or snapshot.worth(stop) < math.inf)
            prizes = {stop: self._prices.prize(stop) for stop in optional}
            legs = [self._prices.legs(profile) for profile in range(len(profiles))]
            stake, reloads = self._prices.stake, True
        else:
            prizes = dict.fromkeys(firsts if left_out else (), int(10 * longest * self._per_length))
            legs = [_whole(_beyond_going_home(m) * self._per_length) for m in distances]
            for matrix in legs:
                matrix[:depots, END] = 0
            stake, reloads = float(longest * self._per_length), self._needs_reloads(routes)
        self.plain_data = pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in stops],
            [self._client(stop, prizes.get(stop)) for stop in clients],
            [pyvrp.Depot(location) for location in range(depots)],
            [
                self._vehicle_type(
                    start, len(group), reloads and _may_reload(start, routes[group[0]])
                )
                for start, group in self._groups.items()
            ],
            [_whole(matrix * self._per_length) for matrix in distances],
            durations,
            shipments=[self._shipment(stop, prizes.get(stop)) for stop in pickups],
        )
        self.data = self.plain_data.replace(distance_matrices=legs)
        self.start = self._solution(routes)
        loads, time = self._loads.largest, day.day_length * self._per_time
        self.penalties = ([8 * stake / load for load in loads], 8 * stake / time, 1.0)
        self.max_penalty = stake / 100 if self._prices else 1e4

    def routes(self, solution: pyvrp.Solution) -> list[list[int]]:
        """Return a route for each of the snapshot's vehicles."""
        free = [iter(group) for group in self._groups.values()]
        routes: list[list[int]] = [[] for _ in self._snapshot.vehicles]
        for route in solution.routes():
            routes[next(free[route.vehicle_type()])] = [
                self._stops[stop.type, stop.idx] for stop in list(route)[1:-1]
            ]
        return routes

    def _needs_reloads(self, routes: list[list[int]]) -> bool:
        at_home = (v for start, group in self._groups.items() if not start.place for v in group)
        has_idle = any(not routes[vehicle] for vehicle in at_home)
        is_mixed = not self._snapshot.known.has_plain_fleet  # the idle one may be no substitute
        return is_mixed or not has_idle or any(DEPOT in route for route in routes)

    def _time(self, time: float) -> float:
        day = self._snapshot.known
        return (min(max(time, day.opens), day.closes) - day.opens) * self._per_time

    def _times(self, stop: int, prefix: str = "") -> dict[str, Any]:
        request = self._snapshot.request(stop)
        latest = down(self._time(request.latest))
        return {
            f"{prefix}service_duration": up(min(request.service * self._per_time, _NO_ROAD)),
            f"{prefix}tw_early": min(up(self._time(request.earliest)), latest),
            f"{prefix}tw_late": latest,
        }

    def _client(self, stop: int, prize: int | None) -> pyvrp.Client:
        delivery, pickup = self._loads.of_client(stop)
        return pyvrp.Client(
            self._locations[stop],
            delivery=delivery,
            pickup=pickup,
            **self._times(stop),
            prize=prize or 0,
            required=prize is None,
        )

    def _shipment(self, pickup: int, prize: int | None) -> pyvrp.Shipment:
        delivery = self._snapshot.known.partners[pickup]
        times = self._times(pickup, "pickup_") | self._times(delivery, "delivery_")
        # PyVRP refuses a pair that is due before it is ready. The repair step drops it again.
        times["pickup_tw_early"] = min(times["pickup_tw_early"], times["delivery_tw_late"])
        return pyvrp.Shipment(
            self._locations[pickup],
            self._locations[delivery],
            **times,
            amount=self._loads.of_pair(pickup),
            prize=prize or 0,
            required=prize is None,
        )

    def _vehicle_type(self, start: Vehicle, count: int, reloads: bool) -> pyvrp.VehicleType:
        rules, began = self._snapshot.rules(start), start.duty.began
        capacity, initial_load = self._loads.of_vehicle(start)
        last = rules.closes if began is None else min(rules.closes, began + rules.max_duration)
        closes, profile = down(self._time(last)), self._profile_of[start.type]
        kind = pyvrp.VehicleType(
            count,
            capacity=capacity,
            start_depot=START if start.place == DEPOT else 2 + self._away.index(start),
            end_depot=END,
            tw_early=min(up(self._time(max(start.time, rules.opens))), closes),
            tw_late=closes,
            profile=profile,
            initial_load=initial_load,
            reload_depots=[START] if reloads and rules.reloads else [],
        )
        if began is None and rules.max_duration < math.inf:
            kind = kind.replace(shift_duration=down(rules.max_duration * self._per_time))
        if self._prices is None:
            return kind
        is_paid_to_wait = start.paid_until is not None and self._prices.wages[profile] > 0
        return kind.replace(
            fixed_cost=self._prices.fixed_cost(start),
            unit_duration_cost=self._prices.wages[profile],
            start_late=kind.tw_early if is_paid_to_wait else closes,
        )

    def _solution(self, routes: list[list[int]]) -> pyvrp.Solution:
        stops = {stop: pyvrp.Activity(*key) for key, stop in self._stops.items()}
        found = [
            pyvrp.Route(self.data, [stops[stop] for stop in routes[vehicle]], kind)
            for kind, group in enumerate(self._groups.values())
            for vehicle in group
            if routes[vehicle]
        ]
        return pyvrp.Solution(self.data, found)


def _activities(clients: list[int], pickups: list[int]) -> dict[tuple[Any, int], int]:
    """Return the stop that each of PyVRP's activities is, by its type and index."""
    kinds = pyvrp.ActivityType
    stops = {(kinds.DEPOT, START): DEPOT}
    stops |= {(kinds.CLIENT, index): stop for index, stop in enumerate(clients)}
    for index, stop in enumerate(pickups):
        stops |= {(kinds.PICKUP, index): stop, (kinds.DELIVERY, index): stop + 1}
    return stops


def _may_reload(vehicle: Vehicle, route: list[int]) -> bool:
    """PyVRP could put off what is aboard until after a reload, so none is offered needlessly."""
    return not vehicle.aboard or DEPOT in route


def _alike(snapshot: Snapshot, routes: list[list[int]]) -> dict[Vehicle, list[int]]:
    """Group the vehicles that start alike: all that are paid, and a few idle ones of each type."""
    groups, idle = defaultdict(list), Counter[int]()
    for index in sorted(range(len(routes)), key=lambda index: snapshot.vehicles[index].time):
        vehicle = snapshot.vehicles[index]
        is_idle = vehicle.place == DEPOT and not routes[index] and vehicle.paid_until is None
        is_wanted = idle[vehicle.type] < SPARE_VEHICLES or not is_idle
        if routes[index] or (is_wanted and is_on_duty(snapshot.view(vehicle), vehicle.time)):
            groups[replace(vehicle, route=())].append(index)
            idle[vehicle.type] += is_idle
    return groups


def _beyond_going_home(distances: Floats) -> Floats:
    """Charge each leg what it adds to the drive home, which PyVRP omits for an empty route."""
    home = np.where(np.isfinite(distances[:, END]), distances[:, END], 0.0)
    return np.maximum(distances + home - home[:, None], 0.0)


def _whole(values: Floats) -> Any:
    return np.ceil(np.minimum(values, _NO_ROAD) - 1e-6).astype(np.int64)
