"""What the state holds, and how an event finds its request, its stop and its vehicle in that."""

import math
from collections import defaultdict

from sim.log.events import Event, stop_in
from sim.log.records import (
    BROKEN,
    COMMITTED,
    DRIVING,
    IDLE,
    PENDING,
    QUEUEING,
    UNKNOWN,
    WAITING,
    Activity,
    Pause,
    Status,
    VehicleState,
)
from sim.log.state.names import StopFinder
from sim.model.instance import DEPOT, Instance
from sim.model.routes import Route, first_trip


class ImpossibleEventError(Exception):
    """An event that cannot follow the ones before it."""


class Books:
    """The world at `time`. Vehicles are numbered from 1.

    `status`, `carrier`, `pending` and `cancelled` go by stops. In the rest, a request goes by its
    first stop.
    """

    def __init__(self, day: Instance) -> None:
        self.day = day
        self.time = day.opens
        self.status = [UNKNOWN] * len(day.stops)
        self.carrier: dict[int, int] = {}  # the vehicle that plans to serve, or served, a request
        self.pending: set[int] = set()
        self.cancelled: set[int] = set()
        self.cancelled_too_late: set[int] = set()
        self.released = 0  # requests
        self.rejections: dict[int, str] = {}
        self.vehicles: defaultdict[int, VehicleState] = defaultdict(VehicleState)
        self.queueing: list[int] = []  # the vehicles that wait for a dock, in order of coming

        self.last_epoch = -math.inf
        self.is_planning = False
        self.new_requests: set[int] = set()  # pending, and seen by no epoch yet
        self.first_plans: dict[int, float] = {}  # when a plan first knew of each request
        self.is_disturbed = False
        self.pending_at_epochs: list[int] = []
        self.plan_changes: list[float] = []
        self.evaluations = 0
        self.fallbacks = 0
        self.complete = False
        self.failure: str | None = None

        self._stop_of = day.stop_of
        self._finder = StopFinder(day.stop_of)
        self._has_pickups = day.has_pickups
        self._carried_pairs: set[int] = set()  # those with two stops in `carrier`
        self._awaiting_first_plan: set[int] = set()

    @property
    def first_unknown(self) -> int:
        """The first stop of those that are still to be released."""
        return self.day.stops_of_first(self.released)

    def status_of(self, stop: int) -> Status:
        """Return the status of a stop's request. A pair is committed once its pickup is."""
        first, *others = self.day.stops_with(stop)
        if not others or self.status[first] is PENDING:
            return self.status[first]
        return COMMITTED if (status := self.status[others[0]]) is PENDING else status

    def is_aboard(self, stop: int) -> bool:
        """Tell whether a stop is of a pair that has been picked up, and is not yet delivered."""
        first = self.day.first_stop(stop)
        number = self.carrier.get(self.day.partners[first])
        return number is not None and first + 1 in self.vehicles[number].cargo.owed

    def committed_to(self, vehicle: VehicleState) -> list[int]:
        """Return the committed stops that a vehicle has not finished, in driving order."""
        is_free = vehicle.activity in (IDLE, BROKEN) or (
            vehicle.activity is DRIVING and vehicle.visits[-1].is_relocation
        )
        current = () if is_free else (vehicle.heading,)
        return [stop for stop in (*current, *vehicle.queue) if self.status[stop] is COMMITTED]

    def rest_of_trip(self, vehicle: VehicleState) -> tuple[int, ...]:
        """Return the stops that a standing vehicle has loaded parcels for, or must pass through."""
        if self.day.loading != "per_request" or vehicle.stop == DEPOT:
            return ()
        current = (vehicle.stop,) if vehicle.activity is WAITING else ()
        return (*current, *first_trip(tuple(vehicle.queue)))

    def kept_in_breakdown(self, vehicle: VehicleState) -> Route:
        """Return the stops that a standing vehicle still makes if it breaks down now, in order."""
        trip, day, owed = self.rest_of_trip(vehicle), self.day, vehicle.cargo.owed
        if not self._has_pickups:
            return trip
        parcels = {stop for stop in trip if day.request_at[stop].stops[0].kind == "delivery"}
        ahead = dict.fromkeys((*self.committed_to(vehicle), *vehicle.route, *owed))
        return tuple([stop for stop in ahead if stop in owed or stop in parcels])

    def _request(self, name: str, *allowed: Status) -> int:
        stop = self._stop_of.get(name)
        if not stop:
            raise ImpossibleEventError(f"the instance has no request {name}")
        if self.status[stop] not in allowed:
            raise ImpossibleEventError(f"request {name} is {self.status[stop]}")
        return stop

    def _vehicle(self, event: Event, *allowed: Activity) -> VehicleState:
        vehicle = self.vehicles[event["vehicle"]]
        if vehicle.activity not in allowed:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} is {vehicle.activity}")
        return vehicle

    def _stop(self, event: Event) -> int | None:
        """Return an event's stop on a day with pickups; None if there is no such request."""
        stop = self._stop_of.get(event["request"])
        if stop:
            stop = stop_in(self.day, event)
            if event.get("kind", "delivery") != self.day.stops[stop].kind:
                raise ImpossibleEventError(f"it needs the `kind` of its stop at {event['request']}")
        return stop

    def _leave_queue(self, number: int) -> None:
        if (vehicle := self.vehicles[number]).activity is QUEUEING:
            self.queueing.remove(number)
            vehicle.activity = IDLE
            if self.time > vehicle.paused_at:
                vehicle.pauses.append(Pause("queue", vehicle.paused_at, self.time))
