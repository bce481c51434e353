"""What an optimizer is given, and what it gives back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from sim.model import routes
from sim.model.duty import FRESH, Duty
from sim.model.instance import Instance
from sim.model.policy import Policy
from sim.model.pricing import route_cost
from sim.model.request import Order

# What optimizers see of a request: its one stop is laid out flat.
Request = Order


@dataclass(frozen=True, slots=True)
class Vehicle:
    """A vehicle at the end of its committed stops: at `place`, from `time`, with `load` used.

    `time` is infinite for a vehicle that is out of service. `route` is what is left of its
    earlier plan, and is always feasible. `paid_until` is when it came or comes back to the depot,
    or else `time`; None while it is unused, and on a day without costs. `type` is
    the index of its type among the day's.
    """

    place: int
    time: float
    load: float
    route: tuple[int, ...] = ()
    paid_until: float | None = None
    type: int = 0
    duty: Duty = field(default=FRESH, repr=False)

    @property
    def start(self) -> routes.Start:
        return routes.Start(self.place, self.time, self.load, self.duty)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """What the dispatcher knows at one moment.

    A `place` here is the number of a stop, and 0 is the depot's. Requests are numbered from 1 as
    they are released, and keep their numbers all day; a vehicle keeps its index in `vehicles`. Of
    a large fleet, only as many idle vehicles are listed as could be used. `next_plan` is when the
    following plan takes effect at the latest, and `budget_share` is this epoch's share of a whole
    day's search budget.

    `known`, `policy` and `view` serve the built-in optimizers and are not part of the public API.
    """

    time: float
    pending: tuple[int, ...]
    vehicles: tuple[Vehicle, ...]
    seed: int
    next_plan: float
    budget_share: float
    known: Instance = field(repr=False)
    policy: Policy = field(repr=False)

    @property
    def capacity(self) -> float:
        return self.known.vehicle_type.capacity

    @property
    def closes(self) -> float:
        return self.known.closes

    @property
    def reloads(self) -> bool:
        return self.known.vehicle_type.reloads

    @property
    def unplanned(self) -> tuple[int, ...]:
        """The pending requests that are on no vehicle's route."""
        planned = {place for vehicle in self.vehicles for place in vehicle.route}
        return tuple(place for place in self.pending if place not in planned)

    def view(self, vehicle: Vehicle) -> Instance:
        return self.known.views[vehicle.type]

    def request(self, place: int) -> Request:
        return self.known.order_at[place]

    def position(self, place: int) -> tuple[float, float] | None:
        """Return (x, y) or (longitude, latitude); None on a day that has only a matrix."""
        coordinates = self.known.legs.coordinates
        if coordinates is None:
            return None
        return coordinates.item(place, 0), coordinates.item(place, 1)

    def distance(self, origin: int, target: int) -> float:
        return self.known.legs.distance(origin, target)

    def duration(self, origin: int, target: int) -> float:
        return self.known.legs.duration(origin, target)

    def length(self, vehicle: Vehicle, route: Sequence[int]) -> float:
        """Return the distance from the vehicle's place along the route and home."""
        return routes.route_length(self.view(vehicle), vehicle.place, route)

    def feasible(self, vehicle: Vehicle, route: Sequence[int]) -> bool:
        """Tell whether the route keeps the capacity, the windows and the closing time."""
        stops = routes.tidy(vehicle.place, route)
        return routes.is_feasible(self.view(vehicle), vehicle.start, stops)

    def cost(self, vehicle: Vehicle, route: Sequence[int]) -> float:
        """Return what a feasible route would add to the bill; its length on a day without costs."""
        stops = routes.tidy(vehicle.place, route)
        return route_cost(self.view(vehicle), vehicle.start, vehicle.paid_until, stops)

    def worth(self, place: int) -> float:
        """Return what rejecting a request would cost; infinity where serving comes first."""
        costs = self.known.costs
        return costs.worth_of(self.known.request_at[place]) if costs else math.inf


@dataclass(frozen=True)
class Plan:
    """`routes[i]` replaces the route of `vehicles[i]`; vehicles past the end get none.

    A 0 in a route is a reload, and the drive home is implied. A request on no route stays pending
    for as long as it could still be served. `commit[i]` asks that so many leading stops of route i
    be committed now, even if the policy would still hold the vehicle.
    """

    routes: Sequence[Sequence[int]]
    evaluations: int = 0
    commit: Mapping[int, int] = field(default_factory=dict)


class OptimizerError(RuntimeError):
    """The optimizer failed or gave a plan that cannot be used, and the run stopped."""


class Optimizer(Protocol):
    """One object plans one day, so it may remember. It is called only while requests are pending.

    If it has a `close()` method, that is called when the day ends, however it ends. If it has
    `supported_features`, a list of names, a day that needs any other is refused before it starts.
    """

    def plan(self, snapshot: Snapshot) -> Plan: ...
