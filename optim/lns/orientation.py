"""Which stops a route should begin with, when it must leave while requests still come.

What is done early cannot be changed, so a route starts with small loads that lie close together.
Its long legs are left for later, when new requests along them are known.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from optim.kernels.roads import distances_among
from optim.lns.anticipation import Anticipation
from optim.protocol import Vehicle
from sim.model.instance import DEPOT

_LONGEST_ORIENTED = 200
_END, _START = range(2)  # the rows before those of the route's stops


def oriented(expected: Anticipation, vehicle: Vehicle, route: Sequence[int]) -> Sequence[int]:
    """Return the order of a route's stops that keeps most of it open to change."""
    snapshot, factors = expected.snapshot, expected.factors
    if DEPOT in route or not 1 < len(route) <= _LONGEST_ORIENTED:
        return route
    # Lists, since a route is too short for NumPy's calls to pay.
    stops = [DEPOT, vehicle.place, *route]
    apart = np.minimum(distances_among(expected.roads, np.array(stops)), 1e100).tolist()
    own, speed = [snapshot.known.segments[stop] for stop in stops], expected.roads.speed
    to_come = snapshot.policy.cut_off(snapshot.known) - snapshot.time
    load_price = factors.tied_load_cost * expected.support * expected.round_trip / snapshot.capacity
    first_price = factors.tied_depot_leg_cost if vehicle.place == DEPOT else factors.tied_leg_cost

    def cost(order: list[int]) -> float:
        here, leaves_in, leg_price, total = _START, vehicle.time - snapshot.time, first_price, 0.0
        for stop in order:
            leg, unknown = apart[here][stop], expected.more * max(1 - leaves_in / to_come, 0)
            total += leg + unknown * (load_price * own[stop].load + leg_price * leg)
            leaves_in += leg / speed + own[stop].duration
            here, leg_price = stop, factors.tied_leg_cost
        return float(total + apart[here][_END])

    best_first = sorted(_openings(apart, factors.most_put_off), key=cost)
    orders = ([stops[index] for index in order] for order in best_first)
    return next((order for order in orders if snapshot.feasible(vehicle, order)), route)


def _openings(apart: list[list[float]], most_put_off: int) -> Iterator[list[int]]:
    """Yield the route from either end, with its first few stops put off until later."""
    forwards = list(range(2, len(apart)))
    for stops in (forwards, forwards[::-1]):
        for skipped in range(min(most_put_off, len(stops) - 1) + 1):
            order = stops[skipped:]
            for stop in reversed(stops[:skipped]):
                gaps = pairwise([*order, _END])
                added = [apart[a][stop] + apart[stop][b] - apart[a][b] for a, b in gaps]
                order.insert(added.index(min(added)) + 1, stop)
            yield order
