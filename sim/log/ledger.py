"""The state and the audit of one day, fed by the same events."""

from collections import Counter
from typing import Any

from sim.log.audit import Audit
from sim.log.bill import bill_of
from sim.log.events import Event
from sim.log.metrics import Tally, measure
from sim.log.state import State
from sim.model.instance import Instance
from sim.model.policy import Policy, in_release_order


class Ledger:
    def __init__(self, instance: Instance, policy: Policy) -> None:
        self.day = in_release_order(instance, policy)
        self.state = State(self.day)
        self.audit = Audit(self.day, policy)

    def apply(self, event: Event) -> None:
        self.state.apply(event)
        self.audit.see(event)

    def summary(self, tally: Tally | None = None) -> dict[str, Any]:
        tally = tally or Tally(self.state)
        rejections = Counter(tally.state.rejections.values())
        figures = measure(tally)
        return {
            **figures,
            **bill_of(tally, figures["distance"] or 0.0),
            "rejections": dict(sorted(rejections.items())),
            "violations": list(self.audit.violations),
        }
