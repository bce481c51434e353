"""A day's prices as the search has them: in distance, like its temperature and its anticipation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from optim.lns.memory import Search
from optim.protocol import Snapshot, Vehicle
from sim.model.costs import HOUR, Costs
from sim.model.instance import Instance

TIE_BREAK = 1e-4
_SAMPLED_PLACES = 200


@dataclass(frozen=True)
class Prices:
    """`unit` is the money that a unit of distance costs, with the time that it takes at `pace`.

    With several types of vehicle, it is the mean over them.
    """

    snapshot: Snapshot
    costs: Costs
    unit: float
    pace: float

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Prices | None":
        if (costs := snapshot.known.costs) is None:
            return None
        pace = quick_pace(snapshot)
        unit = sum(_unit(view, pace) for view in snapshot.known.views) / len(snapshot.known.views)
        return cls(snapshot, costs, unit or _tie_break(snapshot), pace)

    def weights(self) -> dict[str, float]:
        costs, day = self.costs, self.snapshot.known
        wage = min(view.prices.per_hour for view in day.views)
        hourly = {"wage": wage, "lateness_cost": costs.per_late_hour if day.late_by else 0.0}
        hourly |= {"waiting_cost": costs.per_waiting_hour} if costs.per_waiting_hour else {}
        return {name: price / HOUR / self.unit for name, price in hourly.items()}

    def enter(
        self, search: Search, vehicles: Sequence[Vehicle], per_vehicle: Sequence[float] | None
    ) -> None:
        """Write the prices of vehicles and requests into a search's memory."""
        snapshot, vans, views = self.snapshot, search.vans, self.snapshot.known.views
        terms: Any = search.terms
        is_free = not any(_unit(view, self.pace) for view in views)
        by_type = [self._of_type(view, is_free) for view in views]
        for name in by_type[0]:
            vans[name] = np.array([prices[name] for prices in by_type])[vans["type"]]
        has_price_of_time = bool(terms["waiting_cost"] or terms["lateness_cost"])
        vans["is_timed"] |= (vans["driving_cost"] > 0) | has_price_of_time
        fixed = per_vehicle or [view.prices.per_vehicle for view in views]
        search.tours["opening"] = opening = [
            fixed[v.type] / self.unit
            if v.paid_until is None
            else by_type[v.type]["wage"] * (v.time - v.paid_until)
            for v in vehicles
        ]
        # The wages of the service itself come off what it saves.
        stated = np.array([snapshot.worth(stop) for stop in snapshot.pending]) / self.unit
        requests = [snapshot.known.request_at[stop] for stop in snapshot.pending]
        stated -= terms["wage"] * np.array([sum(s.service for s in r.stops) for r in requests])
        has_price, worth = np.isfinite(stated), search.demands["worth"]
        # A request without a price outweighs a whole vehicle's day, and all that have one.
        hourly = vans["driving_cost"].max(initial=0) + terms["lateness_cost"]
        worth *= vans["distance_cost"].max(initial=1)
        worth += 100 * (max(opening, default=0) + hourly * snapshot.known.day_length)
        worth += stated[has_price].clip(0).sum()
        worth[: len(stated)][has_price] = stated[has_price]
        terms["may_reject"] = has_price.any()

    def _of_type(self, view: Instance, is_free: bool) -> dict[str, float]:
        costs, by_time = view.prices, 1 / HOUR / self.unit
        return {
            "distance_cost": 1.0 if is_free else _unit(view, self.pace) / self.unit or TIE_BREAK,
            "wage": costs.per_hour * by_time,
            "driving_cost": (costs.per_hour + costs.per_driving_hour) * by_time,
            "pace": self.pace / view.vehicle_type.speed_factor,
        }


def _unit(view: Instance, pace: float) -> float:
    costs, time = view.prices, pace / view.vehicle_type.speed_factor
    return costs.per_distance + (costs.per_hour + costs.per_driving_hour) / HOUR * time


def longest_leg(snapshot: Snapshot) -> float:
    """Return a length that no road exceeds."""
    travel = snapshot.known.travel
    if (distances := travel.distances) is not None:
        return float(np.max(distances, where=np.isfinite(distances), initial=0.0))
    return float(2 * travel.detour * np.linalg.norm(np.ptp(travel.points, axis=0)))


def _tie_break(snapshot: Snapshot) -> float:
    """Where driving is free, the shorter of two plans that cost the same should still win."""
    day = snapshot.known
    waiting = day.prices.per_waiting_hour / HOUR * day.day_length
    vehicles = [view.prices.per_vehicle for view in day.views]
    prices = (*vehicles, waiting, *map(snapshot.worth, snapshot.pending))
    least = min((price for price in prices if 0 < price < math.inf), default=1.0)
    return TIE_BREAK * least / (longest_leg(snapshot) or 1.0)


def quick_pace(snapshot: Snapshot) -> float:
    """Return a time for a unit of distance that few roads beat, so that distance bounds a cost."""
    day = snapshot.known
    if day.travel.durations is None:
        return 1 / day.travel.speed
    places = day.legs.places[:: -(-len(day.stops) // _SAMPLED_PLACES)]
    lengths = np.array([day.travel.distances_between(place, places) for place in places])
    times = np.array([day.travel.durations_between(place, places) for place in places])
    is_road = (lengths > 0) & np.isfinite(lengths + times)
    return float(np.quantile(times[is_road] / lengths[is_road], 0.05)) if is_road.any() else 0.0
