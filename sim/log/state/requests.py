"""The fold over what customers and the dispatcher do."""

import math
from collections import deque
from collections.abc import Collection, Iterable
from itertools import pairwise

from sim.log.events import Event
from sim.log.records import (
    BROKEN,
    CANCELLED,
    COMMITTED,
    IDLE,
    PENDING,
    REJECTED,
    SERVED,
    UNKNOWN,
    UNLOADING,
    WAITING,
    Status,
)
from sim.log.state.books import Books, ImpossibleEventError
from sim.model.cargo import after_serving
from sim.model.instance import DEPOT
from sim.model.pricing import requests_on
from sim.model.routes import Route
from sim.model.segment import TIME_TOLERANCE


class RequestFold(Books):
    def _on_release(self, event: Event) -> None:
        stop = self._request(event["request"], UNKNOWN)
        release = self.day.request_at[stop].release
        if abs(release - self.time) > TIME_TOLERANCE:
            raise ImpossibleEventError(f"request {event['request']} is released at {release:g}")
        self.status[stop] = PENDING
        self.pending.add(stop)
        if self._has_pickups and (delivery := self.day.partners[stop]):
            self.status[delivery] = PENDING
            self.pending.add(delivery)
        self.new_requests.add(stop)
        self.released += 1

    def _on_reject(self, event: Event) -> None:
        if event["reason"] == "stranded":
            is_pair = self.day.request_at[self._stop_of.get(event["request"], DEPOT)].is_pair
            stop = self._request(event["request"], SERVED if is_pair else COMMITTED)
            if is_pair and not self.is_aboard(stop):
                raise ImpossibleEventError(f"request {event['request']} is {self.status_of(stop)}")
            last = stop + is_pair
            vehicle = self.vehicles[self.carrier[last]]
            if vehicle.activity is not BROKEN or math.isfinite(vehicle.due):
                raise ImpossibleEventError(f"vehicle {self.carrier[last]} is not stranded")
            vehicle.queue.remove(last)
            if is_pair:
                vehicle.load, vehicle.cargo = after_serving(
                    self.day, vehicle.load, vehicle.cargo, last
                )
        else:
            stop = self._request(event["request"], PENDING)
        self.rejections[stop] = event["reason"]
        for own in self.day.stops_with(stop):
            self._withdraw(own, REJECTED)

    def _on_cancel(self, event: Event) -> None:
        for stop in self.day.stops_with(self._request(event["request"], PENDING, COMMITTED)):
            if self.status[stop] is COMMITTED:
                kind = self.day.stops[stop].kind
                self._uncommit(stop, event["drive_through"] and event.get("kind", kind) == kind)
            self._withdraw(stop, CANCELLED)
            self.cancelled.add(stop)
        self.is_disturbed = True

    def _uncommit(self, stop: int, drive_through: bool) -> None:
        vehicle = self.vehicles[self.carrier[stop]]
        if stop in vehicle.queue and not drive_through:
            vehicle.queue.remove(stop)
            # A trip that has lost its only request is not driven.
            legs = pairwise((vehicle.sent_to or vehicle.heading, *vehicle.queue))
            vehicle.queue = deque(b for a, b in legs if not a == b == DEPOT)
            if not vehicle.has_orders:
                vehicle.not_before = -math.inf
                self._leave_queue(self.carrier[stop])
        elif vehicle.heading == stop and vehicle.activity is WAITING:
            vehicle.activity = IDLE
        elif vehicle.heading == stop and vehicle.activity is UNLOADING:
            deed = "picked up" if self.day.stops[stop].kind == "pickup" else "unloaded"
            raise ImpossibleEventError(f"request {self.day.request_at[stop].id} is being {deed}")

    def _on_cancel_too_late(self, event: Event) -> None:
        stop = self._request(event["request"], COMMITTED, SERVED)
        if not self.is_too_late_to_cancel(stop):
            raise ImpossibleEventError(f"request {event['request']} is not aboard a vehicle")
        self.cancelled_too_late.add(stop)

    def is_too_late_to_cancel(self, stop: int) -> bool:
        """Tell whether a request is a pair that is being picked up, or is aboard."""
        if not self.day.partners[stop] or stop not in self.carrier:
            return False
        vehicle = self.vehicles[self.carrier[stop]]
        return (vehicle.activity is UNLOADING and vehicle.stop == stop) or self.is_aboard(stop)

    def _withdraw(self, stop: int, status: Status) -> None:
        self.status[stop] = status
        self.pending.discard(stop)
        self.new_requests.discard(stop)
        self._carried_pairs.discard(stop)
        if stop in self.carrier:
            vehicle = self.vehicles[self.carrier.pop(stop)]
            vehicle.route = tuple(other for other in vehicle.route if other != stop)

    def _on_epoch(self, _: Event) -> None:
        if self.is_planning:
            raise ImpossibleEventError("the epoch before has no plan yet")
        self.last_epoch, self.is_planning, self.is_disturbed = self.time, True, False
        self._awaiting_first_plan, self.new_requests = self.new_requests, set()
        self.pending_at_epochs.append(self.count(self.pending))

    def count(self, stops: Collection[int]) -> int:
        """Return how many requests end at these stops."""
        return requests_on(self.day, stops) if self._has_pickups else len(stops)

    def _on_plan(self, event: Event) -> None:
        try:
            routes = self._finder.routes(event["routes"].values())
        except KeyError as error:
            raise ImpossibleEventError(f"the instance has no request {error.args[0]}") from None
        assigned = len(self.carrier) - len(self._carried_pairs)
        moved, dropped = self._reassign(zip(map(int, event["routes"]), routes, strict=True))
        if (in_both_plans := assigned - dropped) and self.pending:
            self.plan_changes.append(moved / in_both_plans)
        self.evaluations += event["evaluations"]
        self.is_planning = False
        while self._awaiting_first_plan:
            self.first_plans[self._awaiting_first_plan.pop()] = self.time

    def _reassign(self, routes: Iterable[tuple[int, Route]]) -> tuple[int, int]:
        """Return how many requests have changed their vehicle, and how many have lost it.

        It takes one pass, since a large day's stops do not stay in the processor's cache.
        """
        carrier, status, has_pickups = self.carrier, self.status, self._has_pickups
        moved: list[int] = []
        dropped: set[int] = set()  # by their vehicle, and taken by no other so far
        taken: set[int] = set()  # from a vehicle that has not dropped them so far
        for number, named in routes:
            vehicle = self.vehicles[number]
            route = self._with_deliveries(named) if has_pickups else named
            before, after, vehicle.route = set(vehicle.route), set(route), route
            if len(after) < len(route) and len(after) + route.count(DEPOT) - 1 < len(route):
                raise ImpossibleEventError("a route has a request twice")
            before.add(DEPOT)
            after.add(DEPOT)
            # Most stops of a changed route stay on it, and only the others need a look.
            for stop in before - after:
                if has_pickups and self.day.first_stop(stop) not in self.pending:
                    name = self.day.request_at[stop].id
                    raise ImpossibleEventError(f"request {name} must stay with vehicle {number}")
                if stop in taken:
                    taken.remove(stop)
                    moved.append(stop)
                else:
                    dropped.add(stop)
            for stop in after - before:
                if stop in dropped:
                    dropped.remove(stop)
                    moved.append(stop)
                elif status[stop] is not PENDING or stop in taken:
                    raise self._not_free(stop)
                elif stop in carrier:
                    taken.add(stop)
                carrier[stop] = number
                if has_pickups and self.day.partners[stop] > stop:
                    self._carried_pairs.add(stop)
        if taken:
            raise self._not_free(min(taken))
        for stop in dropped:
            del carrier[stop]
        self._carried_pairs -= dropped
        return self.count(moved), self.count(dropped)

    def _not_free(self, stop: int) -> ImpossibleEventError:
        name = self.day.request_at[stop].id
        return ImpossibleEventError(f"request {name} is not free to be planned")

    def _with_deliveries(self, requests: tuple[int, ...]) -> tuple[int, ...]:
        """A pair's name means its pickup while that is still to plan, and then its delivery."""
        partners, route, picked_up, begun = self.day.partners, [], set(), set()
        for stop in requests:
            if partners[stop] and (stop in picked_up or stop not in self.pending):
                begun.discard(stop)
                route.append(stop + 1)
                continue
            if partners[stop]:
                picked_up.add(stop)
                begun.add(stop)
            route.append(stop)
        if begun:
            name = self.day.request_at[min(begun)].id
            raise ImpossibleEventError(f"a route has only one of the two stops of {name}")
        return tuple(route)

    def _on_optimizer_error(self, event: Event) -> None:
        self.fallbacks += event["fallback"]

    def _on_commit(self, event: Event) -> None:
        number = event["vehicle"]
        stop = self._stop(event) if self._has_pickups else self._stop_of.get(event["request"])
        if stop is None:
            raise ImpossibleEventError(f"the instance has no request {event['request']}")
        vehicle, partner = self.vehicles[number], self._has_pickups and self.day.partners[stop]
        is_owed = 0 < partner < stop
        if is_owed and (partner in self.pending or self.carrier.get(partner) != number):
            raise ImpossibleEventError(f"vehicle {number} does not pick {event['request']} up")
        if vehicle.route and vehicle.route[0] == stop:
            vehicle.route = vehicle.route[1:]
        elif is_owed and (event.get("urgent") or not vehicle.route):
            vehicle.route = tuple([other for other in vehicle.route if other != stop])
        elif vehicle.route or stop in self.carrier:
            raise ImpossibleEventError(f"{event['request']} is not next on vehicle {number}'s plan")
        if stop != DEPOT:
            if self.status[stop] is not PENDING:
                raise ImpossibleEventError(f"request {event['request']} is {self.status[stop]}")
            self.status[stop], self.carrier[stop] = COMMITTED, number
            self.pending.remove(stop)
            if partner:
                self.carrier[partner] = number
                self._carried_pairs.add(min(stop, partner))
        vehicle.queue.append(stop)
        if "at" in event:
            vehicle.not_before = event["at"]
