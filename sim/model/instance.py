"""A day's work: the requests, the places and roads, the depots and the fleet."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, Literal

import numpy as np

from sim.model.costs import Costs
from sim.model.fleet import Depot, Numbering, VehicleType
from sim.model.history import History
from sim.model.legs import Legs, OwnLegs
from sim.model.request import Order, Request, Stop, flattened, placed, stop_at
from sim.model.segment import Limits, Segment, at_stop, barred, due_by, limits_of
from sim.model.travel import Floats, Travel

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
    units: tuple[str, ...] = ()
    """The names of the units of load, if they have any. `size` and `capacity` are in the first."""
    late_by: float = 0.0
    """How far past its window a stop may be planned."""
    history: History | None = None

    @property
    def views(self) -> tuple["Instance", ...]:
        """The day as each type of vehicle has it: with that type alone, its depot and its prices.

        Routes are evaluated on these. Stop 0 is then the vehicle's own depot.
        """
        # A day that kept itself would keep its matrices until the garbage collector came.
        return (self,) if self.is_uniform else self._views

    @cached_property
    def _views(self) -> tuple["Instance", ...]:
        by_name = {depot.name: depot for depot in self.depots}
        return tuple(
            replace(
                self,
                depots=(by_name[kind.depot] if kind.depot else self.depots[0],),
                vehicle_types=(replace(kind, prices=()),),
                travel=self.travel.of(kind.profile),
                costs=self.costs and replace(self.costs, **dict(kind.prices)),
            )
            for kind in self.vehicle_types
        )

    @cached_property
    def is_uniform(self) -> bool:
        """Whether the day is its own only view."""
        return len(self.depots) == len(self.vehicle_types) == 1 and not self.vehicle_type.prices

    @property
    def prices(self) -> Costs:
        """The costs, which are all 0 on a day without any."""
        return self.costs or Costs()

    @cached_property
    def numbering(self) -> Numbering:
        return Numbering(self.vehicle_types)

    def view_of(self, index: int) -> "Instance":
        """Return the view of the vehicle with this index, which is its number less 1."""
        return self if self.is_uniform else self.views[self.numbering.type_of(index)]

    @cached_property
    def has_plain_fleet(self) -> bool:
        """Whether a count, one capacity and one depot's hours are all that limits the vehicles."""
        if not self.is_uniform:
            return False
        kind, depot = self.vehicle_type, self.depot
        bare = VehicleType(kind.vehicles, kind.capacity, kind.reloads, kind.name, kind.depot)
        bare = replace(bare, profile=kind.profile)
        is_choosy = any(request.skills or request.depot for request in self.requests)
        has_more = is_choosy or depot.loading_time or self.late_by or self.has_pickups
        return kind == bare and not has_more

    @property
    def is_simple(self) -> bool:
        """Whether it is a day of the thesis's kind: a plain fleet, and distance alone."""
        return self.costs is None and self.has_plain_fleet

    @cached_property
    def has_duty_rules(self) -> bool:
        """Of a view: whether it has rules that segments do not hold, and that need a `Duty`."""
        return self.has_working_time_rules or self.has_cargo_rules

    @cached_property
    def has_working_time_rules(self) -> bool:
        """Of a view: whether it has breaks or a longest duration."""
        return bool(self.vehicle_type.breaks) or self.vehicle_type.max_duration < math.inf

    @cached_property
    def has_cargo_rules(self) -> bool:
        """Of a view: whether a trip's total in one unit tells too little of its load."""
        return bool(self.vehicle_type.further_capacities) or self.has_pickups

    @cached_property
    def has_pickups(self) -> bool:
        """Whether there are pairs, or collections for the depot."""
        return any(request.stops[0].kind == "pickup" for request in self.requests)

    @property
    def has_pairs(self) -> bool:
        return len(self.stops) > len(self.requests) + 1

    @cached_property
    def starts(self) -> float:
        """Of a view: when its vehicles may first load or set off."""
        return max(self.depot.opens, self.vehicle_type.shift[0])

    @cached_property
    def ends(self) -> float:
        """Of a view: when its vehicles must be back."""
        return min(self.depot.closes, self.vehicle_type.shift[1])

    def may_serve(self, request: Request) -> bool:
        """Of a view: tell whether its vehicles have the skills and the depot for a request."""
        is_of_depot = request.depot is None or request.depot == self.depot.name
        return is_of_depot and request.skills <= self.vehicle_type.skills

    @cached_property
    def fleet_places(self) -> int:
        """How many places the depots and the ends of routes take. After `among`, they are first."""
        ends = [kind.end_place for kind in self.vehicle_types if kind.end_place is not None]
        return len({*ends, *[depot.place for depot in self.depots]})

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
    def partners(self) -> tuple[int, ...]:
        """The other stop of each stop's pair, or 0. A delivery's number follows its pickup's."""
        found = [0]
        for request in self.requests:
            found += (len(found) + 1, len(found)) if request.is_pair else (0,)
        return tuple(found)

    def first_stop(self, stop: int) -> int:
        """Return the stop that a stop's request goes by."""
        return stop - (0 < self.partners[stop] < stop)

    def stops_with(self, stop: int) -> range:
        """Return all the stops of a stop's request."""
        first = self.first_stop(stop)
        return range(first, first + len(self.request_at[stop].stops))

    @cached_property
    def legs(self) -> Legs:
        """A view's are its vehicle's own. Those of a day of several types are nobody's."""
        places = [stop.place for stop in self.stops]
        if self.is_uniform and OwnLegs.are_needed(self.vehicle_type, self.depot):
            return OwnLegs(self.travel, places, self.vehicle_type, self.depot)
        return Legs(self.travel, places)

    @cached_property
    def segments(self) -> list[Segment]:
        """Each stop as the evaluator takes it. The depot's is a reload.

        Only what comes from the depot has a load here. `sim.model.cargo` counts the rest.
        """
        is_parcel, late_by = self.loading == "per_request", self.late_by
        segments = [
            at_stop(s.service, s.earliest, s.latest + late_by, r.release, 0.0, False)
            if r.stops[0].kind == "pickup"
            else at_stop(s.service, s.earliest, s.latest + late_by, r.release, r.size, is_parcel)
            for s, r in zip(self.stops, self.request_at, strict=True)
        ]
        for stop, request in enumerate(self.request_at if self.is_uniform else ()):
            if (request.skills or request.depot) and not self.may_serve(request):
                segments[stop] = barred(segments[stop])
        return segments

    @cached_property
    def segment_table(self) -> Floats:
        """`segments` as rows of an array."""
        figures = np.fromiter(chain.from_iterable(self.segments), np.float64)
        return figures.reshape(len(self.stops), -1)

    @cached_property
    def latest_departures(self) -> dict[tuple[int, float, tuple[int, ...]], float]:
        """Of a view: what `routes.remembered_departure` has worked out."""
        return {}

    def take_tables_from(self, whole: "Instance") -> None:
        """Take over what a day has worked out that begins with the same requests, ids aside."""
        count = whole.stops_of_first(len(self.requests))
        for part, own in dict(zip((self, *self.views), (whole, *whole.views), strict=True)).items():
            part.travel.take_points_from(own.travel)
            vars(part).update(
                stops=own.stops[:count],
                partners=own.partners[:count],
                segments=own.segments[:count],
                segment_table=own.segment_table[:count].copy(),
                latest_departures=own.latest_departures,
            )

    def stops_of_first(self, requests: int) -> int:
        """Return how many stops the depot and so many requests have."""
        is_all = requests >= len(self.requests)
        return len(self.stops) if is_all else self.stop_of[self.requests[requests].id]

    @cached_property
    def route_end(self) -> Segment:
        return due_by(self.ends)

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
        return tuple(map(flattened, self.request_at, self.stops))

    @property
    def orders(self) -> tuple[Order, ...]:
        return self.order_at[1:]

    def with_orders(self, orders: Iterable[Order]) -> "Instance":
        """Return the day with other figures for its orders, at the same places.

        A pair has two rows, and its pickup's speaks for the request.
        """
        rows = dict(zip(range(1, len(self.stops)), orders, strict=True))
        stops, partners = self.stops, self.partners
        requests = [
            placed(order, stops[stop].place, stop_at(rows[stop + 1], stops[stop + 1].place))
            if partners[stop]
            else placed(order, stops[stop].place)
            for stop, order in rows.items()
            if self.first_stop(stop) == stop
        ]
        return replace(self, requests=tuple(requests))

    def with_hours(self, **hours: Any) -> "Instance":
        return replace(self, depots=(replace(self.depot, **hours),))

    def with_vehicles(self, **changes: Any) -> "Instance":
        return replace(self, vehicle_types=(replace(self.vehicle_type, **changes),))

    def among(self, stops: Iterable[int]) -> "Instance":
        """Return the day with these stops' requests alone, and its places in order of first use.

        A pair goes by its pickup, so its delivery is passed over.
        """
        rows: dict[int, int] = {}

        def renumbered(place: int) -> int:
            return rows.setdefault(place, len(rows))

        def moved(request: Request) -> Request:
            own = [
                Stop(s.kind, renumbered(s.place), s.service, s.earliest, s.latest)
                for s in request.stops
            ]
            return request.at(tuple(own))

        depots = tuple([replace(depot, place=renumbered(depot.place)) for depot in self.depots])
        types = tuple(
            kind if kind.end_place is None else replace(kind, end_place=renumbered(kind.end_place))
            for kind in self.vehicle_types
        )
        requests = tuple([moved(self.request_at[s]) for s in stops if self.first_stop(s) == s])
        travel = self.travel.among([*rows])
        history = self.history and self.history.among([*rows])
        return replace(
            self,
            requests=requests,
            depots=depots,
            vehicle_types=types,
            travel=travel,
            history=history,
        )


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
