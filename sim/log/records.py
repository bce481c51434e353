"""What the state keeps about each request, vehicle and visit."""

import math
from collections import deque
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, NamedTuple

from sim.model.duty import FRESH, Duty
from sim.model.instance import DEPOT
from sim.model.routes import Route


class Status(StrEnum):
    UNKNOWN = "unknown"
    PENDING = "pending"
    COMMITTED = "committed"
    SERVED = "served"
    REJECTED = "rejected"
    CANCELLED = "cancelled"


class Activity(StrEnum):
    IDLE = "idle"
    DRIVING = "driving"
    WAITING = "waiting"
    UNLOADING = "unloading"
    BROKEN = "broken"
    QUEUEING = "queueing"
    LOADING = "loading"


# Reading a member from its enum is slow, and the fold does so several times an event.
UNKNOWN, PENDING, COMMITTED, SERVED, REJECTED, CANCELLED = Status
IDLE, DRIVING, WAITING, UNLOADING, BROKEN, QUEUEING, LOADING = Activity


@dataclass(slots=True)
class Visit:
    """A row of the schedule. A time is None until it comes, or if it never does."""

    stop: int
    depart: float | None = None
    arrive: float | None = None
    start: float | None = None
    finish: float | None = None
    is_relocation: bool = False  # the vehicle only goes to wait at the stop's place


class Pause(NamedTuple):
    """A wait for a dock, a loading or a break, once it is over."""

    kind: Literal["queue", "load", "break"]
    start: float
    end: float


@dataclass(slots=True)
class VehicleState:
    """`stop` is the last one reached, and `due` the planned end of what the vehicle is doing.

    `queue` holds the committed stops that it has not yet set off for, and `route` the planned
    ones after them. The stop that it is driving to, waiting at or unloading at is `visits[-1]`.
    On a day with pickups, `load` is the most that its trip has held, and `cargo` has the rest of
    what `sim.model.cargo` counts, after the stops that it has finished.
    """

    stop: int = DEPOT
    load: float = 0.0
    cargo: Duty = FRESH
    activity: Activity = Activity.IDLE
    due: float = 0.0
    queue: deque[int] = field(default_factory=deque)
    route: Route = ()
    sent_to: int | None = None  # the stop whose place it must go and wait at, before its `queue`
    visits: list[Visit] = field(default_factory=list)
    bound_for: str = ""  # the id of the request that it last set off for
    pauses: list[Pause] = field(default_factory=list)
    paused_at: float = 0.0  # when the queueing or loading under way began
    not_before: float = -math.inf  # when it may begin on its committed stops
    has_broken_down: bool = False
    towed: float = 0.0  # the length of its way home, once it is stranded
    stranded_at: float | None = None  # when it broke down for the day, away from the depot

    @property
    def heading(self) -> int:
        """The stop that the vehicle is at or is driving to."""
        return self.visits[-1].stop if self.visits else DEPOT

    @property
    def has_orders(self) -> bool:
        """Whether there is a drive that it must make, and has not yet set off on."""
        return bool(self.queue or self.sent_to)
