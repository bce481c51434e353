"""Which stops a route should begin with, when it must leave while requests still come.

What is done early cannot be changed, so a route starts with small loads that lie close together.
Its long legs are left for later, when new requests along them are known.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from optim.kernels.roads import distances_among
from optim.lns.anticipation import Anticipation
from optim.protocol import Vehicle
from sim.model.instance import DEPOT

_LONGEST_ORIENTED = 200


def oriented(expected: Anticipation, vehicle: Vehicle, route: Sequence[int]) -> Sequence[int]:
    """Return the order of a route's stops that keeps most of it open to change."""
    snapshot, factors = expected.snapshot, expected.factors
    if DEPOT in route or not 1 < len(route) <= _LONGEST_ORIENTED:
        return route
    stops = np.array([DEPOT, vehicle.place, *route])
    apart = np.minimum(distances_among(expected.roads, stops), 1e100)
    own = [snapshot.known.segments[stop] for stop in stops.tolist()]
    sizes, services = np.array([(segment.load, segment.duration) for segment in own]).T
    to_come = snapshot.policy.cut_off(snapshot.known) - snapshot.time
    load_costs = (
        factors.tied_load_cost * expected.support * expected.round_trip * sizes / snapshot.capacity
    )
    leg_prices = np.full(len(route), factors.tied_leg_cost)
    if vehicle.place == DEPOT:
        leg_prices[0] = factors.tied_depot_leg_cost

    def cost(order: list[int]) -> float:
        legs = apart[[1, *order], [*order, 0]]
        spent = legs[:-1] / expected.roads.speed + services[order]
        leaves_in = vehicle.time - snapshot.time + spent.cumsum() - spent
        unknown = expected.more * np.maximum(1 - leaves_in / to_come, 0)
        return legs.sum() + (unknown * (load_costs[order] + leg_prices * legs[:-1])).sum()

    orders = (
        stops[order].tolist() for order in sorted(_openings(apart, factors.most_put_off), key=cost)
    )
    return next((order for order in orders if snapshot.feasible(vehicle, order)), route)


def _openings(apart: np.ndarray, most_put_off: int) -> Iterator[list[int]]:
    """Yield the route from either end, with its first few stops put off until later."""
    forwards = list(range(2, len(apart)))
    for stops in (forwards, forwards[::-1]):
        for skipped in range(min(most_put_off, len(stops) - 1) + 1):
            order = stops[skipped:]
            for stop in reversed(stops[:skipped]):
                following = [*order[1:], 0]
                added = apart[order, stop] + apart[stop, following] - apart[order, following]
                order.insert(int(added.argmin()) + 1, stop)
            yield order
