"""The prices of a day."""

import math
from dataclasses import dataclass

from sim.model.request import Request

HOUR = 60.0  # in the day's units of time, which are minutes where it has a clock


@dataclass(frozen=True, slots=True)
class Costs:
    """All in one currency. `per_hour` runs from a vehicle's first departure to its last arrival."""

    per_vehicle: float = 0.0
    per_owned_vehicle: float = 0.0
    per_distance: float = 0.0
    per_hour: float = 0.0
    per_driving_hour: float = 0.0
    per_overtime_hour: float = 0.0
    per_late_hour: float = 0.0
    per_waiting_hour: float = 0.0
    per_rejection: float = 0.0

    def of_rejecting(self, request: Request) -> float:
        """Return what a rejection adds to the bill."""
        return request.value or self.per_rejection

    def worth_of(self, request: Request) -> float:
        """Return the most that serving a request may cost. Without a price, serving comes first."""
        return self.of_rejecting(request) or math.inf
