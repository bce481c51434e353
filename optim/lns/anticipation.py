"""Planning for the requests that are still to come, from the known ones and the cut-off alone.

Each known request stands for some more, nearby and alike. So a route should leave room for them,
set off early enough to take them in, and begin with stops that tie down little of its capacity.
The factors were tuned on redrawn release times and on generated days.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optim.forecast import growth
from optim.neighbours import nearest
from optim.protocol import Snapshot, Vehicle
from optim.roads import Roads, distances_among, roads_of
from sim.instance import DEPOT

P = dict(cap=1.0, a=0.45, oc=3.0, os=0.5, res=0.6, dep=0.4, mu=1.5, skip=3, ec=0.0)
_SAMPLED = 200
_LONGEST_ORIENTED = 200


@dataclass(frozen=True)
class Outlook:
    """`more` is the requests to come for each one known, and `stop_time` what each will take."""

    snapshot: Snapshot
    roads: Roads
    more: float
    round_trip: float
    stop_time: float

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Outlook | None":
        """Return None when nothing is to come, or when no vehicle on the road could take it."""
        day, more = snapshot.known, min(growth(snapshot), P["cap"])
        known = len(day.requests)
        if not more or known < 3 or day.loading == "per_request":
            return None
        roads, travel = roads_of(day.travel), day.travel
        places = np.arange(1, known + 1)
        sample = places[:: -(-known // _SAMPLED)].tolist()
        closest = places[nearest(roads, places, 2)[:, 1]].tolist()
        trips = [travel.distance(DEPOT, p) + travel.distance(p, DEPOT) for p in sample]
        stops = [day.at[p].service + travel.duration(p, closest[p - 1]) for p in sample]
        return cls(snapshot, roads, more, _finite_mean(trips), _finite_mean(stops))

    def weights(self) -> dict[str, float]:
        """Return the search's terms for the load that a route is expected to have no room for."""
        capacity = self.snapshot.capacity
        sizes = np.array([r.size for r in self.snapshot.known.requests if r.size <= capacity])
        if math.isinf(capacity) or not sizes.any():
            return {}
        # The deviation of the load that a full route's requests will bring.
        deviation = math.sqrt(self.more * capacity * (sizes**2).sum() / sizes.sum())
        return {
            "load_per_stop": P["a"] * self.more * sizes.mean(),
            "overflow_cost": P["oc"] * self.round_trip / capacity,
            "overflow_spread": P["os"] * deviation,
        }

    def reserve(self, vehicle: Vehicle, route: Sequence[int]) -> float:
        """Return the time to keep in hand, on top of T_AC, for the stops that a route will gain."""
        factor = P["res"] + P["dep"] * (vehicle.place == DEPOT)
        return factor * self.more * len(route) * self.stop_time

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
        price = P["mu"] * self.more * self.round_trip / snapshot.capacity

        def cost(order: list[int]) -> float:
            legs = apart[[1, *order], [*order, 0]]
            spent = legs[:-1] / self.roads.speed + services[order]
            unknown = np.maximum(
                1 - (vehicle.time - snapshot.time + spent.cumsum() - spent) / to_come, 0
            )
            return legs.sum() + price * (unknown * sizes[order]).sum()

        orders = (places[order].tolist() for order in sorted(_openings(apart), key=cost))
        return next((order for order in orders if snapshot.feasible(vehicle, order)), route)


def _openings(apart: np.ndarray) -> Iterator[list[int]]:
    """Yield the route from either end, with its first few stops put off until later."""
    forwards = list(range(2, len(apart)))
    for stops in (forwards, forwards[::-1]):
        for skipped in range(min(int(P["skip"]), len(stops) - 1) + 1):
            order = stops[skipped:]
            for stop in reversed(stops[:skipped]):
                following = [*order[1:], 0]
                added = apart[order, stop] + apart[stop, following] - apart[order, following]
                order.insert(int(added.argmin()) + 1, stop)
            yield order


def _finite_mean(values: list[float]) -> float:
    finite = list(filter(math.isfinite, values))
    return sum(finite) / len(finite) if finite else 0.0
