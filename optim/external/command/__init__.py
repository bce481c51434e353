"""A solver in any language: a child process that answers one JSON line with another."""

import os
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from optim.budget import Budgeted
from optim.external.command.child import Child
from optim.external.command.messages import has_types, places_in, plan_from, question
from optim.protocol import Plan, Snapshot


@dataclass(kw_only=True)
class Command(Budgeted):
    """`timeout` is in seconds for each answer. `folder` is where the child starts."""

    args: Annotated[list[str], Field(min_length=1)]
    timeout: Annotated[float, Field(gt=0, le=1e6)] = 60.0
    matrices: bool = True
    folder: str = os.curdir
    supported_features: list[str] | None = None

    def __post_init__(self) -> None:
        self._child = Child(self.args, self.folder)

    def plan(self, snapshot: Snapshot) -> Plan:
        places = places_in(snapshot)
        budget = {"evaluations": self.evaluations, "seconds": self.seconds}
        declared = self.supported_features or ()
        by_type = has_types(snapshot.known, declared)
        try:
            line = question(snapshot, places, budget, self.matrices, by_type, "pairs" in declared)
            answer = self._child.ask(line, self.timeout)
            return plan_from(answer, places)
        except BaseException:
            self._child.stop(patience=0)  # it may be out of step, so the next epoch gets a new one
            raise

    def close(self) -> None:
        self._child.stop(patience=1)
