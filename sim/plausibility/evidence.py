"""What the checks look at."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from sim.model.fleet import VehicleType
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy, in_release_order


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

    @cached_property
    def views(self) -> list[Instance]:
        """The day as each type has it, without the rules that rightly keep it from an order."""
        if self.day.has_plain_fleet:
            return [in_release_order(self.day, self.policy)]
        day = in_release_order(self.day, self.policy)
        requests = tuple(
            replace(r, skills=frozenset(), depot=None, further_sizes=()) for r in day.requests
        )
        types = tuple(
            VehicleType(
                depot=k.depot,
                speed_factor=k.speed_factor,
                returns=k.returns,
                end_place=k.end_place,
                profile=k.profile,
            )
            for k in day.vehicle_types
        )
        return list(replace(day, requests=requests, vehicle_types=types, units=()).views)

    def name(self, request: str) -> str:
        """Say where a request is to be found."""
        if request == self.day.order_at[DEPOT].id:
            return f"{self.file}: the depot"
        row = f", row {self.rows[request]}" if request in self.rows else ""
        return f"{self.file}{row}: {'order' if self.is_order_log else 'request'} {request}"
