"""The repair step on a day with costs, where a request may be left out on purpose."""

import math
from collections.abc import Sequence
from dataclasses import replace

from optim.kernels.problem import problem_of
from optim.protocol import Snapshot
from optim.repair import extended, repair
from sim.model.instance import DEPOT


def serving_most(snapshot: Snapshot) -> list[list[int]]:
    """Extend the earlier plan at any price: requests may pay together for what none does alone."""
    unpriced = replace(snapshot, known=replace(snapshot.known, costs=None))
    return extended(unpriced, problem_of(unpriced))


def finished_at_a_price(snapshot: Snapshot, found: Sequence[Sequence[int]]) -> list[list[int]]:
    """Repair a search's routes, but keep the earlier plan, extended, if that is cheaper."""
    paying = [route if _pays(snapshot, index, route) else () for index, route in enumerate(found)]
    chosen = {stop for route in paying for stop in route}
    wanted = (s for s in snapshot.pending if s in chosen or snapshot.worth(s) == math.inf)
    narrowed = replace(snapshot, pending=tuple(wanted))
    routes = repair(narrowed, problem_of(narrowed), paying)
    earlier = extended(snapshot, problem_of(snapshot))
    return min(routes, earlier, key=lambda plan: _bill(snapshot, plan))


def _pays(snapshot: Snapshot, index: int, route: Sequence[int]) -> bool:
    """A local search drops one request at a time, and may keep a whole route at a loss."""
    if not route:
        return True
    vehicle = snapshot.vehicles[index]
    worth = sum(snapshot.worth(stop) for stop in route if stop != DEPOT)
    return not snapshot.cost(vehicle, route) > worth + snapshot.cost(vehicle, ())


def _bill(snapshot: Snapshot, routes: list[list[int]]) -> tuple[int, float]:
    """Return how many of the requests that come first are left out, and then the cost."""
    planned = {stop for route in routes for stop in route}
    lost = [snapshot.worth(stop) for stop in snapshot.pending if stop not in planned]
    driving = sum(map(snapshot.cost, snapshot.vehicles, routes))
    return lost.count(math.inf), driving + sum(worth for worth in lost if worth < math.inf)
