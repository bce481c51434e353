"""What the audit remembers of each vehicle."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from sim.log.events import Event
from sim.model.instance import DEPOT, Instance


class Flag(Protocol):
    def __call__(self, rule: str, event: Event, deed: str, limit: float | None = None) -> None: ...


def literal(name: object) -> str:
    """Return a name as it must stand in a deed, where {} is the request."""
    return str(name).replace("{", "{{").replace("}", "}}")


@dataclass(slots=True)
class Trip:
    vehicle: object
    began: float
    ended: float = math.inf


@dataclass(slots=True)
class Trace:
    view: Instance
    drive: Callable[[int, int], float]
    most_load: float
    stop: int = DEPOT
    load: float = 0.0
    busy_until: float = -math.inf
    trip: Trip | None = None
    next_load: list[str] = field(default_factory=list)  # parcels committed since its last reload
    excused: float = 0.0  # time lost to disruptions and queues, and not made up since
    is_stranded: bool = False

    def wait_until(self, time: float) -> None:
        """A vehicle that has time to wait has made up as much of what it lost."""
        if time > self.busy_until:
            self.excused = max(self.excused - (time - self.busy_until), 0.0)


class Traces(dict[Any, Trace]):
    """By vehicle. On a day of several types, that is its number, which may be written as text."""

    def __init__(self, day: Instance) -> None:
        self._day = day

    def __missing__(self, vehicle: Any) -> Trace:
        view = self._day if self._day.is_uniform else self._day.view_of(int(vehicle) - 1)
        legs = view.legs
        drive = (lambda a, b: legs.leg(a, b)[1]) if view.depot.loading_time else legs.duration
        trace = self[vehicle] = Trace(view, drive, with_rounding(view.vehicle_type.capacity))
        return trace


def with_rounding(capacity: float) -> float:
    """Return the most that a sum of sizes may come to."""
    return capacity * (1 + 1e-12) + 1e-10
