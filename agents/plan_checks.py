"""Nothing in a plan is trusted until it has been checked."""

import operator
from collections import Counter

from agents.board import Board
from optim.protocol import OptimizerError, Plan, Snapshot
from sim.model.breach import breach
from sim.model.instance import DEPOT
from sim.model.routes import Route, tidy


def checked(plan: object, snapshot: Snapshot, board: Board) -> Plan:
    """Return the plan in plain tuples and whole numbers, or raise with its first fault."""
    if not isinstance(plan, Plan):
        raise OptimizerError(f"it returned a {type(plan).__name__}, not a Plan")
    try:
        given = [tuple(map(operator.index, route)) for route in plan.routes]
        commit = {operator.index(v): operator.index(count) for v, count in plan.commit.items()}
        evaluations = operator.index(plan.evaluations)
    except (TypeError, AttributeError) as error:
        raise OptimizerError(f"its plan is not made of whole numbers ({error})") from None
    if not 0 <= evaluations < 2**53:
        raise OptimizerError(f"its plan counts {evaluations} evaluations")
    if len(given) > len(snapshot.vehicles):
        raise OptimizerError(f"it plans {len(given)} routes for {len(snapshot.vehicles)} vehicles")
    if not commit.keys() <= set(range(len(given))):
        raise OptimizerError("its plan commits stops of a vehicle that has no route")
    _check_requests(given, snapshot)
    routes = []
    for index, (vehicle, stops) in enumerate(zip(snapshot.vehicles, given, strict=False)):
        route = stops and tidy(vehicle.place, stops)
        if route and route != vehicle.route and not board.is_feasible(index, vehicle.start, route):
            cause = breach(snapshot.view(vehicle), vehicle.start, route)
            raise OptimizerError(f"routes[{index}] is infeasible: {cause}")
        routes.append(route)
    return Plan(routes, evaluations, commit)


def _check_requests(routes: list[Route], snapshot: Snapshot) -> None:
    planned = [stop for route in routes for stop in route if stop != DEPOT]
    distinct = set(planned)
    if strangers := distinct.difference(snapshot.pending):
        raise OptimizerError(f"its plan has {min(strangers)}, which is not a pending request")
    if len(distinct) < len(planned):
        [(twice, _)] = Counter(planned).most_common(1)
        raise OptimizerError(f"its plan has request {twice} twice")
