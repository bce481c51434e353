"""A day's prices as the search has them: in distance, like its temperature and its anticipation."""

import math
from dataclasses import dataclass

import numpy as np

from optim.protocol import Snapshot, Vehicle
from sim.model.costs import HOUR, Costs

_SAMPLED_PLACES = 200


@dataclass(frozen=True)
class Prices:
    """`unit` is the money that a unit of distance costs, with the time that it takes at `pace`."""

    costs: Costs
    unit: float
    pace: float

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Prices | None":
        if (costs := snapshot.known.costs) is None:
            return None
        pace = _quick_pace(snapshot)
        unit = costs.per_distance + (costs.per_hour + costs.per_driving_hour) / HOUR * pace
        return cls(costs, unit or _tie_break(snapshot, costs), pace)

    def weights(self) -> dict[str, float]:
        costs, by_time = self.costs, 1 / HOUR / self.unit
        return {
            "wage": costs.per_hour * by_time,
            "driving_cost": (costs.per_hour + costs.per_driving_hour) * by_time,
            "pace": self.pace,
        } | ({"waiting_cost": costs.per_waiting_hour * by_time} if costs.per_waiting_hour else {})

    def opening(self, vehicle: Vehicle, per_vehicle: float) -> float:
        """Return what it costs to give a vehicle any route at all."""
        if vehicle.paid_until is None:
            return per_vehicle / self.unit
        return self.costs.per_hour / HOUR * (vehicle.time - vehicle.paid_until) / self.unit

    def worth(self, snapshot: Snapshot, stop: int) -> float:
        """Return what serving a request saves, less the wages of the service itself."""
        wages = self.costs.per_hour / HOUR * snapshot.known.stops[stop].service
        return (snapshot.worth(stop) - wages) / self.unit


def longest_leg(snapshot: Snapshot) -> float:
    """Return a length that no road exceeds."""
    travel = snapshot.known.travel
    if (distances := travel.distances) is not None:
        return float(np.max(distances, where=np.isfinite(distances), initial=0.0))
    return float(2 * travel.detour * np.linalg.norm(np.ptp(travel.points, axis=0)))


def _tie_break(snapshot: Snapshot, costs: Costs) -> float:
    """Where driving is free, the shorter of two plans that cost the same should still win."""
    waiting = costs.per_waiting_hour / HOUR * snapshot.known.day_length
    prices = (costs.per_vehicle, waiting, *map(snapshot.worth, snapshot.pending))
    least = min((price for price in prices if 0 < price < math.inf), default=1.0)
    return 1e-4 * least / (longest_leg(snapshot) or 1.0)


def _quick_pace(snapshot: Snapshot) -> float:
    """Return a time for a unit of distance that few roads beat, so that distance bounds a cost."""
    day = snapshot.known
    if day.travel.durations is None:
        return 1 / day.travel.speed
    stops = np.arange(len(day.stops))[:: -(-len(day.stops) // _SAMPLED_PLACES)]
    lengths = np.array([day.legs.distances_between(stop, stops) for stop in stops])
    times = np.array([day.legs.durations_between(stop, stops) for stop in stops])
    is_road = (lengths > 0) & np.isfinite(lengths + times)
    return float(np.quantile(times[is_road] / lengths[is_road], 0.05)) if is_road.any() else 0.0
