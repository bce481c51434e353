"""What customers ask for, and the stops that it takes."""

import math
from dataclasses import dataclass
from typing import Literal

StopKind = Literal["delivery", "depot"]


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

    `value` is what rejecting it costs; 0 if it has none of its own.
    """

    id: str
    release: float
    size: float
    stops: tuple[Stop, ...]
    value: float = 0.0


@dataclass(frozen=True, slots=True)
class Order:
    """A request and its one stop as a flat row, the way that files and optimizers have it.

    Unloading takes `service` and must start between `earliest` and `latest`.
    """

    id: str
    size: float = 0.0
    service: float = 0.0
    release: float = 0.0
    earliest: float = -math.inf
    latest: float = math.inf
    value: float = 0.0


def placed(order: Order, place: int) -> Request:
    stop = Stop("delivery", place, order.service, order.earliest, order.latest)
    return Request(order.id, order.release, order.size, (stop,), order.value)
