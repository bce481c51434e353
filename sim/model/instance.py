"""A day's work: the requests, the places and roads, the depots and the fleet."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from sim.model.costs import Costs
from sim.model.fleet import Depot, VehicleType
from sim.model.legs import Legs
from sim.model.request import Order, Request, Stop, placed
from sim.model.segment import Limits, Segment, at_stop, due_by, limits_of
from sim.model.travel import Travel

DEPOT = 0  # the number of the depot's stop
DEPOT_ID = "depot"

Loading = Literal["bulk", "per_request"]


@dataclass(frozen=True, eq=False)
class Instance:
    """Routes are made of the numbers of `stops`, and a request goes by the number of its first.

    Ids are unique and never `depot`. With `clock`, times are minutes from midnight and distances
    are km. `assumptions` says, in words for the user, what was taken for granted. Without `costs`,
    the aim is to serve most, and then to drive least.
    """

    name: str
    requests: tuple[Request, ...]
    travel: Travel
    depots: tuple[Depot, ...]
    vehicle_types: tuple[VehicleType, ...] = (VehicleType(),)
    costs: Costs | None = None
    loading: Loading = "bulk"
    clock: bool = False
    assumptions: tuple[str, ...] = ()

    @cached_property
    def depot(self) -> Depot:
        """The only depot. Code that cannot do with several fails here, and not in silence."""
        [depot] = self.depots
        return depot

    @cached_property
    def vehicle_type(self) -> VehicleType:
        """The only type of vehicle, in the same way."""
        [vehicle_type] = self.vehicle_types
        return vehicle_type

    @cached_property
    def opens(self) -> float:
        return min(depot.opens for depot in self.depots)

    @cached_property
    def closes(self) -> float:
        return max(depot.closes for depot in self.depots)

    @property
    def day_length(self) -> float:
        return self.closes - self.opens

    @cached_property
    def request_at(self) -> tuple[Request, ...]:
        """The request that each stop is for. The depot has one that takes no room."""
        depot = Request(DEPOT_ID, -math.inf, 0.0, (Stop("depot", self.depots[0].place),))
        return (depot, *[request for request in self.requests for _ in request.stops])

    @cached_property
    def stops(self) -> tuple[Stop, ...]:
        own = [stop for request in self.requests for stop in request.stops]
        return (*self.request_at[DEPOT].stops, *own)

    @cached_property
    def stop_of(self) -> dict[str, int]:
        """The first stop of each request, by its id."""
        first: dict[str, int] = {}
        for stop, request in enumerate(self.request_at):
            first.setdefault(request.id, stop)
        return first

    @cached_property
    def legs(self) -> Legs:
        return Legs(self.travel, [stop.place for stop in self.stops])

    @cached_property
    def segments(self) -> list[Segment]:
        """Each stop as the evaluator takes it. The depot's is a reload."""
        is_parcel = self.loading == "per_request"
        return [
            at_stop(stop.service, stop.earliest, stop.latest, r.release, r.size, is_parcel)
            for stop, r in zip(self.stops, self.request_at, strict=True)
        ]

    @cached_property
    def route_end(self) -> Segment:
        return due_by(self.depot.closes)

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self.vehicle_type.capacity)

    def has_window(self, stop: Stop) -> bool:
        """Tell whether a stop's window is narrower than the day."""
        return stop.earliest > self.opens or stop.latest < self.closes

    @cached_property
    def with_windows(self) -> int:
        return sum(map(self.has_window, self.stops))

    @cached_property
    def has_values(self) -> bool:
        return any(request.value for request in self.requests)

    @cached_property
    def order_at(self) -> tuple[Order, ...]:
        """Each stop and its request as one flat row."""
        return tuple(
            Order(r.id, r.size, stop.service, r.release, stop.earliest, stop.latest, r.value)
            for stop, r in zip(self.stops, self.request_at, strict=True)
        )

    @property
    def orders(self) -> tuple[Order, ...]:
        return self.order_at[1:]

    def with_orders(self, orders: Iterable[Order]) -> "Instance":
        """Return the day with other figures for its orders, at the same places."""
        pairs = zip(orders, self.stops[1:], strict=True)
        return replace(self, requests=tuple([placed(order, stop.place) for order, stop in pairs]))

    def with_hours(self, **hours: Any) -> "Instance":
        return replace(self, depots=(replace(self.depot, **hours),))

    def with_vehicles(self, **changes: Any) -> "Instance":
        return replace(self, vehicle_types=(replace(self.vehicle_type, **changes),))

    def among(self, stops: Iterable[int]) -> "Instance":
        """Return the day with these stops' requests alone, and its places in order of first use."""
        rows: dict[int, int] = {}

        def renumbered(place: int) -> int:
            return rows.setdefault(place, len(rows))

        def moved(request: Request) -> Request:
            own = [
                Stop(s.kind, renumbered(s.place), s.service, s.earliest, s.latest)
                for s in request.stops
            ]
            return Request(request.id, request.release, request.size, tuple(own), request.value)

        depots = tuple([replace(depot, place=renumbered(depot.place)) for depot in self.depots])
        requests = tuple([moved(self.request_at[stop]) for stop in stops])
        return replace(self, requests=requests, depots=depots, travel=self.travel.among([*rows]))


def simple_day(
    name: str,
    orders: Sequence[Order],
    travel: Travel,
    opens: float,
    closes: float,
    vehicles: VehicleType = VehicleType(),
    *,
    places: Sequence[int] | None = None,
    **more: Any,
) -> Instance:
    """Return a day with one depot, at place 0, and one type of vehicle.

    Without `places`, each order has the next place to itself.
    """
    pairs = zip(orders, places or range(1, len(orders) + 1), strict=True)
    requests = tuple([placed(order, place) for order, place in pairs])
    return Instance(name, requests, travel, (Depot(0, opens, closes),), (vehicles,), **more)
