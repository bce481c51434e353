"""The hyper-heuristic: at opening, choose the optimizer predicted to be shorter (thesis 7.3)."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from optim.budget import Budgeted
from optim.protocol import Optimizer, Plan, Snapshot
from optim.thesis.hyper.model import Model, build, read_model
from optim.thesis.instance_features import features

SHIPPED_MODEL = Path(__file__).with_name("model.json")


@dataclass(kw_only=True)
class Hyper(Budgeted):
    model: Model = field(default_factory=partial(read_model, SHIPPED_MODEL))

    def __post_init__(self) -> None:
        self._chosen: Optimizer | None = None

    def candidates(self) -> list[Optimizer]:
        """Return both optimizers, with this one's budget in place of theirs, if it has one."""
        has_budget = self.evaluations or self.seconds
        budget = {"evaluations": self.evaluations, "seconds": self.seconds} if has_budget else {}
        return [build(keys, budget) for keys in self.model.optimizers]

    def plan(self, snapshot: Snapshot) -> Plan:
        if self._chosen is None:
            known = snapshot.known
            ratio = self.model.ratio(features(known, range(1, len(known.stops))))
            self._chosen = self.candidates()[ratio > 1]
        return self._chosen.plan(snapshot)
