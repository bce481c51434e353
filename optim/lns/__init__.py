"""Large neighbourhood search: string removal and greedy insertion, warm-started at each epoch."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field

from optim.budget import Budgeted
from optim.budget_saving import AT_ONCE, BudgetSaver, commits_any, sets_off
from optim.forecast import news_rate
from optim.lns import consensus
from optim.lns.anticipation import Anticipation
from optim.lns.dispatch_waves import dispatched, futures_afforded, goes_in_waves, runs_short
from optim.lns.effort import SpendingByNews, default_evaluations, default_for_waves
from optim.lns.factors import Factors
from optim.lns.haste import haste_weights
from optim.lns.orientation import oriented
from optim.lns.solver import Solver
from optim.profit import profitable
from optim.protocol import Plan, Snapshot, Vehicle
from optim.support import EVERYTHING
from optim.vehicle_matching import with_earlier_vehicles
from optim.workload import commitment_rule, vehicle_prices
from sim.model.commitment import WORTH_OF_NEWS

Cost = Annotated[float, Field(ge=0, le=1e9)]


@dataclass(kw_only=True)
class Lns(Budgeted):
    """The costs are in distance: for a change of vehicle, and for a unit of a request's waiting."""

    supported_features = EVERYTHING

    anticipation: bool = True
    move_cost: Cost = 0.0
    waiting_cost: Cost = 0.0

    def __post_init__(self) -> None:
        self._saver, self._factors = BudgetSaver(), Factors()
        self._spending, self._advised_at = SpendingByNews(), -math.inf

    def with_factors(self, factors: Factors) -> Self:
        """Anticipate with other factors. They are for tuning, and are no option of a scenario."""
        self._factors = factors
        return self

    def plan(self, snapshot: Snapshot) -> Plan:
        looks_ahead = self.anticipation and not (self.move_cost or self.waiting_cost)
        if looks_ahead and goes_in_waves(snapshot):
            return self._plan_wave(snapshot)
        plan = self._plan_routes(snapshot)
        if looks_ahead and consensus.is_due(snapshot, plan.routes, self._advised_at):
            allowance = self.allowance(consensus.SHARE, default_evaluations(snapshot))
            plan, self._advised_at = consensus.advised(snapshot, plan, allowance), snapshot.time
        return plan

    def _plan_wave(self, snapshot: Snapshot) -> Plan:
        per_vehicle, spending = vehicle_prices(snapshot), self._spending
        solver = Solver(snapshot, {}, per_vehicle, side_by_side=True)
        whole = default_for_waves(snapshot)
        solver.improve(self.allowance(spending.take(AT_ONCE / 3 * snapshot.budget_share), whole))
        routes, moves = solver.routes(), 0
        if commits_any(snapshot, routes):
            allowance = self.allowance(spending.for_news(snapshot), whole)
            if futures_afforded(snapshot, allowance) and not runs_short(
                snapshot, routes, per_vehicle
            ):
                routes, moves = dispatched(snapshot, routes, allowance, per_vehicle)
            else:
                solver.improve(allowance)
                routes = solver.routes()
        kept = with_earlier_vehicles(snapshot, profitable(snapshot, routes, per_vehicle))
        return Plan(kept, solver.evaluations + moves)

    def _plan_routes(self, snapshot: Snapshot) -> Plan:
        expected = Anticipation.of(snapshot, self._factors) if self.anticipation else None

        def reserve(vehicle: Vehicle, route: Sequence[int]) -> float:
            if self.waiting_cost and self._is_worth_leaving(snapshot, vehicle, route):
                return math.inf
            return expected.reserve(vehicle, route) if expected else 0.0

        weights = {"move_cost": self.move_cost, "waiting_cost": self.waiting_cost}
        weights |= expected.weights() if expected else {}
        weights |= haste_weights(snapshot) if self.anticipation else {}
        per_vehicle = vehicle_prices(snapshot)
        solver = Solver(snapshot, weights, per_vehicle, side_by_side=True)
        allowance = self.allowance(snapshot.budget_share, default_evaluations(snapshot))
        if consensus.may_be_due(snapshot.known):
            allowance = allowance.times(1 - consensus.SHARE * consensus.TIMES_A_DAY)
        found = self._saver.search(snapshot, solver, allowance, reserve)
        routes = with_earlier_vehicles(snapshot, profitable(snapshot, found, per_vehicle))
        commit, rule = {}, commitment_rule(snapshot, routes)
        for index, (vehicle, route) in enumerate(zip(snapshot.vehicles, routes, strict=True)):
            if (
                route
                and (expected or self.waiting_cost)
                and sets_off(rule, vehicle, route, reserve(vehicle, route))
            ):
                if expected and not self.waiting_cost:
                    routes[index] = oriented(expected, vehicle, route)
                view, stops = snapshot.view(vehicle), tuple(routes[index])
                commit[index] = len(rule.stops(view, vehicle.start, stops, slack=0))
        return Plan(routes, solver.evaluations, commit)

    def _is_worth_leaving(self, snapshot: Snapshot, vehicle: Vehicle, route: Sequence[int]) -> bool:
        """Weigh what holding a route costs its customers against what there is still to learn."""
        worth = WORTH_OF_NEWS * snapshot.length(vehicle, route) * news_rate(snapshot)
        return self.waiting_cost * len(route) >= worth
