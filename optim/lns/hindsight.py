"""The best day that the search finds with every release known in advance, and still respected."""

import math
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


def best_day(day: Instance, policy: Policy, budget: Budgeted, seed: int) -> tuple[list[Route], int]:
    """Return the routes for a day in release order, and the evaluations made."""
    pending = tuple(p for p in range(1, len(day.stops)) if refusal(day, policy, p) is None)
    if not pending:
        return [], 0
    count = len(pending)
    vehicles = (Vehicle(DEPOT, day.opens, 0.0),) * min(day.vehicle_type.vehicles or count, count)
    snapshot = Snapshot(day.opens, pending, vehicles, seed, math.inf, 1, day, policy)
    starts, each = _divide(budget.allowance(1, 2 * MOVES_A_REQUEST * min(count, 1000)), count)

    def search(start: int) -> tuple[list[Route], int]:
        own_seed = int(stream(seed, Stream.SEARCH, start).integers(2**32))
        solver = Solver(replace(snapshot, seed=own_seed), {})
        solver.improve(each)
        routes = profitable(snapshot, solver.routes())
        return [tidy(DEPOT, route) for route in routes if route], solver.evaluations

    def cost(routes: list[Route]) -> tuple[int, float]:
        """Serving comes first for the requests whose rejection has no price."""
        left_out = [snapshot.worth(stop) for stop in sorted(set(pending).difference(*routes))]
        driving = sum(snapshot.cost(vehicles[0], route) for route in routes)
        return left_out.count(math.inf), driving + sum(filter(math.isfinite, left_out))

    found = in_parallel(search, range(starts))
    return min((routes for routes, _ in found), key=cost), sum(made for _, made in found)


def _divide(allowance: Allowance, requests: int) -> tuple[int, Allowance]:
    starts = min(max(int(allowance.moves / requests / MOVES_A_REQUEST), 1), MOST_STARTS)
    return starts * (thread_count() if allowance.is_seconds else 1), allowance.times(1 / starts)
