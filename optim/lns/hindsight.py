"""The best day that the search finds with every release known in advance, and still respected."""

import math
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace

from optim.budget import Allowance, Budgeted
from optim.kernels.threads import in_parallel, thread_count
from optim.lns.solver import Solver
from optim.profit import profitable
from optim.protocol import Snapshot, Vehicle
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.rejection import refusal
from sim.model.routes import Route, tidy
from sim.random_streams import Stream, stream

# Past so many moves a request, a fresh start gains more than a slower cooling.
MOVES_A_REQUEST = 6000
MOST_STARTS = 16
FEWEST_FOR_PARTS = 600  # stops; below this, each core does better with a start of its own
SLOWER_WITH_FLEETS = 4  # roughly, a move against one on a plain day


def best_day(day: Instance, policy: Policy, budget: Budgeted, seed: int) -> tuple[list[Route], int]:
    """Return each vehicle's route on a day in release order, and the evaluations made."""
    accepted = [s for s in day.stop_of.values() if s != DEPOT and not refusal(day, policy, s)]
    pending = tuple(stop for first in accepted for stop in day.stops_with(first))
    if not pending:
        return [], 0
    count = len(pending)
    types = map(day.numbering.type_of, range(day.numbering.enough(0, len(accepted))))
    vehicles = tuple(Vehicle(DEPOT, day.views[t].starts, 0.0, type=t) for t in types)
    snapshot = Snapshot(day.opens, pending, vehicles, seed, math.inf, 1, day, policy)
    allowance = budget.allowance(1, 2 * MOVES_A_REQUEST * min(count, 1000))
    is_slow = allowance.is_seconds and not day.has_plain_fleet
    starts = _starts(allowance, count * (SLOWER_WITH_FLEETS if is_slow else 1))
    each, in_parts = allowance.times(1 / starts), starts == 1 and count > FEWEST_FOR_PARTS
    if allowance.is_seconds and not in_parts:
        starts *= thread_count()

    def search(start: int) -> tuple[list[Route], int]:
        own_seed = int(stream(seed, Stream.SEARCH, start).integers(2**32))
        solver = Solver(replace(snapshot, seed=own_seed), {}, side_by_side=in_parts)
        solver.improve(each)
        routes = [tidy(DEPOT, route) for route in profitable(snapshot, solver.routes())]
        return _on_first_vehicles(vehicles, routes), solver.evaluations

    def cost(routes: list[Route]) -> tuple[int, float]:
        """Serving comes first for the requests whose rejection has no price."""
        left_out = [snapshot.worth(stop) for stop in sorted(set(accepted).difference(*routes))]
        driving = sum(map(snapshot.cost, vehicles, routes))
        return left_out.count(math.inf), driving + sum(filter(math.isfinite, left_out))

    found = in_parallel(search, range(starts))
    return min((routes for routes, _ in found), key=cost), sum(made for _, made in found)


def _on_first_vehicles(vehicles: Sequence[Vehicle], routes: Sequence[Route]) -> list[Route]:
    """Move each type's routes up to its lowest numbers, and leave off the idle ones after them."""
    waiting: defaultdict[int, deque[Route]] = defaultdict(deque)
    for vehicle, route in zip(vehicles, routes, strict=True):
        waiting[vehicle.type].extend([route] if route else [])
    moved = [waiting[v.type].popleft() if waiting[v.type] else () for v in vehicles]
    return moved[: max((count for count, route in enumerate(moved, 1) if route), default=0)]


def _starts(allowance: Allowance, requests: int) -> int:
    return min(max(int(allowance.moves / requests / MOVES_A_REQUEST), 1), MOST_STARTS)
