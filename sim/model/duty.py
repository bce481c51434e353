"""What a vehicle's day so far means for the rest of it: its cargo, working time and breaks."""

import math
from typing import NamedTuple

from sim.model.fleet import VehicleType
from sim.model.segment import end_of_break, is_break_due


class Duty(NamedTuple):
    loads: tuple[float, ...] = ()
    """The most that its trip has held in each further unit; empty for nothing."""
    began: float | None = None
    """When it first loaded or set off; None while it is unused."""
    standing_since: float = -math.inf
    breaks: int = 0
    """How many of its breaks are behind it."""
    aboard: tuple[float, ...] = ()
    """What it has picked up and still carries, in every unit; empty for nothing."""
    owed: tuple[int, ...] = ()
    """The deliveries of the pairs among that, which no other vehicle can make."""


FRESH = Duty()


def breaks_before(
    kind: VehicleType, taken: int, standing_since: float, begin: float, duration: float
) -> list[float]:
    """Return when each break ends that comes before a drive or a service.

    That work could `begin` and would take `duration`, but begins no sooner than the last of them.
    Drivers and plans both go by this, so a break needs no place in a route.
    """
    ends: list[float] = []
    for length, earliest, latest in kind.breaks[taken:]:
        end = end_of_break(standing_since, earliest, length)
        if not is_break_due(end, begin, duration, latest):
            break
        ends.append(end)
        standing_since, begin = end, max(begin, end)
    return ends
