"""What the requests still to come mean for a fleet whose vehicles have a price."""

import math
from collections.abc import Sequence
from itertools import chain, repeat

import numpy as np

from optim.forecast import growth, news_rate
from optim.protocol import Snapshot
from sim.model.commitment import CommitmentRule
from sim.model.pricing import driving_cost

# Tuned on generated days. A stop takes longer than the hop from its nearest, and arrivals vary.
SAFETY = 4.0
# An unused vehicle counts for at least this share of the cheapest rejection, so that it is not
# taken lightly, and yet is taken rather than reject.
LEAST_VEHICLE_PRICE = 0.6
_SAMPLED = 40


def commitment_rule(
    snapshot: Snapshot, routes: Sequence[Sequence[int]], now: float | None = None
) -> CommitmentRule:
    """Return the rule that a plan meets when it takes effect."""
    day, policy = snapshot.known, snapshot.policy
    now = snapshot.time + policy.plan_delay(day) if now is None else now
    if day.costs is None:
        return CommitmentRule(day, policy, now, snapshot.next_plan)
    outlook = _time_in_hand(snapshot, routes), news_rate(snapshot)
    return CommitmentRule(day, policy, now, snapshot.next_plan, *outlook)


def _time_in_hand(snapshot: Snapshot, routes: Sequence[Sequence[int]]) -> float:
    """Return each working vehicle's share of the time that the requests to come will take.

    A vehicle that is held for longer leaves that work to one more vehicle, or to none.
    """
    day, more = snapshot.known, growth(snapshot)
    if not more:
        return 0.0
    working = [
        (vehicle, route)
        for vehicle, route in zip(snapshot.vehicles, chain(routes, repeat(())), strict=False)
        if (route or vehicle.paid_until is not None) and math.isfinite(vehicle.time)
    ]
    if not working:
        return 0.0
    # The cheaper a vehicle is beside its driving, the better it pays to wait and risk another.
    driving = sum(driving_cost(snapshot.view(v), v.place, route) for v, route in working)
    driving /= len(working)
    price = min(view.prices.per_vehicle for view in day.views)
    margin = SAFETY * price / (price + driving) if price and math.isfinite(driving) else 0.0
    if len(working) >= (day.numbering.size or math.inf):
        margin = max(margin, 1.0)
    return margin and margin * more * (len(day.stops) - 1) * _stop_time(snapshot) / len(working)


def _stop_time(snapshot: Snapshot) -> float:
    """Return what one more stop takes: its service, and the drive from the nearest other."""
    day = snapshot.known
    stops = np.arange(len(day.stops))
    times = []
    for stop in stops[1 :: -(-len(stops) // _SAMPLED)].tolist():
        drives = day.legs.durations_between(stops, stop)
        drives[stop] = math.inf
        times.append(day.stops[stop].service + np.nan_to_num(drives.min(), posinf=0.0))
    return float(np.mean(times))


def vehicle_prices(snapshot: Snapshot) -> list[float] | None:
    """Return the part of each type's price that is not left to the requests to come."""
    prices = [view.prices.per_vehicle for view in snapshot.known.views]
    if not any(prices):
        return None
    least = LEAST_VEHICLE_PRICE * min(snapshot.worth(stop) for stop in snapshot.pending)
    # One share for all, so that the choice among types stays as it is.
    share = max(1 / (1 + growth(snapshot)), min(least / min(filter(None, prices)), 1.0))
    return [share * price for price in prices]
