"""Planning for the requests that are still to come, from the known ones and the cut-off alone.

Each known request stands for some more, nearby and alike. So a route should leave room for them,
be short enough to wait for them, and set off early enough to take them in. All of this counts only
as far as the day's arrivals have really come near the requests known at opening.

The factors were tuned together on redrawn release times and on generated days. Costs are in mean
round trips, loads in capacities, and times in days.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optim.forecast import growth
from optim.neighbours import nearest
from optim.problem import Ints
from optim.protocol import Snapshot, Vehicle
from optim.roads import Roads, distances_among, roads_of
from sim.instance import DEPOT, Instance

# The shares of the expected load and time that a route plans for, and what going over costs.
LOAD_SHARE, OVERFLOW_COST, OVERFLOW_SPREAD = 0.4, 1.9, 0.45
TIME_SHARE, OVERTIME_COST, OVERTIME_SPREAD = 0.67, 1.6, 0.05
# For work before the cut-off: by the square of its time, and by its time and the route's load.
EARLY_COST, EARLY_LOAD_COST, EARLY_LEAD = 0.93, 0.45, 0.04
# The share of the expected stops' time that a vehicle keeps in hand, on the road and at the depot.
RESERVE, RESERVE_AT_DEPOT = 0.48, 0.65
SERVED_STOP_WEIGHT, SWAPPED_SHARE = 0.3, 0.55
TIED_LOAD_COST, MOST_PUT_OFF = 1.1, 3
# So many arrivals are taken on trust, and this share of the expected neighbours is full support.
TRUSTED_ARRIVALS, FULL_SUPPORT = 1.7, 0.8

_SAMPLED = 200
_LONGEST_ORIENTED = 200


@dataclass(frozen=True)
class Outlook:
    """`more` is the requests to come for each one known, and `stop_time` what each will take.

    `support` scales every cost. `hop` is the mean distance from a request to its nearest.
    """

    snapshot: Snapshot
    roads: Roads
    more: float
    support: float
    round_trip: float
    hop: float
    stop_time: float
    sizes: np.ndarray

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Outlook | None":
        """Return None when nothing is to come, or when no route could wait for it or take it."""
        day, more = snapshot.known, min(growth(snapshot), 1.0)
        known = len(day.requests)
        is_eager = snapshot.policy.commitment == "eager"
        if not more or known < 3 or day.loading == "per_request" or is_eager:
            return None
        roads, travel = roads_of(day.travel), day.travel
        places = np.arange(1, known + 1)
        sample = places[:: -(-known // _SAMPLED)].tolist()
        neighbours = nearest(roads, places, 3)[:, 1:]
        closest, support = places[neighbours[:, 0]].tolist(), _support(day, neighbours)
        trips = [travel.distance(DEPOT, p) + travel.distance(p, DEPOT) for p in sample]
        stops = [day.at[p].service + travel.duration(p, closest[p - 1]) for p in sample]
        sizes = np.array([r.size for r in day.requests if r.size <= snapshot.capacity])
        hops = [travel.distance(p, closest[p - 1]) for p in sample]
        round_trip, hop, stop_time = map(_finite_mean, (trips, hops, stops))
        if not (round_trip and stop_time):
            return None
        return cls(snapshot, roads, support * more, support, round_trip, hop, stop_time, sizes)

    def weights(self) -> dict[str, float]:
        """Return the terms of `foreseen_cost`."""
        return self._load_weights() | self._time_weights()

    @property
    def _load_matters(self) -> bool:
        return math.isfinite(self.snapshot.capacity) and bool(self.sizes.any())

    def _load_weights(self) -> dict[str, float]:
        if not self._load_matters:
            return {}
        capacity, sizes = self.snapshot.capacity, self.sizes
        # The deviation of the load that a full route's requests will bring.
        deviation = math.sqrt(self.more * capacity * (sizes**2).sum() / sizes.sum())
        return {
            "load_per_stop": LOAD_SHARE * self.more * sizes.mean(),
            "overflow_cost": OVERFLOW_COST * self.support * self.round_trip / capacity,
            "overflow_spread": OVERFLOW_SPREAD * deviation,
        }

    @property
    def _length_decides(self) -> bool:
        """Whether it is a route's length that decides when it leaves, and not a window."""
        return not self.snapshot.known.with_windows

    @property
    def _detours(self) -> float:
        """What a day of stops costs in round trips. The more, the better another vehicle looks."""
        return max(
            self.hop / self.stop_time * self.snapshot.known.day_length / self.round_trip, 0.3
        )

    def _time_weights(self) -> dict[str, float]:
        day, policy = self.snapshot.known, self.snapshot.policy
        if not self._length_decides:
            return {}
        rate, stops = (
            self.support * self.round_trip / day.day_length,
            day.day_length / self.stop_time,
        )
        if self._load_matters:
            stops = min(stops, day.fleet.capacity / self.sizes.mean())
        return {
            "time_per_stop": TIME_SHARE * self.more * self.stop_time,
            "overtime_cost": OVERTIME_COST * rate,
            "overtime_spread": OVERTIME_SPREAD * day.day_length,
            "cut_off": policy.cut_off(day) + EARLY_LEAD * day.day_length,
            "early_cost": EARLY_COST * math.sqrt(self._detours * stops) * rate / day.day_length,
            "early_load_cost": EARLY_LOAD_COST * rate / day.fleet.capacity,
        }

    def reserve(self, vehicle: Vehicle, route: Sequence[int]) -> float:
        """Return the time to keep in hand, on top of T_AC, for the stops that a route will gain."""
        if not self._length_decides:
            return 0.0
        gained = self.more * len(route)
        if self._load_matters:
            size = self.sizes.mean()
            gained += self.more * SERVED_STOP_WEIGHT * vehicle.load / size
            load = vehicle.load + sum(self.snapshot.request(place).size for place in route)
            # A full route still gains some, by handing large requests to others.
            room = max(self.snapshot.capacity - load, 0.0) / size + SWAPPED_SHARE * gained
            gained = min(gained, room)
        # The more there is to come, the more of it will come after the vehicle has passed.
        share = (RESERVE_AT_DEPOT if vehicle.place == DEPOT else RESERVE) / (
            self.more * self._detours
        ) ** 0.43
        return share * gained * self.stop_time

    def oriented(self, vehicle: Vehicle, route: Sequence[int]) -> Sequence[int]:
        """Return the order of a route's stops that keeps most of its load open to change."""
        snapshot = self.snapshot
        if (
            DEPOT in route
            or not 1 < len(route) <= _LONGEST_ORIENTED
            or math.isinf(snapshot.capacity)
        ):
            return route
        places = np.array([DEPOT, vehicle.place, *route])
        apart = np.minimum(distances_among(self.roads, places), 1e100)
        sizes, services = np.array([(r.size, r.service) for r in map(snapshot.request, places)]).T
        to_come = snapshot.policy.cut_off(snapshot.known) - snapshot.time
        price = TIED_LOAD_COST * self.more * self.support * self.round_trip / snapshot.capacity

        def cost(order: list[int]) -> float:
            legs = apart[[1, *order], [*order, 0]]
            spent = legs[:-1] / self.roads.speed + services[order]
            unknown = np.maximum(
                1 - (vehicle.time - snapshot.time + spent.cumsum() - spent) / to_come, 0
            )
            return legs.sum() + price * (unknown * sizes[order]).sum()

        orders = (places[order].tolist() for order in sorted(_openings(apart), key=cost))
        return next((order for order in orders if snapshot.feasible(vehicle, order)), route)


