"""Leaving out the requests, and the vehicles, that cost more than they are worth."""

import math
from collections.abc import Container, Sequence

from optim.protocol import Snapshot, Vehicle
from sim.model.costs import HOUR
from sim.model.instance import DEPOT
from sim.model.routes import Route, without


def profitable(
    snapshot: Snapshot,
    routes: Sequence[Sequence[int]],
    per_vehicle: Sequence[float] | None = None,
    kept: Container[int] = (),
) -> list[Sequence[int]]:
    """Return the routes without what does not pay. One that is `kept` goes only with all.

    `per_vehicle` is the part of each type's price that a new route has to earn.
    """
    costs = snapshot.known.costs
    if costs is None or not (costs.per_rejection or snapshot.known.has_values):
        return list(routes)
    whole = [view.prices.per_vehicle for view in snapshot.known.views]
    rebates = [a - b for a, b in zip(whole, per_vehicle or whole, strict=True)]
    pairs = zip(snapshot.vehicles, routes, strict=True)
    return [
        route and _pruned(snapshot, v, tuple(route), rebates[v.type], kept) for v, route in pairs
    ]


def _pruned(
    snapshot: Snapshot, vehicle: Vehicle, route: Route, rebate: float, kept: Container[int]
) -> Route:
    def cost(stops: Route) -> float:
        is_opened = bool(stops) and vehicle.paid_until is None
        return snapshot.cost(vehicle, stops) - rebate * is_opened

    day, index, least = snapshot.known, 0, cost(route)
    while index < len(route):
        stop = route[index]
        is_free = stop != DEPOT and stop not in kept and day.first_stop(stop) == stop
        if is_free and _may_not_pay(snapshot, vehicle, route, index):
            rest = without(day, vehicle.place, route, stop)
            if snapshot.feasible(vehicle, rest) and cost(rest) + snapshot.worth(stop) < least:
                index, route, least = 0, rest, cost(rest)
                continue
        index += 1
    owed = tuple([stop for stop in route if stop in vehicle.aboard])
    worth = sum(snapshot.worth(stop) for stop in route if stop and day.first_stop(stop) == stop)
    return owed if cost(owed) + worth < least and snapshot.feasible(vehicle, owed) else route


def _may_not_pay(snapshot: Snapshot, vehicle: Vehicle, route: Route, index: int) -> bool:
    """A quick look at a stop's detour, which spares most the costing of a whole route."""
    day, stop = snapshot.view(vehicle), route[index]
    costs = day.prices
    if math.isinf(worth := snapshot.worth(stop)):
        return False
    if (
        day.partners[stop]
        or costs.per_waiting_hour
        or day.late_by
        or (costs.per_hour and day.with_windows)
    ):
        return True
    before = route[index - 1] if index else vehicle.place
    after = route[index + 1] if index + 1 < len(route) else DEPOT
    length, time = (
        leg(before, stop) + leg(stop, after) - leg(before, after)
        for leg in (day.legs.distance, day.legs.duration)
    )
    wages = (costs.per_hour + costs.per_driving_hour) * (time + day.stops[stop].service) / HOUR
    return costs.per_distance * length + wages > worth
