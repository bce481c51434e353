"""The repair step that the optimizers share: cut what breaks a rule, and insert what is missing."""

from collections.abc import Sequence

import numpy as np

from optim.kernels.cheapest_insertion import chains_for, insert_all
from optim.kernels.problem import Problem, pack, served, unpack
from optim.missing_roads import completed
from optim.protocol import Snapshot
from sim.model.routes import trim


def insert(
    problem: Problem, routes: Sequence[Sequence[int]], stops: Sequence[int]
) -> list[list[int]]:
    """Add stops, in turn, to one feasible route a vehicle. One that fits nowhere is left out."""
    packed = pack(routes, spare=2 * len(stops))
    insert_all(problem, packed, np.array(stops, dtype=np.int64), chains_for(packed))
    return unpack(packed)


def extended(snapshot: Snapshot, problem: Problem) -> list[list[int]]:
    """Return the earlier routes with the new requests put in."""
    earlier = [vehicle.route for vehicle in snapshot.vehicles]
    return completed(snapshot, problem, insert(problem, earlier, snapshot.unplanned))


def repair(
    snapshot: Snapshot, problem: Problem, routes: Sequence[Sequence[int]]
) -> list[list[int]]:
    """Cut each route until it is feasible, then insert whatever is missing (Algorithm 8.5)."""
    kept = [
        trim(snapshot.known, vehicle.start, routes[index])
        if index < len(routes) and routes[index]
        else ()
        for index, vehicle in enumerate(snapshot.vehicles)
    ]
    planned = {stop for route in kept for stop in route}
    missing = [stop for stop in snapshot.pending if stop not in planned]
    return completed(snapshot, problem, insert(problem, kept, missing))


def finished(
    snapshot: Snapshot,
    problem: Problem,
    found: Sequence[Sequence[int]],
    *,
    or_shorter: bool = False,
) -> list[list[int]]:
    """Repair a search's routes, but keep the earlier plan, extended, if that serves more.

    With `or_shorter`, the earlier plan also wins by distance when nothing new has come.
    """
    routes = repair(snapshot, problem, found)
    if served(routes) == len(snapshot.pending) and (snapshot.unplanned or not or_shorter):
        return routes

    def cost(plan: list[list[int]]) -> tuple[int, float]:
        pairs = zip(snapshot.vehicles, plan, strict=True)
        distance = sum(snapshot.length(*pair) for pair in pairs) if or_shorter else 0.0
        return -served(plan), distance

    return min(routes, extended(snapshot, problem), key=cost)
