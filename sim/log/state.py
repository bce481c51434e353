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
    LOADING,
    PENDING,
    QUEUEING,
    REJECTED,
    SERVED,
    UNKNOWN,
    UNLOADING,
    WAITING,
    Activity,
    Pause,
    Status,
    VehicleState,
    Visit,
)
from sim.model.instance import DEPOT, Instance
from sim.model.routes import first_trip
from sim.model.segment import TIME_TOLERANCE


class ImpossibleEventError(Exception):
    """An event that cannot follow the ones before it."""


class State:
    """The world at `time`. A request goes by its stop, and vehicles are numbered from 1."""

    def __init__(self, day: Instance) -> None:
        self.day = day
        self.time = day.opens
        self.status = [UNKNOWN] * len(day.stops)
        self.carrier: dict[int, int] = {}  # the vehicle that plans to serve, or served, a request
        self.pending: set[int] = set()
        self.cancelled: set[int] = set()
        self.released = 0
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

    def _current_visit(self, event: Event, activity: Activity) -> tuple[VehicleState, Visit]:
        vehicle = self.vehicles[event["vehicle"]]  # not by `_vehicle`: most events come this way
        if vehicle.activity is not activity:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} is {vehicle.activity}")
        visit = vehicle.visits[-1]
        if visit.stop != self._stop_of.get(event["request"]):
            heading = self.day.request_at[visit.stop].id
            raise ImpossibleEventError(f"vehicle {event['vehicle']} set off for {heading}")
        return vehicle, visit

    def _on_release(self, event: Event) -> None:
        stop = self._request(event["request"], UNKNOWN)
        release = self.day.request_at[stop].release
        if abs(release - self.time) > TIME_TOLERANCE:
            raise ImpossibleEventError(f"request {event['request']} is released at {release:g}")
        self.status[stop] = PENDING
        self.pending.add(stop)
        self.new_requests.add(stop)
        self.released += 1

    def _on_reject(self, event: Event) -> None:
        if event["reason"] == "stranded":
            stop = self._request(event["request"], COMMITTED)
            vehicle = self.vehicles[self.carrier[stop]]
            if vehicle.activity is not BROKEN or math.isfinite(vehicle.due):
                raise ImpossibleEventError(f"vehicle {self.carrier[stop]} is not stranded")
            vehicle.queue.remove(stop)
        else:
            stop = self._request(event["request"], PENDING)
        self.rejections[stop] = event["reason"]
        self._withdraw(stop, REJECTED)

    def _on_cancel(self, event: Event) -> None:
        stop = self._request(event["request"], PENDING, COMMITTED)
        if self.status[stop] is COMMITTED:
            vehicle = self.vehicles[self.carrier[stop]]
            if stop in vehicle.queue and not event["drive_through"]:
                vehicle.queue.remove(stop)
                # A trip that has lost its only request is not driven.
                legs = pairwise((vehicle.heading, *vehicle.queue))
                vehicle.queue = deque(b for a, b in legs if not a == b == DEPOT)
                if not vehicle.queue:
                    vehicle.not_before = -math.inf
                    self._leave_queue(self.carrier[stop])
            elif vehicle.heading == stop and vehicle.activity is WAITING:
                vehicle.activity = IDLE
            elif vehicle.heading == stop and vehicle.activity is UNLOADING:
                raise ImpossibleEventError(f"request {event['request']} is being unloaded")
        self._withdraw(stop, CANCELLED)
        self.cancelled.add(stop)
        self.is_disturbed = True

    def _withdraw(self, stop: int, status: Status) -> None:
        self.status[stop] = status
        self.pending.discard(stop)
        self.new_requests.discard(stop)
        if stop in self.carrier:
            vehicle = self.vehicles[self.carrier.pop(stop)]
            vehicle.route = tuple(other for other in vehicle.route if other != stop)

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
            vehicle, route = self.vehicles[int(key)], self._stops(names)
            before, after, vehicle.route = set(vehicle.route), set(route), route
            left |= before - after
            joined += [(stop, int(key)) for stop in after - before if stop != DEPOT]
        left.discard(DEPOT)
        for stop in left:
            del carrier[stop]
        for stop, number in joined:
            if stop not in self.pending or stop in carrier:
                name = self.day.request_at[stop].id
                raise ImpossibleEventError(f"request {name} is not free to be planned")
            carrier[stop] = number
        moved = sum(stop in left for stop, _ in joined)
        in_both_plans = assigned - len(left) + moved
        if in_both_plans and self.pending:
            self.plan_changes.append(moved / in_both_plans)
        self.evaluations += event["evaluations"]
        self.is_planning = False
        while self._awaiting_first_plan:
            self.first_plans[self._awaiting_first_plan.pop()] = self.time

    def _stops(self, names: list[str]) -> tuple[int, ...]:
        try:
            route = tuple(map(self._stop_of.__getitem__, names))
        except KeyError as error:
            raise ImpossibleEventError(f"the instance has no request {error.args[0]}") from None
        if len(set(route)) + max(route.count(DEPOT) - 1, 0) < len(route):
            raise ImpossibleEventError("a route has a request twice")
        return route

    def _on_optimizer_error(self, event: Event) -> None:
        self.fallbacks += event["fallback"]

    def _on_commit(self, event: Event) -> None:
        number, stop = event["vehicle"], self._stop_of.get(event["request"], -1)
        vehicle = self.vehicles[number]
        if vehicle.route and vehicle.route[0] == stop:
            vehicle.route = vehicle.route[1:]
        elif vehicle.route or stop in self.carrier:
            raise ImpossibleEventError(f"{event['request']} is not next on vehicle {number}'s plan")
        if stop != DEPOT:
            self._request(event["request"], PENDING)
            self.status[stop], self.carrier[stop] = COMMITTED, number
            self.pending.remove(stop)
        vehicle.queue.append(stop)
        if "at" in event:
            vehicle.not_before = event["at"]

    def _on_queue(self, event: Event) -> None:
        vehicle = self._about_to_load(event, IDLE)
        vehicle.activity, vehicle.paused_at = QUEUEING, self.time
        self.queueing.append(event["vehicle"])

    def _on_load_start(self, event: Event) -> None:
        vehicle = self._about_to_load(event, IDLE, QUEUEING)
        self._leave_queue(event["vehicle"])
        vehicle.activity, vehicle.paused_at, vehicle.due = LOADING, self.time, event["due"]

    def _about_to_load(self, event: Event, *allowed: Activity) -> VehicleState:
        vehicle = self._vehicle(event, *allowed)
        if vehicle.stop != DEPOT or not vehicle.queue:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has nothing to load")
        return vehicle

    def _leave_queue(self, number: int) -> None:
        if (vehicle := self.vehicles[number]).activity is QUEUEING:
            self.queueing.remove(number)
            vehicle.activity = IDLE
            if self.time > vehicle.paused_at:
                vehicle.pauses.append(Pause("queue", vehicle.paused_at, self.time))

    def _on_load_end(self, event: Event) -> None:
        vehicle = self._vehicle(event, LOADING)
        vehicle.activity = IDLE
        vehicle.pauses.append(Pause("load", vehicle.paused_at, self.time))

    def _on_break(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE, WAITING)
        if not event["start"] <= event["end"] <= self.time:
            raise ImpossibleEventError(f"the break of vehicle {event['vehicle']} is not over")
        vehicle.pauses.append(Pause("break", event["start"], event["end"]))

    def _on_depart(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE)
        stop = vehicle.queue.popleft() if vehicle.queue else DEPOT
        if stop != self._stop_of.get(event["request"]):
            raise ImpossibleEventError(f"{event['request']} is not the next committed stop")
        vehicle.visits.append(Visit(stop, self.time))
        vehicle.activity, vehicle.due = DRIVING, event["due"]

    def _on_arrive(self, event: Event) -> None:
        vehicle, visit = self._current_visit(event, DRIVING)
        vehicle.stop, visit.arrive = visit.stop, self.time
        is_wanted = self.status[visit.stop] is COMMITTED
        vehicle.activity = WAITING if is_wanted else IDLE

    def _on_unload_start(self, event: Event) -> None:
        vehicle, visit = self._current_visit(event, WAITING)
        visit.start = self.time
        vehicle.activity = UNLOADING
        vehicle.due = self.time + self.day.stops[visit.stop].service

    def _on_unload_end(self, event: Event) -> None:
        vehicle, visit = self._current_visit(event, UNLOADING)
        visit.finish = self.time
        vehicle.activity = IDLE
        vehicle.load += self.day.request_at[visit.stop].size
        self.status[visit.stop] = SERVED

    def _on_reload(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE)
        if vehicle.stop != DEPOT or not vehicle.visits:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has not come to the depot")
        vehicle.load = 0.0
        vehicle.visits[-1].start = vehicle.visits[-1].finish = self.time

    _on_return = _on_reload

    def _on_delay(self, event: Event) -> None:
        self._vehicle(event, DRIVING, UNLOADING)

    def _on_breakdown(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE, WAITING)
        # Without `aboard`, as in format version 1, the vehicle gives up the trip that it is on.
        trip = self.rest_of_trip(vehicle) if "aboard" in event else ()
        aboard = [self.day.request_at[stop].id for stop in trip if self.status[stop] is COMMITTED]
        if aboard != event.get("aboard", []):
            held = ", ".join(aboard) or "nothing"
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has {held} aboard")
        for stop in (*vehicle.route, *self.committed_to(vehicle)[len(aboard) :]):
            if stop != DEPOT:
                del self.carrier[stop]
                self.status[stop] = PENDING
                self.pending.add(stop)
        parcels_to_return = self.day.loading == "per_request" and vehicle.stop != DEPOT
        vehicle.queue, vehicle.route = deque([*trip, DEPOT] if parcels_to_return else []), ()
        vehicle.towed, vehicle.not_before = event.get("towed", 0.0), -math.inf
        vehicle.activity, vehicle.has_broken_down = BROKEN, True
        vehicle.due = math.inf if event["until"] is None else event["until"]
        if event["until"] is None and vehicle.stop != DEPOT:
            vehicle.stranded_at = self.time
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
        return [stop for stop in (*current, *vehicle.queue) if self.status[stop] is COMMITTED]

    def rest_of_trip(self, vehicle: VehicleState) -> tuple[int, ...]:
        """Return the stops that a standing vehicle has loaded parcels for, or must pass through."""
        if self.day.loading != "per_request" or vehicle.stop == DEPOT:
            return ()
        current = (vehicle.stop,) if vehicle.activity is WAITING else ()
        return (*current, *first_trip(tuple(vehicle.queue)))
