"""Depots, the types of vehicle, and what running them costs."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Depot:
    """Vehicles leave `place` no sooner than it `opens`, and are back when it `closes`."""

    place: int
    opens: float
    closes: float


@dataclass(frozen=True, slots=True)
class VehicleType:
    """Vehicles that are alike. `vehicles` is None, and `capacity` infinite, for no limit."""

    vehicles: int | None = None
    capacity: float = math.inf
    reloads: bool = True


@dataclass(frozen=True, slots=True)
class Costs:
    """What plans are ranked by. Where a rejection has no price, serving comes first."""

    per_distance: float = 1.0
    per_rejection: float | None = None

    def of(self, distance: float, rejected: int) -> tuple[int, float]:
        """Return a key that sorts the best plan first."""
        driving = self.per_distance * distance
        if self.per_rejection is None:
            return rejected, driving
        return 0, driving + self.per_rejection * rejected
