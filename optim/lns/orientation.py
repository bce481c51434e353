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

# What it costs to commit, with as much again to come: a full load, in mean round trips, and a unit
# of distance, between stops and from the depot. Tuned together with the factors of anticipation.
TIED_LOAD_COST, TIED_LEG_COST, TIED_DEPOT_LEG_COST = 0.8, 0.68, 0.21
MOST_PUT_OFF = 3

_LONGEST_ORIENTED = 200


def oriented(expected: Anticipation, vehicle: Vehicle, route: Sequence[int]) -> Sequence[int]:
    """Return the order of a route's stops that keeps most of it open to change."""
    snapshot = expected.snapshot
    if DEPOT in route or not 1 < len(route) <= _LONGEST_ORIENTED:
        return route
    stops = np.array([DEPOT, vehicle.place, *route])
    apart = np.minimum(distances_among(expected.roads, stops), 1e100)
    own = [snapshot.known.segments[stop] for stop in stops.tolist()]
    sizes, services = np.array([(segment.load, segment.duration) for segment in own]).T
    to_come = snapshot.policy.cut_off(snapshot.known) - snapshot.time
    load_costs = TIED_LOAD_COST * expected.support * expected.round_trip * sizes / snapshot.capacity
    leg_prices = np.full(len(route), TIED_LEG_COST)
    if vehicle.place == DEPOT:
        leg_prices[0] = TIED_DEPOT_LEG_COST

    def cost(order: list[int]) -> float:
        legs = apart[[1, *order], [*order, 0]]
        spent = legs[:-1] / expected.roads.speed + services[order]
        leaves_in = vehicle.time - snapshot.time + spent.cumsum() - spent
        unknown = expected.more * np.maximum(1 - leaves_in / to_come, 0)
        return legs.sum() + (unknown * (load_costs[order] + leg_prices * legs[:-1])).sum()

    orders = (stops[order].tolist() for order in sorted(_openings(apart), key=cost))
    return next((order for order in orders if snapshot.feasible(vehicle, order)), route)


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
