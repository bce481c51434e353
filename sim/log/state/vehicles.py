"""The fold over what vehicles do."""

import math
from collections import deque

from sim.log.events import Event, name_of_stop
from sim.log.records import (
    BROKEN,
    COMMITTED,
    DRIVING,
    IDLE,
    LOADING,
    PENDING,
    QUEUEING,
    SERVED,
    UNKNOWN,
    UNLOADING,
    WAITING,
    Activity,
    Pause,
    VehicleState,
    Visit,
)
from sim.log.state.books import Books, ImpossibleEventError
from sim.model.cargo import after_serving
from sim.model.duty import FRESH
from sim.model.instance import DEPOT


class VehicleFold(Books):
    def _current_visit(self, event: Event, activity: Activity) -> tuple[VehicleState, Visit]:
        vehicle = self.vehicles[event["vehicle"]]  # not by `_vehicle`: most events come this way
        if vehicle.activity is not activity:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} is {vehicle.activity}")
        visit = vehicle.visits[-1]
        if event["request"] != vehicle.bound_for or (
            self._has_pickups and self._stop(event) != visit.stop
        ):
            heading = name_of_stop(self.day, visit.stop)
            raise ImpossibleEventError(f"vehicle {event['vehicle']} set off for {heading}")
        return vehicle, visit

    def _on_relocate(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE)
        if vehicle.has_orders or vehicle.route or vehicle.cargo.owed:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has work to do")
        stop = self._stop(event)
        if not stop or self.status[stop] is UNKNOWN:
            raise ImpossibleEventError(f"no request {event['request']} has been released")
        vehicle.sent_to = stop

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
        if vehicle.stop != DEPOT or not vehicle.has_orders:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has nothing to load")
        return vehicle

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
        stop = vehicle.sent_to or (vehicle.queue.popleft() if vehicle.queue else DEPOT)
        named = self._stop(event) if self._has_pickups else self._stop_of.get(event["request"])
        if stop != named:
            raise ImpossibleEventError(f"{event['request']} is not the next committed stop")
        vehicle.visits.append(visit := Visit(stop, self.time))
        if vehicle.sent_to or "relocating" in event:
            if not (vehicle.sent_to and "relocating" in event):
                raise ImpossibleEventError("a drive is `relocating` just if it follows a relocate")
            visit.is_relocation, vehicle.sent_to = True, None
        vehicle.activity, vehicle.due, vehicle.bound_for = DRIVING, event["due"], event["request"]

    def _on_arrive(self, event: Event) -> None:
        vehicle, visit = self._current_visit(event, DRIVING)
        vehicle.stop, visit.arrive = visit.stop, self.time
        is_wanted = self.status[visit.stop] is COMMITTED and not visit.is_relocation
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
        if self._has_pickups:
            vehicle.load, vehicle.cargo = after_serving(
                self.day, vehicle.load, vehicle.cargo, visit.stop
            )
        else:
            vehicle.load += self.day.request_at[visit.stop].size
        self.status[visit.stop] = SERVED

    def _on_reload(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE)
        if vehicle.stop != DEPOT or not vehicle.visits:
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has not come to the depot")
        vehicle.load, vehicle.cargo = 0.0, FRESH
        vehicle.visits[-1].start = vehicle.visits[-1].finish = self.time

    _on_return = _on_reload

    def _on_delay(self, event: Event) -> None:
        self._vehicle(event, DRIVING, UNLOADING)

    def _on_breakdown(self, event: Event) -> None:
        vehicle = self._vehicle(event, IDLE, WAITING)
        # Without `aboard`, as in format version 1, the vehicle gives up the trip that it is on.
        kept = self.kept_in_breakdown(vehicle) if "aboard" in event or self._has_pickups else ()
        aboard = [stop for stop in kept if stop not in self.cancelled]
        if (names := [self.day.request_at[stop].id for stop in aboard]) != event.get("aboard", []):
            held = ", ".join(names) or "nothing"
            raise ImpossibleEventError(f"vehicle {event['vehicle']} has {held} aboard")
        for stop in (*vehicle.route, *self.committed_to(vehicle)):
            if stop in aboard:
                self.status[stop] = COMMITTED
                self.pending.discard(stop)
            elif stop != DEPOT:
                del self.carrier[stop]
                self._carried_pairs.discard(stop)
                self.status[stop] = PENDING
                self.pending.add(stop)
        vehicle.queue = deque([*kept, DEPOT] if self._ends_its_trip(vehicle) else kept)
        vehicle.route, vehicle.sent_to = (), None
        vehicle.towed, vehicle.not_before = event.get("towed", 0.0), -math.inf
        vehicle.activity, vehicle.has_broken_down = BROKEN, True
        vehicle.due = math.inf if event["until"] is None else event["until"]
        if event["until"] is None and vehicle.stop != DEPOT:
            vehicle.stranded_at = self.time
        self.is_disturbed = True

    def _ends_its_trip(self, vehicle: VehicleState) -> bool:
        """A trip with parcels is committed up to the depot, unless there are pickups to plan."""
        if self.day.loading != "per_request" or vehicle.stop == DEPOT:
            return False
        return all(self.day.stops[visit.stop].kind != "pickup" for visit in vehicle.visits)

    def _on_repair(self, event: Event) -> None:
        self._vehicle(event, BROKEN).activity = IDLE
        self.is_disturbed = True
