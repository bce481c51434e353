"""Large neighbourhood search: string removal and greedy insertion, warm-started at each epoch."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field

from optim.budget import Budgeted
from optim.budget_saving import BudgetSaver, sets_off
from optim.forecast import growth, news_rate
from optim.lns.anticipation import Anticipation
from optim.lns.factors import Factors
from optim.lns.orientation import oriented
from optim.lns.solver import Solver
from optim.profit import profitable
from optim.protocol import Plan, Snapshot, Vehicle
from optim.support import EVERYTHING
from optim.vehicle_matching import with_earlier_vehicles
from optim.workload import commitment_rule, vehicle_prices
from sim.model.commitment import WORTH_OF_NEWS

Cost = Annotated[float, Field(ge=0, le=1e9)]

USUAL_STOPS_A_LOAD = 11


@dataclass(kw_only=True)
class Lns(Budgeted):
    """The costs are in distance: for a change of vehicle, and for a unit of a request's waiting."""

    supported_features = EVERYTHING

    anticipation: bool = True
    move_cost: Cost = 0.0
    waiting_cost: Cost = 0.0

    def __post_init__(self) -> None:
        self._saver, self._factors = BudgetSaver(), Factors()

    def with_factors(self, factors: Factors) -> Self:
        """Anticipate with other factors. They are for tuning, and are no option of a scenario."""
        self._factors = factors
        return self

    def plan(self, snapshot: Snapshot) -> Plan:
        expected = Anticipation.of(snapshot, self._factors) if self.anticipation else None

        def reserve(vehicle: Vehicle, route: Sequence[int]) -> float:
            if self.waiting_cost and self._is_worth_leaving(snapshot, vehicle, route):
                return math.inf
            return expected.reserve(vehicle, route) if expected else 0.0

        weights = {"move_cost": self.move_cost, "waiting_cost": self.waiting_cost}
        per_vehicle = vehicle_prices(snapshot)
        solver = Solver(snapshot, weights | (expected.weights() if expected else {}), per_vehicle)
        allowance = self.allowance(snapshot.budget_share, default_evaluations(snapshot))
        found = self._saver.search(snapshot, solver, allowance, reserve)
        routes = with_earlier_vehicles(snapshot, profitable(snapshot, found, per_vehicle))
        commit, rule = {}, commitment_rule(snapshot, routes)
        for index, (vehicle, route) in enumerate(zip(snapshot.vehicles, routes, strict=True)):
            if route and sets_off(rule, vehicle, route, reserve(vehicle, route)):
                if expected and not self.waiting_cost:
                    routes[index] = oriented(expected, vehicle, route)
                view, stops = snapshot.view(vehicle), tuple(routes[index])
                commit[index] = len(rule.stops(view, vehicle.start, stops, slack=0))
        return Plan(routes, solver.evaluations, commit)

    def _is_worth_leaving(self, snapshot: Snapshot, vehicle: Vehicle, route: Sequence[int]) -> bool:
        """Weigh what holding a route costs its customers against what there is still to learn."""
        worth = WORTH_OF_NEWS * snapshot.length(vehicle, route) * news_rate(snapshot)
        return self.waiting_cost * len(route) >= worth


def default_evaluations(snapshot: Snapshot) -> float:
    """Return a day's moves: 1.2 million for 100 requests, and from there on as their square root.

    Long routes get fewer, since each move takes longer. Once all is known and vehicles are under
    way, little is left to gain, and a fifth will do.
    """
    known, to_come = snapshot.known.requests, growth(snapshot)
    requests = len(known) * min(1 + to_come, 2)
    capacity = max(kind.capacity for kind in snapshot.known.vehicle_types)
    loads = sum(request.size for request in known) / capacity
    pace = min(max(USUAL_STOPS_A_LOAD * loads / len(known), 1 / 3), 1)
    is_settled = not (to_come or snapshot.unplanned) and any(v.place for v in snapshot.vehicles)
    return 120_000 * math.sqrt(requests) * min(requests / 50, 1) * pace / (5 if is_settled else 1)
