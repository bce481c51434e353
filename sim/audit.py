"""Checks what vehicles did against thesis constraints 3.2 to 3.8 and the windows.

It reads the events alone and shares no bookkeeping with the state, so a fault in the dispatcher,
a driver or an optimizer cannot hide itself.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass

from sim.clock import format_time
from sim.events import Event
from sim.instance import DEPOT, Instance
from sim.rules import TIME_TOLERANCE, load_limit


@dataclass(slots=True)
class _Trace:
    place: int = DEPOT
    load: float = 0.0
    busy_until: float = -math.inf
    trip_began: float | None = None
    excused: float = 0.0  # lateness that disruptions account for
    is_stranded: bool = False


class Audit:
    """Collects violations as sentences that open with the rule's number and name."""

    def __init__(self, day: Instance, tolerance: float = 10 * TIME_TOLERANCE) -> None:
        self.violations: list[str] = []
        self._day, self._tolerance = day, tolerance
        self._limit = load_limit(day.fleet.capacity)
        self._traces: defaultdict[object, _Trace] = defaultdict(_Trace)
        self._vehicles_used = 0
        self._services: Counter[str] = Counter()
        self._let_go: set[str] = set()
        self._checks: dict[str, Callable[[Event], None]] = {
            "depart": self._depart,
            "arrive": self._arrive,
            "unload_start": self._unload_start,
            "unload_end": self._unload_end,
            "delay": self._delay,
            "breakdown": self._breakdown,
            "reject": lambda event: self._let_go.add(event["request"]),
            "cancel": lambda event: self._let_go.add(event["request"]),
            "end": lambda _: self.finish(self._let_go),
        }

    def see(self, event: Event) -> None:
        if check := self._checks.get(event["event"]):
            check(event)

    def finish(self, let_go: Collection[str]) -> None:
        """Check the end of the day. The requests in `let_go` need not have been served."""
        for vehicle, trace in self._traces.items():
            if trace.place != DEPOT and not trace.is_stranded:
                self.violations.append(f"3.2 depot: vehicle {vehicle} does not end at the depot")
        self.violations += [
            f"3.7 served once: request {request.id} is not served"
            for request in self._day.requests
            if request.id not in self._services and request.id not in let_go
        ]

    def _depart(self, event: Event) -> None:
        day, trace, time = self._day, self._traces[event["vehicle"]], event["t"]
        place = day.place_of[event["request"]]
        if trace.place == DEPOT and place != DEPOT:
            self._begin_trip(event, trace)
        if time < trace.busy_until - self._tolerance:
            self._flag("3.5 travel time", event, "sets off for {} too soon", trace.busy_until)
        release = day.at[place].release
        if time < release - self._tolerance and release > day.opens:
            self._flag("3.6 release", event, "sets off for {} before it is known", release)
        elif day.loading == "per_request" and (trace.trip_began or 0) < release - self._tolerance:
            self._flag("3.6 release", event, "left the depot without {}", release)
        duration = day.travel.duration(trace.place, place)
        if math.isinf(duration):
            self._flag("3.5 travel time", event, "takes a road to {} that does not exist")
            duration = 0.0
        trace.place, trace.busy_until = place, time + duration

    def _begin_trip(self, event: Event, trace: _Trace) -> None:
        day = self._day
        if event["t"] < day.opens - self._tolerance:
            self._flag("3.4 opening", event, "sets off for {} before the depot opens", day.opens)
        if trace.trip_began is None:
            self._vehicles_used += 1
            if day.fleet.vehicles is not None and self._vehicles_used > day.fleet.vehicles:
                self._flag("fleet", event, f"is beyond the fleet of {day.fleet.vehicles}")
        elif not day.fleet.reloads:
            self._flag("reload", event, "makes a second trip, which this fleet may not")
        trace.trip_began = event["t"]

    def _arrive(self, event: Event) -> None:
        trace, time = self._traces[event["vehicle"]], event["t"]
        if time < trace.busy_until - self._tolerance:
            self._flag("3.5 travel time", event, "reaches {} too soon", trace.busy_until)
        trace.busy_until = time
        if trace.place == DEPOT:
            trace.load = 0.0
            if time > self._day.closes + trace.excused + self._tolerance:
                self._flag("3.3 closing", event, "is back after closing", self._day.closes)

    def _unload_start(self, event: Event) -> None:
        trace, time = self._traces[event["vehicle"]], event["t"]
        request = self._day.at[trace.place]
        if time < trace.busy_until - self._tolerance:
            self._flag("3.5 travel time", event, "starts {} before arriving", trace.busy_until)
        if time < request.earliest - self._tolerance:
            self._flag("window", event, "starts {} before its window", request.earliest)
        if time > request.latest + trace.excused + self._tolerance:
            self._flag("window", event, "starts {} after its window", request.latest)
        self._services[request.id] += 1
        if self._services[request.id] > 1:
            self._flag("3.7 served once", event, "serves {} again")
        trace.load += request.size
        if trace.load > self._limit:
            capacity = self._day.fleet.capacity
            self._flag("3.8 capacity", event, f"carries {trace.load:g} of {capacity:g} at {{}}")
        trace.busy_until = time + request.service

    def _unload_end(self, event: Event) -> None:
        trace = self._traces[event["vehicle"]]
        if event["t"] < trace.busy_until - self._tolerance:
            self._flag("3.5 travel time", event, "finishes {} too soon", trace.busy_until)
        trace.busy_until = event["t"]

    def _delay(self, event: Event) -> None:
        trace = self._traces[event["vehicle"]]
        trace.busy_until += event["by"]
        trace.excused += max(event["by"], 0.0)

    def _breakdown(self, event: Event) -> None:
        trace = self._traces[event["vehicle"]]
        trace.is_stranded, trace.excused = event["until"] is None, math.inf
        trace.busy_until = math.inf if trace.is_stranded else event["until"]

    def _flag(self, rule: str, event: Event, deed: str, limit: float | None = None) -> None:
        clock = self._day.clock
        when = f"at {format_time(event['t'], clock, seconds=True)}"
        if limit is not None and math.isfinite(limit):
            when += f"; the limit is {format_time(limit, clock, seconds=True)}"
        deed = deed.format(event["request"])
        self.violations.append(f"{rule}: vehicle {event['vehicle']} {deed} ({when})")
