"""Saving a slice's budget for the epochs that commit something.

A plan that commits nothing is only the start of the next search, so it need not be polished.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

from optim.budget import Allowance
from optim.forecast import growth
from optim.protocol import Snapshot, Vehicle
from sim.model.commitment import CommitmentRule
from sim.model.routes import latest_departure

AT_ONCE = 0.12  # the share of its own budget that every epoch spends
WHILE_REQUESTS_COME = 0.3  # the share of the savings that a committing epoch spends
ONCE_ALL_IS_KNOWN = 0.6  # the same, after the cut-off


class Improver(Protocol):
    def improve(self, allowance: Allowance) -> None: ...

    def routes(self) -> list[list[int]]: ...


class BudgetSaver:
    def __init__(self) -> None:
        self._saved = 0.0

    def search(
        self,
        snapshot: Snapshot,
        improver: Improver,
        allowance: Allowance,
        reserve: Callable[[Vehicle, Sequence[int]], float] = lambda *_: 0.0,
    ) -> list[list[int]]:
        """Return the routes found. `reserve` is how much earlier than it must a route leaves."""
        self._saved += allowance.amount
        self._spend(improver, allowance.times(AT_ONCE))
        routes = improver.routes()
        pairs = zip(snapshot.vehicles, routes, strict=True)
        if not any(route and sets_off(snapshot, v, route, reserve(v, route)) for v, route in pairs):
            return routes
        share = WHILE_REQUESTS_COME if growth(snapshot) else ONCE_ALL_IS_KNOWN
        self._spend(improver, Allowance(self._saved * share, allowance.is_seconds))
        return improver.routes()

    def _spend(self, improver: Improver, allowance: Allowance) -> None:
        if allowance.is_seconds or allowance.amount >= 1:
            self._saved -= allowance.amount
            improver.improve(allowance)


def commitment_rule(snapshot: Snapshot) -> CommitmentRule:
    takes_effect = snapshot.time + snapshot.policy.plan_delay(snapshot.known)
    return CommitmentRule(snapshot.known, snapshot.policy, takes_effect, snapshot.next_plan)


def sets_off(snapshot: Snapshot, vehicle: Vehicle, route: Sequence[int], reserve: float) -> bool:
    """Tell whether the policy would start a vehicle on a route that took `reserve` longer."""
    if vehicle.time >= snapshot.next_plan:
        return False
    slack = latest_departure(snapshot.known, vehicle.place, vehicle.load, route) - vehicle.time
    return not commitment_rule(snapshot).holds(slack - reserve)
