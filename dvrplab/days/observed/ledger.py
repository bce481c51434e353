"""The books of a real day and its forks: broken rules are findings, and waits are the file's."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from sim.log.audit import Audit
from sim.log.events import Event, Finding, Real
from sim.log.ledger import Ledger
from sim.log.metrics import Tally
from sim.log.records import Visit
from sim.log.state import State
from sim.model.instance import DEPOT_ID, Instance
from sim.model.policy import Policy

# These compare the model's durations with times that were inferred from them.
_OF_THE_MODEL = ("3.5 travel time", "loading", "docks")
_NO_ROAD = "that does not exist"


def ledger_for(header: Mapping[str, Any], instance: Instance, policy: Policy) -> Ledger:
    real = header.get("real")
    return Ledger(instance, policy) if real is None else RealLedger(instance, policy, real)


class RealLedger(Ledger):
    """`placed` has the time of each order, which may be long before the day knew of it."""

    audit: "RealAudit"

    def __init__(self, instance: Instance, policy: Policy, real: Real) -> None:
        super().__init__(instance, policy)
        self.audit, self.real = RealAudit(self.day, policy), real
        self.placed = {request.id: request.release for request in instance.requests}

    def summary(self, tally: Tally | None = None) -> dict[str, Any]:
        return super().summary(tally or RealTally(self.state, self.placed)) | {
            "vehicle_names": self.real["vehicles"],
            "findings": [*self.real["findings"], *self.audit.findings()],
        }


class RealTally(Tally):
    """A wait runs from the order to its completion, which are the times that an order log has."""

    def __init__(self, state: State, placed: Mapping[str, float]) -> None:
        super().__init__(state)
        self._placed = placed

    @cached_property
    def waits(self) -> list[float]:
        return list(map(self.wait_of, self.served))

    @cached_property
    def delivery_times(self) -> list[float]:
        return [self.wait_of(delivery) for _, delivery in self.pairs]

    def wait_of(self, visit: Visit) -> float:
        request = self.day.request_at[visit.stop]
        assert visit.finish is not None
        return visit.finish - self._placed.get(request.id, request.release)


class RealAudit(Audit):
    """Keeps as violations only what a dispatcher did, after a fork.

    What a vehicle had really set out to do by then is none of the dispatcher's doing.
    """

    def __init__(self, day: Instance, policy: Policy) -> None:
        super().__init__(day, policy)
        self._broken: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        self._real: dict[str, set[str]] = {"release": set(), "commit": set()}
        self._on_real_work: dict[int, bool] = {}

    def see(self, event: Event) -> None:
        kind, name, count = event["event"], event.get("request", DEPOT_ID), len(self.violations)
        if "source" in event and kind in self._real:
            self._real[kind].add(name)
        elif kind == "depart" and name != DEPOT_ID:
            self._on_real_work[event["vehicle"]] = name in self._real["commit"]
        super().see(event)
        is_real = "source" in event or self._on_real_work.get(event.get("vehicle", 0))
        found, self.violations[count:] = self.violations[count:], []
        for text in found:
            rule = text.partition(":")[0]
            if not (is_real or (rule == "cut-off" and name in self._real["release"])):
                self.violations.append(text)
            elif rule not in _OF_THE_MODEL or _NO_ROAD in text:
                self._broken[rule].append((text.partition(": ")[2], name))

    def findings(self) -> list[Finding]:
        return [
            Finding(
                kind="broken_rule",
                count=len(cases),
                text=f"Breaches of the rule '{rule}': {len(cases):,}; first, {cases[0][0]}.",
                requests=[name for _, name in cases if name != DEPOT_ID],
            )
            for rule, cases in self._broken.items()
        ]
