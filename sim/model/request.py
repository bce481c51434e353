"""What customers ask for, and the stops that it takes."""

import math
from dataclasses import dataclass
from typing import Literal

StopKind = Literal["pickup", "delivery", "depot"]


@dataclass(frozen=True, slots=True)
class Stop:
    """A call at a place. It takes `service`, and must start between `earliest` and `latest`.

    `place` is a row of the day's `Travel`, and many stops may have the same.
    """

    kind: StopKind
    place: int
    service: float = 0.0
    earliest: float = -math.inf
    latest: float = math.inf


@dataclass(frozen=True, slots=True)
class Request:
    """Work that becomes known at `release`. One vehicle makes its stops, in their order.

    A pair is a pickup and then a delivery. A delivery alone comes from the depot, and a pickup
    alone goes there.

    `value` is what rejecting it costs; 0 if it has none of its own. `further_sizes` are in the
    day's `units` after the first. Its vehicle has all its `skills`, and is of its `depot`.
    """

    id: str
    release: float
    size: float
    stops: tuple[Stop, ...]
    value: float = 0.0
    further_sizes: tuple[float, ...] = ()
    skills: frozenset[str] = frozenset()
    depot: str | None = None

    @property
    def is_pair(self) -> bool:
        return len(self.stops) == 2

    def at(self, stops: tuple[Stop, ...], name: str | None = None) -> "Request":
        """Return a copy with other stops or another id. `replace` is several times slower."""
        needs = self.value, self.further_sizes, self.skills, self.depot
        return Request(name or self.id, self.release, self.size, stops, *needs)


@dataclass(frozen=True, slots=True)
class Order:
    """A request and one of its stops as a flat row, the way that files and optimizers have it.

    The work there takes `service` and must start between `earliest` and `latest`.
    """

    id: str
    size: float = 0.0
    service: float = 0.0
    release: float = 0.0
    earliest: float = -math.inf
    latest: float = math.inf
    value: float = 0.0
    further_sizes: tuple[float, ...] = ()
    skills: frozenset[str] = frozenset()
    depot: str | None = None
    kind: StopKind = "delivery"


def stop_at(order: Order, place: int) -> Stop:
    return Stop(order.kind, place, order.service, order.earliest, order.latest)


def placed(order: Order, place: int, *further: Stop) -> Request:
    needs = order.value, order.further_sizes, order.skills, order.depot
    return Request(order.id, order.release, order.size, (stop_at(order, place), *further), *needs)


def flattened(request: Request, stop: Stop) -> Order:
    times = stop.service, request.release, stop.earliest, stop.latest
    needs = request.value, request.further_sizes, request.skills, request.depot
    return Order(request.id, request.size, *times, *needs, stop.kind)
