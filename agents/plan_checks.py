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
        wait_at = {operator.index(v): operator.index(stop) for v, stop in plan.wait_at.items()}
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
    if board.has_pairs:
        _check_pairs(given, snapshot)
    routes = []
    for index, (vehicle, stops) in enumerate(zip(snapshot.vehicles, given, strict=False)):
        route = stops and tidy(vehicle.place, stops)
        if route and route != vehicle.route and not board.is_feasible(index, vehicle.start, route):
            cause = breach(snapshot.view(vehicle), vehicle.start, route)
            raise OptimizerError(f"routes[{index}] is infeasible: {cause}")
        routes.append(route)
    for index, stop in wait_at.items():
        if fault := _fault_of_waiting(index, stop, routes, snapshot, board):
            raise OptimizerError(f"wait_at[{index}] is {stop}, but {fault}")
    return Plan(routes, evaluations, commit, wait_at)


def _fault_of_waiting(
    index: int, stop: int, routes: list[Route], snapshot: Snapshot, board: Board
) -> str:
    vehicles, stops = snapshot.vehicles, len(snapshot.known.stops)
    if board.has_only_parcels:
        return "this day has only parcels, which are loaded at the depot. Leave wait_at out"
    if not 0 <= index < len(vehicles):
        return f"the vehicles are 0 to {len(vehicles) - 1}"
    if not 0 <= stop < stops:
        return f"the places are 0, for the depot, and the released stops 1 to {stops - 1}"
    if index < len(routes) and routes[index]:
        return "that vehicle has a route. Only one without can be sent to wait"
    if stop == DEPOT != vehicles[index].place and not snapshot.rules(vehicles[index]).reloads:
        return "that vehicle makes one trip, which its depot would end. Name a stop"
    return ""


def _check_requests(routes: list[Route], snapshot: Snapshot) -> None:
    planned = [stop for route in routes for stop in route if stop != DEPOT]
    distinct = set(planned)
    if strangers := distinct.difference(snapshot.pending):
        raise OptimizerError(f"its plan has {min(strangers)}, which is not a pending request")
    if len(distinct) < len(planned):
        [(twice, _)] = Counter(planned).most_common(1)
        raise OptimizerError(f"its plan has request {twice} twice")


def _check_pairs(routes: list[Route], snapshot: Snapshot) -> None:
    partners = snapshot.known.partners
    holders = {stop: index for index, v in enumerate(snapshot.vehicles) for stop in v.aboard}
    for index, route in enumerate(routes):
        where, position = f"routes[{index}]", {stop: at for at, stop in enumerate(route)}
        for stop in route:
            partner = partners[stop]
            if stop in holders:
                if (holder := holders.pop(stop)) != index:
                    raise OptimizerError(
                        f"{where} has the delivery {stop}, which is aboard vehicles[{holder}] and "
                        "must stay on its route"
                    )
            elif partner and partner not in position:
                has, lacks = ("pickup", "delivery") if stop < partner else ("delivery", "pickup")
                raise OptimizerError(
                    f"{where} has the {has} {stop} without its {lacks} {partner}. "
                    "One vehicle makes both stops of a pair"
                )
            elif stop < partner and position[partner] < position[stop]:
                raise OptimizerError(f"{where} has the delivery {partner} before its pickup {stop}")
    for stop, index in holders.items():
        raise OptimizerError(
            f"its plan leaves out the delivery {stop}, which is aboard vehicles[{index}]. "
            f"routes[{index}] must have all of that vehicle's `aboard`"
        )
