"""What an optimizer is given, and what it gives back."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol, TypeVar

from optim.rules import Rules, rules_of
from sim.model import routes
from sim.model.duty import FRESH, Duty
from sim.model.futures import Futures, is_worth_planning
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.pricing import route_cost
from sim.model.request import Order
from sim.random_streams import Stream, stream

# What optimizers see of a request: one of its stops is laid out flat.
Request = Order
_Figure = TypeVar("_Figure")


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
    def aboard(self) -> tuple[int, ...]:
        """The deliveries of the pairs that it has picked up by then. Its route must make them."""
        return self.duty.owed

    @property
    def start(self) -> routes.Start:
        return routes.Start(self.place, self.time, self.load, self.duty)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """What the dispatcher knows at one moment.

    A `place` here is the number of a stop, and 0 is the depot's. Stops are numbered from 1 as
    they are released, and keep their numbers all day; a vehicle keeps its index in `vehicles`. Of
    a large fleet, only as many idle vehicles are listed as could be used. `next_plan` is when the
    following plan takes effect at the latest, and `budget_share` is this epoch's share of a whole
    day's search budget.

    A pair has two stops, and `pending` has each one that is not yet committed.

    Each vehicle has its own depot as place 0. Where the types differ in a figure, asking for it
    without naming a vehicle is an error.

    `known`, `policy`, `futures` and `view` serve the built-in optimizers, and are not public.
    """

    time: float
    pending: tuple[int, ...]
    vehicles: tuple[Vehicle, ...]
    seed: int
    next_plan: float
    budget_share: float
    known: Instance = field(repr=False)
    policy: Policy = field(repr=False)

    @cached_property
    def capacity(self) -> float:
        return self._shared(lambda view: view.vehicle_type.capacity, "rules(vehicle).capacity")

    @property
    def closes(self) -> float:
        return self._shared(lambda view: view.ends, "rules(vehicle).closes")

    @property
    def reloads(self) -> bool:
        return self._shared(lambda view: view.vehicle_type.reloads, "rules(vehicle).reloads")

    @property
    def unplanned(self) -> tuple[int, ...]:
        """The pending stops that are on no vehicle's route."""
        planned = {place for vehicle in self.vehicles for place in vehicle.route}
        return tuple(place for place in self.pending if place not in planned)

    def view(self, vehicle: Vehicle) -> Instance:
        return self.known.views[vehicle.type]

    def request(self, place: int) -> Request:
        return self.known.order_at[place]

    def partner(self, place: int) -> int | None:
        """Return a pickup's delivery, or a delivery's pickup; None for a request of one stop."""
        return self.known.partners[place] or None

    @cached_property
    def futures(self) -> Futures:
        return Futures(self.known, self.policy, self.time)

    def future(self, number: int, until: float = math.inf) -> "Snapshot":
        """Return this snapshot with one likely future, up to a time, among its pending stops.

        Those stops come last, and their requests have a `release` after `time`. They are for
        thinking with: no plan may have them. The same `number` gives the same future.
        """
        random, day = stream(self.seed, Stream.FUTURES, number), self.known
        drawn, travel = self.futures.drawn(random, until)
        drawn = [r.at(r.stops, f"future {n}") for n, r in enumerate(drawn, 1)]
        whole = replace(day, requests=(*day.requests, *drawn), travel=travel, history=None)
        firsts = [whole.stop_of[request.id] for request in drawn]
        served = [s for s in firsts if is_worth_planning(whole, s)]
        count, type_of = len(self.vehicles), day.numbering.type_of
        ready = self.time + self.policy.plan_delay(day)
        more = [
            Vehicle(DEPOT, max(ready, day.views[kind].starts), 0.0, type=kind)
            for kind in map(type_of, range(count, day.numbering.enough(count, len(served))))
        ]
        return replace(
            self,
            pending=(*self.pending, *[stop for s in served for stop in whole.stops_with(s)]),
            vehicles=(*self.vehicles, *more),
            seed=int(random.integers(2**32)),
            known=whole,
        )

    def rules(self, vehicle: Vehicle) -> Rules:
        """Return the limits of a vehicle's type."""
        return rules_of(self.view(vehicle))

    def position(self, place: int, vehicle: Vehicle | None = None) -> tuple[float, float] | None:
        """Return (x, y) or (longitude, latitude); None on a day that has only a matrix."""
        if vehicle is None and place == DEPOT:
            return self._shared(lambda view: _position(view, DEPOT), "position(0, vehicle)")
        return _position(self.known if vehicle is None else self.view(vehicle), place)

    def distance(self, origin: int, target: int, vehicle: Vehicle | None = None) -> float:
        """A leg to place 0 goes to where the vehicle's route ends."""
        if vehicle is None and not self.known.is_uniform:
            cure = "distance(origin, target, vehicle)"
            return self._shared(lambda view: view.legs.distance(origin, target), cure)
        return (self.known if vehicle is None else self.view(vehicle)).legs.distance(origin, target)

    def duration(self, origin: int, target: int, vehicle: Vehicle | None = None) -> float:
        """A leg from place 0 includes the depot's loading time."""
        if vehicle is None and not self.known.is_uniform:
            cure = "duration(origin, target, vehicle)"
            return self._shared(lambda view: view.legs.duration(origin, target), cure)
        return (self.known if vehicle is None else self.view(vehicle)).legs.duration(origin, target)

    def _shared(self, figure: Callable[[Instance], _Figure], cure: str) -> _Figure:
        first, *others = map(figure, self.known.views)
        if any(other != first for other in others):
            raise ValueError(f"this day's vehicles differ in that figure, so use snapshot.{cure}")
        return first

    def length(self, vehicle: Vehicle, route: Sequence[int]) -> float:
        """Return the distance from the vehicle's place along the route and home."""
        return routes.route_length(self.view(vehicle), vehicle.place, route)

    def feasible(self, vehicle: Vehicle, route: Sequence[int]) -> bool:
        """Tell whether the route keeps every rule of the day and of the vehicle's type."""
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


def _position(day: Instance, place: int) -> tuple[float, float] | None:
    spots = day.legs.coordinates
    return None if spots is None else (spots.item(place, 0), spots.item(place, 1))


@dataclass(frozen=True)
class Plan:
    """`routes[i]` replaces the route of `vehicles[i]`; vehicles past the end get none.

    A 0 in a route is a reload, and the drive home is implied. A request on no route stays pending
    for as long as it could still be served. `commit[i]` asks that so many leading stops of route i
    be committed now, even if the policy would still hold the vehicle.

    `wait_at[i]` sends vehicle i, which must have no route, to wait at the place of any released
    stop, or at its depot, 0. It is ignored if the vehicle is still busy when the plan takes effect,
    or could then not keep its hours.
    """

    routes: Sequence[Sequence[int]]
    evaluations: int = 0
    commit: Mapping[int, int] = field(default_factory=dict)
    wait_at: Mapping[int, int] = field(default_factory=dict)


class OptimizerError(RuntimeError):
    """The optimizer failed or gave a plan that cannot be used, and the run stopped."""


class Optimizer(Protocol):
    """One object plans one day, so it may remember. It is called only while requests are pending.

    If it has a `close()` method, that is called when the day ends, however it ends. If it has
    `supported_features`, a list of names, a day that needs any other is refused before it starts.
    """

    def plan(self, snapshot: Snapshot) -> Plan: ...
