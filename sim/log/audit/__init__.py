"""Checks what vehicles did against thesis constraints 3.2 to 3.8, and the day's other rules.

It reads the events alone and shares no bookkeeping with the state, so a fault in the dispatcher,
a driver or an optimizer cannot hide itself.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection

from sim.clock import format_time
from sim.log.audit.cargo import CargoAudit
from sim.log.audit.fleet import FleetAudit
from sim.log.audit.traces import Trace, Traces, Trip, literal
from sim.log.events import Event, in_words, stop_in
from sim.model.instance import DEPOT, DEPOT_ID, Instance
from sim.model.policy import Policy
from sim.model.request import Request
from sim.model.segment import TIME_TOLERANCE

CARGO_RULE = "cargo"


class Audit:
    """Collects violations as sentences that open with the rule's number and name."""

    def __init__(
        self, day: Instance, policy: Policy, tolerance: float = 10 * TIME_TOLERANCE
    ) -> None:
        self.violations: list[str] = []
        self._day, self._tolerance = day, tolerance
        # The day's tables are cached properties, which are slower to read than attributes.
        self._stops, self._stop_of, self._request_at = day.stops, day.stop_of, day.request_at
        self._last_release = policy.last_release(day)
        self._traces = traces = Traces(day)
        self._fleet = (
            None if day.has_plain_fleet else FleetAudit(day, traces, self._flag, tolerance)
        )
        self._cargo = CargoAudit(day, traces, self._flag) if day.has_pickups else None
        self._vehicles_used = 0
        self._served: set[str] = set()
        self._let_go: dict[str, str] = {}  # as rejected or cancelled
        self._loaded_with: dict[str, list[str]] = {}
        # A parcel is at the depot, except while one of these trips lasts.
        self._trips_of: defaultdict[str, list[Trip]] = defaultdict(list)
        self._checks: dict[str, Callable[[Event], None]] = {
            "depart": self._depart,
            "arrive": self._arrive,
            "unload_start": self._unload_start,
            "unload_end": self._unload_end,
            "delay": self._delay,
            "breakdown": self._breakdown,
            "reject": self._reject,
            "cancel": lambda event: self._let_go.update({event["request"]: "cancelled"}),
            "end": lambda _: self.finish(),
        }
        if day.loading == "per_request":
            self._checks["commit"] = self._commit

    def see(self, event: Event) -> None:
        if self._fleet:
            self._fleet.see(event)
        if check := self._checks.get(event["event"]):
            check(event)
        if self._cargo:
            self._cargo.see(event)

    def finish(self, let_go: Collection[str] = ()) -> None:
        """Check the end of the day. The requests in `let_go` need not have been served."""
        for vehicle, trace in self._traces.items():
            if trace.stop != DEPOT and not trace.is_stranded:
                self.violations.append(f"3.2 depot: vehicle {vehicle} does not end at the depot")
        self.violations += [
            f"3.7 served once: request {request.id} is not served"
            for request in self._day.requests
            if not (
                request.id in self._served or request.id in self._let_go or request.id in let_go
            )
        ]

    def _reject(self, event: Event) -> None:
        name = event["request"]
        self._let_go[name] = "rejected"
        release = self._request_at[self._stop_of[name]].release
        if event["reason"] == "after_cut_off" and release <= self._last_release:
            self.violations.append(f"cut-off: request {name} is refused, though released in time")

    def _commit(self, event: Event) -> None:
        trace, name = self._traces[event["vehicle"]], event["request"]
        if name == DEPOT_ID:
            trace.next_load = []
        else:
            if "kind" not in event:  # what is picked up does not come from the depot
                trace.next_load.append(name)
            self._loaded_with[name] = trace.next_load

    def _depart(self, event: Event) -> None:
        day, trace, time = self._day, self._traces[event["vehicle"]], event["t"]
        stop = stop_in(day, event) if self._cargo else self._stop_of[event["request"]]
        if trace.stop == DEPOT and stop != DEPOT:
            self._begin_trip(event, trace)
        if time < trace.busy_until - self._tolerance:
            self._flag("3.5 travel time", event, "sets off for {} too soon", trace.busy_until)
        if trace.excused:
            trace.wait_until(time)
        release = self._request_at[stop].release
        parcel_trip = trace.trip if day.loading == "per_request" and stop != DEPOT else None
        if parcel_trip and "relocating" in event:  # it has no parcel for the place where it waits
            parcel_trip = None
        if parcel_trip:
            name = event["request"]
            own = [name] if self._request_at[stop].stops[0].kind == "delivery" else []
            for parcel in self._loaded_with.get(name, own) if trace.stop == DEPOT else own:
                self._trips_of[parcel].append(parcel_trip)
        if time < release - self._tolerance and release > day.opens:
            self._flag("3.6 release", event, "sets off for {} before it is known", release)
        elif parcel_trip and own and parcel_trip.began < release - self._tolerance:
            self._flag("3.6 release", event, "left the depot without {}", release)
        duration = trace.drive(trace.stop, stop)
        if math.isinf(duration):
            self._flag("3.5 travel time", event, "takes a road to {} that does not exist")
            duration = 0.0
        trace.stop, trace.busy_until = stop, time + duration

    def _begin_trip(self, event: Event, trace: Trace) -> None:
        view, size = trace.view, self._day.numbering.size
        if event["t"] < view.opens - self._tolerance:
            self._flag("3.4 opening", event, "sets off for {} before the depot opens", view.opens)
        if trace.trip is None:
            self._vehicles_used += 1
            rank = self._vehicles_used if self._day.is_uniform else int(event["vehicle"])
            if size is not None and rank > size:
                self._flag("fleet", event, f"is beyond the fleet of {size}")
        elif not view.vehicle_type.reloads:
            self._flag("reload", event, "makes a second trip, which this fleet may not")
        trace.trip = Trip(event["vehicle"], event["t"])

    def _arrive(self, event: Event) -> None:
        trace, time = self._traces[event["vehicle"]], event["t"]
        if time < trace.busy_until - self._tolerance:
            self._flag("3.5 travel time", event, "reaches {} too soon", trace.busy_until)
        trace.busy_until = time
        if trace.stop == DEPOT:
            trace.load = 0.0
            if trace.trip:
                trace.trip.ended = min(trace.trip.ended, time)
            if time > (closes := trace.view.closes) + trace.excused + self._tolerance:
                self._flag("3.3 closing", event, "is back after closing", closes)

    def _unload_start(self, event: Event) -> None:
        trace, time = self._traces[event["vehicle"]], event["t"]
        request, stop = self._request_at[trace.stop], self._stops[trace.stop]
        if time < trace.busy_until - self._tolerance:
            self._flag("3.5 travel time", event, "starts {} before arriving", trace.busy_until)
        if time < stop.earliest - self._tolerance:
            self._flag("window", event, "starts {} before its window", stop.earliest)
        if trace.excused:
            trace.wait_until(time)
        if time > (latest := stop.latest + self._day.late_by) + trace.excused + self._tolerance:
            self._flag("window", event, "starts {} after its window", latest)
        self._check_right_to_serve(event, trace, request)
        trace.busy_until = time + stop.service
        if stop is request.stops[-1]:
            if request.id in self._served:
                self._flag("3.7 served once", event, "serves {} again")
            self._served.add(request.id)
        if self._cargo is None:
            trace.load += request.size
            if trace.load > trace.most_load:
                capacity = trace.view.vehicle_type.capacity
                self._flag("3.8 capacity", event, f"carries {trace.load:g} of {capacity:g} at {{}}")

    def _check_right_to_serve(self, event: Event, trace: Trace, request: Request) -> None:
        if request.release > self._last_release:
            self._flag("cut-off", event, "serves {}, which was released after the cut-off")
        elif fate := self._let_go.get(request.id):
            self._flag("3.7 served once", event, f"serves {{}}, which was {fate}")
        if not self._trips_of or trace.trip is None or request.id in self._served:
            return
        for trip in self._trips_of.get(request.id, ()):
            if trip is not trace.trip and trip.ended > trace.trip.began + self._tolerance:
                holder = literal(trip.vehicle)
                self._flag(CARGO_RULE, event, f"delivers {{}}, which was aboard vehicle {holder}")
                return

    def _unload_end(self, event: Event) -> None:
        trace = self._traces[event["vehicle"]]
        if event["t"] < trace.busy_until - self._tolerance:
            self._flag("3.5 travel time", event, "finishes {} too soon", trace.busy_until)
        trace.busy_until = event["t"]

    def _delay(self, event: Event) -> None:
        trace = self._traces[event["vehicle"]]
        trace.busy_until += event["by"]
        trace.excused = max(trace.excused + event["by"], 0.0)

    def _breakdown(self, event: Event) -> None:
        trace = self._traces[event["vehicle"]]
        until = event["until"]
        trace.wait_until(event["t"])
        trace.next_load, trace.is_stranded = [], until is None
        trace.busy_until = math.inf if until is None else until
        if until is not None:
            trace.excused += until - event["t"]
            # The stops that it hands back may have been its quickest way home.
            home = until + trace.drive(trace.stop, DEPOT)
            if math.isfinite(home) and "aboard" not in event:
                trace.excused = max(trace.excused, home - trace.view.closes)

    def _flag(self, rule: str, event: Event, deed: str, limit: float | None = None) -> None:
        clock = self._day.clock
        when = f"at {format_time(event['t'], clock, seconds=True)}"
        if limit is not None and math.isfinite(limit):
            when += f"; the limit is {format_time(limit, clock, seconds=True)}"
        deed = deed.format(in_words(event))
        self.violations.append(f"{rule}: vehicle {event['vehicle']} {deed} ({when})")
