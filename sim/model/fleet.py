"""Depots and the types of vehicle."""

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
