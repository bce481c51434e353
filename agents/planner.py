"""The optimizer as a process. Nothing that it returns is trusted until it has been checked."""

import operator
import time
from collections import Counter
from collections.abc import Generator
from typing import Any

import simpy

from agents.board import Board
from agents.world import Turn, World
from optim.protocol import Optimizer, OptimizerError, Plan, Snapshot
from sim.model.instance import DEPOT
from sim.model.routes import Route, breach, tidy


class Planner:
    def __init__(self, optimizer: Optimizer, fallback: Optimizer | None = None) -> None:
        self._optimizer, self._fallback = optimizer, fallback
        self.seconds = 0.0
        self.cause: BaseException | None = None

    def process(
        self, world: World, board: Board, snapshot: Snapshot
    ) -> Generator[simpy.Event, Any, Plan]:
        """Plan on the snapshot, and hand the plan over once the latency has passed."""
        plan, fault = Plan([]), None
        if snapshot.pending:
            world.log.flush()  # so that the log is whole if the optimizer kills the process
            try:
                plan = _checked(self.ask(snapshot), snapshot, board)
            except (Exception, SystemExit) as error:
                self.cause = error
                is_ours = isinstance(error, OptimizerError)
                fault = str(error) if is_ours else f"{type(error).__name__}: {error}"
        delay = world.policy.plan_delay(world.day) if snapshot.pending else 0.0
        yield world.clock.at(snapshot.time + delay, Turn.DISPATCHER)
        if fault is None:
            return plan
        can_go_on = self._fallback is not None
        world.log.record("optimizer_error", t=world.clock.now, cause=fault, fallback=can_go_on)
        if self._fallback is None:
            raise OptimizerError(f"the optimizer failed at time {snapshot.time:g}: {fault}")
        return _checked(self._fallback.plan(snapshot), snapshot, board)

    def ask(self, snapshot: Snapshot) -> Plan:
        began = time.perf_counter()
        try:
            return self._optimizer.plan(snapshot)
        finally:
            self.seconds += time.perf_counter() - began


def _checked(plan: object, snapshot: Snapshot, board: Board) -> Plan:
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
        if route != vehicle.route and not board.is_feasible(vehicle.start, route):
            cause = breach(snapshot.known, vehicle.start, route)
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
