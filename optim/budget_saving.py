"""Saving a slice's budget for the epochs that commit something.

A plan that commits nothing is only the start of the next search, so it need not be polished.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

from optim.budget import Allowance
from optim.forecast import growth
from optim.protocol import Snapshot, Vehicle
from optim.workload import commitment_rule
from sim.model.commitment import CommitmentRule
from sim.model.routes import slack as slack_of

AT_ONCE = 0.12  # the share of its own budget that every epoch spends
WHILE_REQUESTS_COME = 0.3  # the share of the savings that a committing epoch spends
ONCE_ALL_IS_KNOWN = 0.6  # the same, after the cut-off

Reserve = Callable[[Vehicle, Sequence[int]], float]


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
        reserve: Reserve = lambda *_: 0.0,
    ) -> list[list[int]]:
        """Return the routes found. `reserve` is how much earlier than it must a route leaves."""
        self._saved += allowance.amount
        self._spend(improver, allowance.times(AT_ONCE))
        routes = improver.routes()
        if not commits_any(snapshot, routes, reserve):
            return routes
        share = WHILE_REQUESTS_COME if growth(snapshot) else ONCE_ALL_IS_KNOWN
        self._spend(improver, Allowance(self._saved * share, allowance.is_seconds))
        return improver.routes()

    def _spend(self, improver: Improver, allowance: Allowance) -> None:
        if allowance.is_seconds or allowance.amount >= 1:
            self._saved -= allowance.amount
            improver.improve(allowance)


def commits_any(
    snapshot: Snapshot, routes: Sequence[Sequence[int]], reserve: Reserve = lambda *_: 0.0
) -> bool:
    rule = commitment_rule(snapshot, routes)
    return any(
        sets_off(rule, v, route, reserve(v, route)) or _is_worth_starting(rule, v, route)
        for v, route in zip(snapshot.vehicles, routes, strict=True)
        if route
    )


def sets_off(
    rule: CommitmentRule, vehicle: Vehicle, route: Sequence[int], reserve: float = 0.0
) -> bool:
    """Tell whether the policy would start a vehicle on a route that took `reserve` longer."""
    return vehicle.time < rule.next_plan and not rule.holds(_slack(rule, vehicle, route) - reserve)


def _is_worth_starting(rule: CommitmentRule, vehicle: Vehicle, route: Sequence[int]) -> bool:
    if rule.day.costs is None:
        return False
    slack, is_unused = _slack(rule, vehicle, route), vehicle.paid_until is None
    view = rule.day.views[vehicle.type]
    return rule.worth_starting(view, vehicle.start, tuple(route), slack, is_unused) > 0


def _slack(rule: CommitmentRule, vehicle: Vehicle, route: Sequence[int]) -> float:
    return slack_of(rule.day.views[vehicle.type], vehicle.start, route)
