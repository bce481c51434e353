"""The fold over events. A live run and a replay both learn all that they know from it."""

import math
from collections import defaultdict, deque
from collections.abc import Callable
from itertools import pairwise

from sim.log.events import Event
from sim.log.records import (
    BROKEN,
    CANCELLED,
    COMMITTED,
    DRIVING,
    IDLE,
    PENDING,
    REJECTED,
    SERVED,
    UNKNOWN,
    UNLOADING,
    WAITING,
    Activity,
    Status,
    Stop,
    VehicleState,
)
from sim.model.instance import DEPOT, Instance
from sim.model.routes import TIME_TOLERANCE, first_trip


class ImpossibleEventError(Exception):
    """An event that cannot follow the ones before it."""


class State:
    """The world at `time`. Requests are indexed by place, and vehicles are numbered from 1."""

    def __init__(self, day: Instance) -> None:
        self.day = day
        self.time = day.opens
        self.status = [UNKNOWN] * len(day.at)
        self.carrier: dict[int, int] = {}  # the vehicle that plans to serve, or served, a request
        self.pending: set[int] = set()
        self.released = 0
        self.rejections: dict[int, str] = {}
        self.vehicles: defaultdict[int, VehicleState] = defaultdict(VehicleState)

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

        self._place_of = day.place_of
        self._awaiting_first_plan: set[int] = set()
        self._handlers: dict[str, Callable[[Event], None]] = {
            name.removeprefix("_on_"): getattr(self, name)
            for name in dir(self)
            if name.startswith("_on_")
        }

    def apply(self, event: Event) -> None:
        if (time := event["t"]) < self.time:
            raise ImpossibleEventError(f"time runs back from {self.time:g} to {time:g}")
        if self.complete or self.failure is not None:
            raise ImpossibleEventError("the run has already ended")
        self.time = time
        self._handlers[event["event"]](event)

    def _request(self, name: str, *allowed: Status) -> int:
        place = self._place_of.get(name)
        if not place:
            raise ImpossibleEventError(f"the instance has no request {name}")
        if self.status[place] not in allowed:
            raise ImpossibleEventError(f"request {name} is {self.status[place]}")
        return place

    def _vehicle(self, event: Event, *allowed: Activity) -> VehicleState:
        vehicle = self.vehicles[event["vehicle"]]
        if vehicle.activity not in allowed:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} is {vehicle.activity}")
        return vehicle

    def _current_stop(self, event: Event, activity: Activity) -> tuple[VehicleState, Stop]:
        vehicle = self._vehicle(event, activity)
        stop = vehicle.stops[-1]
        if stop.place != self._place_of.get(event["request"]):
            heading = self.day.at[stop.place].id
            raise ImpossibleEventError(f"vehicle {event['vehicle']} set off for {heading}")
        return vehicle, stop

    def _on_release(self, event: Event) -> None:
        place = self._request(event["request"], UNKNOWN)
        release = self.day.at[place].release
        if abs(release - self.time) > TIME_TOLERANCE:
            raise ImpossibleEventError(f"request {event['request']} is released at {release:g}")
        self.status[place] = PENDING
        self.pending.add(place)
        self.new_requests.add(place)
        self.released += 1

    def _on_reject(self, event: Event) -> None:
        if event["reason"] == "stranded":
            place = self._request(event["request"], COMMITTED)
            vehicle = self.vehicles[self.carrier[place]]
            if vehicle.activity is not BROKEN or math.isfinite(vehicle.due):
                raise ImpossibleEventError(f"vehicle {self.carrier[place]} is not stranded")
            vehicle.queue.remove(place)
        else:
            place = self._request(event["request"], PENDING)
        self.rejections[place] = event["reason"]
        self._withdraw(place, REJECTED)

    def _on_cancel(self, event: Event) -> None:
        place = self._request(event["request"], PENDING, COMMITTED)
        if self.status[place] is COMMITTED:
            vehicle = self.vehicles[self.carrier[place]]
            if place in vehicle.queue and not event["drive_through"]:
                vehicle.queue.remove(place)
                # A trip that has lost its only request is not driven.
                legs = pairwise((vehicle.heading, *vehicle.queue))
                vehicle.queue = deque(b for a, b in legs if not a == b == DEPOT)
            elif vehicle.heading == place and vehicle.activity is WAITING:
                vehicle.activity = IDLE
            elif vehicle.heading == place and vehicle.activity is UNLOADING:
                raise ImpossibleEventError(f"request {event['request']} is being unloaded")
        self._withdraw(place, CANCELLED)
        self.is_disturbed = True

    def _withdraw(self, place: int, status: Status) -> None:
        self.status[place] = status
        self.pending.discard(place)
        self.new_requests.discard(place)
        if place in self.carrier:
            vehicle = self.vehicles[self.carrier.pop(place)]
            vehicle.route = tuple(stop for stop in vehicle.route if stop != place)

    def _on_epoch(self, _: Event) -> None:
        if self.is_planning:
            raise ImpossibleEventError("the epoch before has no plan yet")
        self.last_epoch, self.is_planning, self.is_disturbed = self.time, True, False
        self._awaiting_first_plan, self.new_requests = self.new_requests, set()
        self.pending_at_epochs.append(len(self.pending))

    def _on_plan(self, event: Event) -> None:
        carrier, assigned = self.carrier, len(self.carrier)
        left, joined = set(), []
        # Most stops of a changed route stay on it, and only the others need a look.
        for key, names in event["routes"].items():
            vehicle, route = self.vehicles[int(key)], self._places(names)
            before, after, vehicle.route = set(vehicle.route), set(route), route
            left |= before - after
            joined += [(place, int(key)) for place in after - before if place != DEPOT]
        left.discard(DEPOT)
        for place in left:
            del carrier[place]
        for place, number in joined:
            if place not in self.pending or place in carrier:
                name = self.day.at[place].id
                raise ImpossibleEventError(f"request {name} is not free to be planned")
            carrier[place] = number
        moved = sum(place in left for place, _ in joined)
        in_both_plans = assigned - len(left) + moved
        if in_both_plans and self.pending:
            self.plan_changes.append(moved / in_both_plans)
        self.evaluations += event["evaluations"]
        self.is_planning = False
        while self._awaiting_first_plan:
            self.first_plans[self._awaiting_first_plan.pop()] = self.time

    def _places(self, names: list[str]) -> tuple[int, ...]:
        try:
            route = tuple(map(self._place_of.__getitem__, names))
        except KeyError as error:
            raise ImpossibleEventError(f"the instance has no request {error.args[0]}") from None
        if len(set(route)) + max(route.count(DEPOT) - 1, 0) < len(route):
            raise ImpossibleEventError("a route has a request twice")
        return route

    def _on_optimizer_error(self, event: Event) -> None:
        self.fallbacks += event["fallback"]

    def _on_commit(self, event: Event) -> None:
        number, place = event["vehicle"], self._place_of.get(event["request"], -1)
        vehicle = self.vehicles[number]
        if vehicle.route and vehicle.route[0] == place:
            vehicle.route = vehicle.route[1:]
        elif vehicle.route or place in self.carrier:
            raise ImpossibleEventError(f"{event['request']} is not next on vehicle {number}'s plan")
        if place != DEPOT:
            self._request(event["request"], PENDING)
            self.status[place], self.carrier[place] = COMMITTED, number
            self.pending.remove(place)
        vehicle.queue.append(place)

    def _on_depart(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE)
        place = vehicle.queue.popleft() if vehicle.queue else DEPOT
        if place != self._place_of.get(event["request"]):
            raise ImpossibleEventError(f"{event['request']} is not the next committed stop")
        vehicle.stops.append(Stop(place, self.time))
        vehicle.activity, vehicle.due = DRIVING, event["due"]

    def _on_arrive(self, event: Event) -> None:
        vehicle, stop = self._current_stop(event, DRIVING)
        vehicle.place, stop.arrive = stop.place, self.time
        is_wanted = self.status[stop.place] is COMMITTED
        vehicle.activity = WAITING if is_wanted else IDLE

    def _on_unload_start(self, event: Event) -> None:
        vehicle, stop = self._current_stop(event, WAITING)
        stop.start = self.time
        vehicle.activity = UNLOADING
        vehicle.due = self.time + self.day.at[stop.place].service

    def _on_unload_end(self, event: Event) -> None:
        vehicle, stop = self._current_stop(event, UNLOADING)
        stop.finish = self.time
        vehicle.activity = IDLE
        vehicle.load += self.day.at[stop.place].size
        self.status[stop.place] = SERVED

    def _on_reload(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE)
        if vehicle.place != DEPOT or not vehicle.stops:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has not come to the depot")
        vehicle.load = 0.0
        vehicle.stops[-1].start = vehicle.stops[-1].finish = self.time

    _on_return = _on_reload

    def _on_delay(self, event: Event) -> None:
        self._vehicle(event, DRIVING, UNLOADING)

    def _on_breakdown(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE, WAITING)
        # Without `aboard`, as in format version 1, the vehicle gives up the trip that it is on.
        trip = self.rest_of_trip(vehicle) if "aboard" in event else ()
        aboard = [self.day.at[place].id for place in trip if self.status[place] is COMMITTED]
        if aboard != event.get("aboard", []):
            held = ", ".join(aboard) or "nothing"
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has {held} aboard")
        for place in (*vehicle.route, *self.committed_to(vehicle)[len(aboard) :]):
            if place != DEPOT:
                del self.carrier[place]
                self.status[place] = PENDING
                self.pending.add(place)
        parcels_to_return = self.day.loading == "per_request" and vehicle.place != DEPOT
        vehicle.queue, vehicle.route = deque([*trip, DEPOT] if parcels_to_return else []), ()
        vehicle.towed = event.get("towed", 0.0)
        vehicle.activity, vehicle.has_broken_down = BROKEN, True
        vehicle.due = math.inf if event["until"] is None else event["until"]
        self.is_disturbed = True

    def _on_repair(self, event: Event) -> None:
        self._vehicle(event, BROKEN).activity = IDLE
        self.is_disturbed = True

    def _on_failure(self, event: Event) -> None:
        self.failure = event["cause"]

    def _on_end(self, _: Event) -> None:
        self.complete = True

    def committed_to(self, vehicle: VehicleState) -> list[int]:
        """Return the committed requests that a vehicle has not finished, in driving order."""
        current = () if vehicle.activity in (IDLE, BROKEN) else (vehicle.heading,)
        return [p for p in (*current, *vehicle.queue) if self.status[p] is COMMITTED]

    def rest_of_trip(self, vehicle: VehicleState) -> tuple[int, ...]:
        """Return the stops that a standing vehicle has loaded parcels for, or must pass through."""
        if self.day.loading != "per_request" or vehicle.place == DEPOT:
            return ()
        current = (vehicle.place,) if vehicle.activity is WAITING else ()
        return (*current, *first_trip(tuple(vehicle.queue)))
