"""Planning for the requests that are still to come, from the known ones and the cut-off alone.

Each known request stands for some more, nearby and alike. So a route should leave room for them,
be short enough to wait for them, and set off early enough to take them in. That counts only as far
as the day's arrivals have really come near the requests known at opening. Where demand drifts
across the map instead, any route's spare room may be wanted, and early work is a risk in itself.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optim.forecast import growth
from optim.kernels.neighbours import nearest
from optim.kernels.problem import Ints
from optim.kernels.roads import Roads, roads_of
from optim.lns.factors import Factors
from optim.lns.prices import Prices
from optim.protocol import Snapshot, Vehicle
from sim.model.instance import DEPOT, Instance

_SAMPLED = 200
# Where vehicles have a price. Both were tuned on generated days.
EXTRA_VEHICLES = 1.5  # what a route that is too long by the rest of the day is taken to cost
PRICED_TIME_SHARE = 0.75  # takes the place of `Factors.time_share`


@dataclass(frozen=True)
class Anticipation:
    """`more` is the requests to come for each one known, and `stop_time` what each will take.

    `support` is the share of them expected near known ones. `hop` is the mean distance from a
    request to its nearest.
    """

    snapshot: Snapshot
    factors: Factors
    roads: Roads
    more: float
    support: float
    round_trip: float
    hop: float
    stop_time: float
    sizes: np.ndarray

    @classmethod
    def of(cls, snapshot: Snapshot, factors: Factors) -> "Anticipation | None":
        """Return None when nothing is to come, no route could wait for it, or vehicles differ."""
        day, more = snapshot.known, min(growth(snapshot), 1.0)
        known = len(day.requests)
        is_eager = snapshot.policy.commitment == "eager"
        if not more or known < 3 or day.loading == "per_request" or is_eager:
            return None
        if not day.is_uniform or day.has_pickups:
            return None
        roads, legs = roads_of(day.legs), day.legs
        stops = np.arange(1, known + 1)
        sample = stops[:: -(-known // _SAMPLED)].tolist()
        neighbours = nearest(roads, stops, 3)[:, 1:]
        closest, support = stops[neighbours[:, 0]].tolist(), _support(day, neighbours, factors)
        trips = [legs.distance(DEPOT, p) + legs.distance(p, DEPOT) for p in sample]
        times = [day.stops[p].service + legs.duration(p, closest[p - 1]) for p in sample]
        sizes = np.array([r.size for r in day.requests if r.size <= snapshot.capacity])
        hops = [legs.distance(p, closest[p - 1]) for p in sample]
        round_trip, hop, stop_time = map(_finite_mean, (trips, hops, times))
        if not (round_trip and stop_time):
            return None
        return cls(snapshot, factors, roads, more, support, round_trip, hop, stop_time, sizes)

    def weights(self) -> dict[str, float]:
        """Return the terms of `foreseen_cost`."""
        return self._load_weights() | self._time_weights() | self._fleet_weights()

    def _fleet_weights(self) -> dict[str, float]:
        """Work that a route has no time for needs another vehicle, at that vehicle's price."""
        prices, left = Prices.of(self.snapshot), self.snapshot.closes - self.snapshot.time
        if not (prices and prices.costs.per_vehicle and self._length_decides):
            return {}
        price = prices.costs.per_vehicle / prices.unit
        usual = self._time_weights()["overtime_cost"]
        return {
            "overtime_cost": usual + EXTRA_VEHICLES * price / left,
            "time_per_stop": PRICED_TIME_SHARE * min(growth(self.snapshot), 3) * self.stop_time,
        }

    @property
    def more_nearby(self) -> float:
        return self.more * self.support

    @property
    def _drift(self) -> float:
        return 1 - self.support

    @cached_property
    def _load_matters(self) -> bool:
        return math.isfinite(self.snapshot.capacity) and bool(self.sizes.any())

    @cached_property
    def _mean_size(self) -> float:
        return float(self.sizes.mean())

    def _load_weights(self) -> dict[str, float]:
        if not self._load_matters:
            return {}
        factors = self.factors
        capacity, sizes = self.snapshot.capacity, self.sizes
        # The deviation of the load that a full route's requests will bring.
        deviation = math.sqrt(self.more_nearby * capacity * (sizes**2).sum() / sizes.sum())
        return {
            "load_per_stop": factors.load_share * self.more_nearby * self._mean_size,
            "overflow_cost": factors.overflow_cost * self.support * self.round_trip / capacity,
            "overflow_spread": factors.overflow_spread * deviation,
        }

    @property
    def _length_decides(self) -> bool:
        """Whether it is a route's length that decides when it leaves, and not a window."""
        return not self.snapshot.known.with_windows

    @cached_property
    def _detours(self) -> float:
        """What a day of stops costs in round trips. The more, the better another vehicle looks."""
        driven = self.hop / self.stop_time * self.snapshot.known.day_length
        return max(driven / self.round_trip, self.factors.fewest_detours)

    def _time_weights(self) -> dict[str, float]:
        day, policy = self.snapshot.known, self.snapshot.policy
        if not self._length_decides:
            return {}
        factors = self.factors
        full_rate, stops = self.round_trip / day.day_length, day.day_length / self.stop_time
        rate = self.support * full_rate
        if self._load_matters:
            stops = min(stops, day.vehicle_type.capacity / self._mean_size)
        crowding = math.sqrt(self._detours * stops)
        return {
            "time_per_stop": factors.time_share * self.more_nearby * self.stop_time,
            "overtime_cost": factors.overtime_cost * rate,
            "overtime_spread": factors.overtime_spread * day.day_length,
            "cut_off": policy.cut_off(day) + factors.early_lead * day.day_length,
            "early_cost": factors.early_cost * crowding * rate / day.day_length,
            "early_load_cost": factors.early_load_cost * rate / day.vehicle_type.capacity,
            "early_time_cost": factors.early_drift_cost * self._drift * full_rate,
        }

    def reserve(self, vehicle: Vehicle, route: Sequence[int]) -> float:
        """Return the time to keep in hand, on top of T_AC, for the stops that a route will gain."""
        if not self._length_decides:
            return 0.0
        factors = self.factors
        gained, room = self.more_nearby * len(route), math.inf
        if self._load_matters:
            size = self._mean_size
            gained += self.more_nearby * factors.served_stop_weight * vehicle.load / size
            load = vehicle.load + sum(self.snapshot.known.request_at[stop].size for stop in route)
            room = max(self.snapshot.capacity - load, 0.0) / size
            # A full route still gains some, by handing large requests to others.
            gained = min(gained, room + factors.swapped_share * gained)
        # The more there is to come, the more of it will come after the vehicle has passed.
        nearby = (
            factors.reserve * gained * self.stop_time / math.sqrt(self.more_nearby * self._detours)
        )
        # A route with room also takes over stops from fuller ones, wherever the news falls.
        after_cut_off = self.snapshot.closes - self.snapshot.policy.cut_off(self.snapshot.known)
        filling = min(room * self.stop_time, factors.longest_filling * after_cut_off)
        share = factors.room_reserve + factors.room_drift_reserve * self._drift
        return nearby + share * math.sqrt(self.more) * filling


def _support(day: Instance, neighbours: Ints, factors: Factors) -> float:
    """Return, from 0 to 1, how well the opening's requests have foretold where later ones lie.

    If both come from one distribution, an arrival's neighbours are of the opening as often as any
    request is. Where demand moves across the map through the day, they are not.
    """
    is_old = np.array([request.release <= day.opens for request in day.requests])
    found = is_old[neighbours[~is_old]].sum() / neighbours.shape[1]
    expected = (~is_old).sum() * is_old.sum() / (len(is_old) - 1)
    likeness = (found + factors.trusted_arrivals) / (expected + factors.trusted_arrivals)
    return min(likeness / factors.full_support, 1.0) ** factors.support_exponent


def _finite_mean(values: list[float]) -> float:
    finite = list(filter(math.isfinite, values))
    return sum(finite) / len(finite) if finite else 0.0
