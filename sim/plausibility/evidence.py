"""What the checks look at."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy


@dataclass(frozen=True)
class Evidence:
    """`stated` has the dotted keys that the scenario gives, and `assumed` those left to a guess."""

    day: Instance
    policy: Policy
    file: str
    is_order_log: bool
    is_one_of_many_days: bool
    rows: Mapping[str, int]
    stated: Collection[str]
    assumed: Collection[str]

    def name(self, request: str) -> str:
        """Say where a request is to be found."""
        if request == self.day.order_at[DEPOT].id:
            return f"{self.file}: the depot"
        row = f", row {self.rows[request]}" if request in self.rows else ""
        return f"{self.file}{row}: {'order' if self.is_order_log else 'request'} {request}"
