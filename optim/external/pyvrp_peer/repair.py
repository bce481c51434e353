"""The repair step on a day with costs, where a request may be left out on purpose, or a fleet."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from optim.insertion import Insertion
from optim.kernels.problem import problem_of
from optim.protocol import Snapshot, Vehicle
from optim.repair import extended, repair
from sim.model.instance import DEPOT
from sim.model.routes import trim


def serving_most(snapshot: Snapshot) -> list[list[int]]:
    """Extend the earlier plan at any price: requests may pay together for what none does alone."""
    day = snapshot.known
    return _extended(replace(snapshot, known=replace(day, costs=None)) if day.costs else snapshot)


def finished_at_a_price(snapshot: Snapshot, found: Sequence[Sequence[int]]) -> list[list[int]]:
    """Repair a search's routes, but keep the earlier plan, extended, if that is cheaper."""
    pairs = zip(snapshot.vehicles, found, strict=True)
    paying = [_if_it_pays(snapshot, vehicle, route) for vehicle, route in pairs]
    chosen = {stop for route in paying for stop in route}
    wanted = (s for s in snapshot.pending if s in chosen or snapshot.worth(s) == math.inf)
    narrowed = replace(snapshot, pending=tuple(wanted))
    routes, earlier = _repaired(narrowed, paying), _extended(snapshot)
    return min(routes or earlier, earlier, key=lambda plan: _bill(snapshot, plan))


def _extended(snapshot: Snapshot) -> list[list[int]]:
    if snapshot.known.has_plain_fleet:
        return extended(snapshot, problem_of(snapshot))
    routes = [list(route) for route in Insertion().plan(snapshot).routes]
    return routes + [[] for _ in snapshot.vehicles[len(routes) :]]


def _repaired(snapshot: Snapshot, routes: Sequence[Sequence[int]]) -> list[list[int]] | None:
    """Return None if no cut lets a vehicle deliver what it has aboard."""
    if snapshot.known.has_plain_fleet:
        return repair(snapshot, problem_of(snapshot), routes)
    vehicles = [
        replace(vehicle, route=trim(snapshot.view(vehicle), vehicle.start, route))
        for vehicle, route in zip(snapshot.vehicles, routes, strict=True)
    ]
    if not all(snapshot.feasible(v, v.route) for v in vehicles if v.aboard):
        return None
    return _extended(replace(snapshot, vehicles=tuple(vehicles)))


def _if_it_pays(snapshot: Snapshot, vehicle: Vehicle, route: Sequence[int]) -> Sequence[int]:
    """A local search drops one request at a time, and may keep a whole route at a loss."""
    if not route:
        return route
    owed = [stop for stop in route if stop in vehicle.aboard]
    if not snapshot.feasible(vehicle, owed):
        return route
    is_loss = snapshot.cost(vehicle, route) > sum(_worths(snapshot, route)) + snapshot.cost(
        vehicle, owed
    )
    return owed if is_loss else route


def _worths(snapshot: Snapshot, stops: Iterable[int]) -> list[float]:
    """Return the worth of each request that begins at one of these stops."""
    first_stop = snapshot.known.first_stop
    return [snapshot.worth(stop) for stop in stops if first_stop(stop) == stop != DEPOT]


def _bill(snapshot: Snapshot, routes: list[list[int]]) -> tuple[int, float]:
    """Return how many of the requests that come first are left out, and then the cost."""
    planned = {stop for route in routes for stop in route}
    lost = _worths(snapshot, (stop for stop in snapshot.pending if stop not in planned))
    driving = sum(map(snapshot.cost, snapshot.vehicles, routes))
    return lost.count(math.inf), driving + sum(worth for worth in lost if worth < math.inf)