def _support(day: Instance, neighbours: Ints) -> float:
    """Return, from 0 to 1, how well the opening's requests have foretold where later ones lie.

    If both come from one distribution, an arrival's neighbours are of the opening as often as any
    request is. Where demand moves across the map through the day, they are not.
    """
    is_old = np.array([request.release <= day.opens for request in day.requests])
    found = is_old[neighbours[~is_old]].sum() / neighbours.shape[1]
    expected = (~is_old).sum() * is_old.sum() / (len(is_old) - 1)
    return (
        min((found + TRUSTED_ARRIVALS) / (expected + TRUSTED_ARRIVALS) / FULL_SUPPORT, 1.0) ** 1.3
    )


def _openings(apart: np.ndarray) -> Iterator[list[int]]:
    """Yield the route from either end, with its first few stops put off until later."""
    forwards = list(range(2, len(apart)))
    for stops in (forwards, forwards[::-1]):
        for skipped in range(min(MOST_PUT_OFF, len(stops) - 1) + 1):
            order = stops[skipped:]
            for stop in reversed(stops[:skipped]):
                following = [*order[1:], 0]
                added = apart[order, stop] + apart[stop, following] - apart[order, following]
                order.insert(int(added.argmin()) + 1, stop)
            yield order


def _finite_mean(values: list[float]) -> float:
    finite = list(filter(math.isfinite, values))
    return sum(finite) / len(finite) if finite else 0.0
