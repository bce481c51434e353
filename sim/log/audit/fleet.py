"""The audit's rules for a fleet with shifts, breaks, skills, further loads or loading at docks.

A schedule has no events for loading or breaks, so both are read from the gaps between its times.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import zip_longest

from sim.log.audit.traces import Flag, Trace, Traces, literal, with_rounding
from sim.log.events import Event, stop_in
from sim.model.instance import DEPOT, DEPOT_ID, Instance


@dataclass(slots=True)
class _Loading:
    start: float
    end: float


@dataclass(slots=True)
class _Docks:
    loadings: list[_Loading] = field(default_factory=list)
    full_since: float = math.inf


@dataclass(slots=True)
class _Shift:
    began: float = math.inf
    loads: tuple[float, ...] = ()
    breaks: int = 0  # how many are behind it
    standing_since: float = -math.inf
    working_since: float = -math.inf
    first_called: float | None = None
    queued_at: float = -math.inf
    loading: _Loading | None = None  # as the log states it, for the departure to come
    is_disturbed: bool = False
    has_lost_a_stop: bool = False


class FleetAudit:
    """Sees each event just before the audit's other rules do."""

    def __init__(self, day: Instance, traces: Traces, flag: Flag, tolerance: float) -> None:
        self._day, self._traces, self._flag, self._tolerance = day, traces, flag, tolerance
        self._shifts: defaultdict[object, _Shift] = defaultdict(_Shift)
        self._docks: defaultdict[str, _Docks] = defaultdict(_Docks)
        self._carriers: dict[str, _Shift] = {}
        self._cancelled_at: list[float] = []
        self._checks: dict[str, Callable[[Event, Trace, _Shift], None]] = {
            "commit": self._commit,
            "relocate": self._call,
            "queue": self._queue,
            "load_start": self._load_start,
            "load_end": self._load_end,
            "depart": self._depart,
            "arrive": self._arrive,
            "unload_start": self._unload_start,
            "unload_end": self._unload_end,
            "delay": self._delay,
            "breakdown": self._breakdown,
        }

    def see(self, event: Event) -> None:
        if check := self._checks.get(event["event"]):
            check(event, self._traces[event["vehicle"]], self._shifts[event["vehicle"]])
        elif event["event"] == "cancel":
            self._cancelled_at.append(event["t"])
            if shift := self._carriers.get(event["request"]):
                shift.has_lost_a_stop = True

    def _has_lost_a_stop(self, shift: _Shift) -> bool:
        """A schedule does not say whose stop a cancelled request was."""
        return shift.has_lost_a_stop or (bool(self._cancelled_at) and not self._carriers)

    def _commit(self, event: Event, trace: Trace, shift: _Shift) -> None:
        self._carriers[event["request"]] = shift
        self._call(event, trace, shift)

    def _call(self, event: Event, _: Trace, shift: _Shift) -> None:
        if shift.first_called is None:
            shift.first_called = event.get("at", event["t"])

    def _queue(self, event: Event, _: Trace, shift: _Shift) -> None:
        shift.queued_at = event["t"]

    def _delay(self, event: Event, _: Trace, shift: _Shift) -> None:
        shift.is_disturbed |= event["by"] != 0

    def _breakdown(self, event: Event, trace: Trace, shift: _Shift) -> None:
        if "aboard" in event or self._day.has_pickups:  # it may have stood still for a break
            self._stand(trace, shift, event["t"], math.inf, math.inf)
        shift.is_disturbed = True
        if event["until"] is None or "aboard" in event:
            return
        # The stops that it hands back may have been its quickest way home.
        view = trace.view
        due = min(view.ends, shift.began + view.vehicle_type.max_duration)
        if math.isfinite(home := trace.drive(trace.stop, DEPOT)):
            trace.wait_until(event["t"])
            trace.busy_until = max(trace.busy_until, event["t"])
            trace.excused = max(trace.excused, event["t"] + home - due)

    def _load_start(self, event: Event, trace: Trace, shift: _Shift) -> None:
        shift.loading = self._load({**event, "request": DEPOT_ID}, trace, shift, event["t"])

    def _load_end(self, event: Event, _: Trace, shift: _Shift) -> None:
        if shift.loading:
            shift.loading.end = event["t"]

    def _load(self, event: Event, trace: Trace, shift: _Shift, start: float) -> _Loading:
        view, tolerance = trace.view, self._tolerance
        depot, free = view.depot, max(trace.busy_until, view.starts)
        if start < free - tolerance:
            self._flag("loading", event, "has too little time to load", free + depot.loading_time)
        loading, queued = _Loading(start, start + depot.loading_time), start
        if depot.docks:
            docks = self._docks[depot.name]
            hidden, since = self._hidden_loadings(docks, start, depot.loading_time)
            docks.loadings = [other for other in docks.loadings if other.end >= start - tolerance]
            if sum(other.end > start + tolerance for other in docks.loadings) >= depot.docks:
                self._flag("docks", event, f"loads while all {depot.docks} docks are taken")
            if len(docks.loadings) + hidden >= depot.docks:  # it took one the moment it was free
                docks.full_since = since
                queued = min(max(docks.full_since, free, shift.queued_at), start)
            else:
                docks.full_since = start
            docks.loadings.append(loading)
        self._stand(trace, shift, queued, start, math.inf)
        trace.excused += start - queued
        trace.busy_until = max(trace.busy_until, start)
        shift.is_disturbed |= start > queued
        return loading

    def _hidden_loadings(self, docks: _Docks, start: float, length: float) -> tuple[int, float]:
        """Return how many docks a cancelled trip may have held, and since when all were taken.

        A schedule has no row for such a trip, whose loading ends at its last cancellation.
        """
        tolerance, ends = self._tolerance, [] if self._carriers else self._cancelled_at
        freed = (*ends, *(other.end for other in docks.loadings))
        hidden = [end for end in ends if start - tolerance <= end <= start + length]
        if not hidden or all(abs(end - start) > tolerance for end in freed):
            return 0, docks.full_since
        since = start
        for end in sorted(ends, reverse=True):  # one such trip may have queued behind another
            if since - tolerance <= end <= start + length:
                since = min(since, end - length)
        is_unbroken = any(other.end >= since - tolerance for other in docks.loadings)
        return len(hidden), min(since, docks.full_since) if is_unbroken else since

    def _depart(self, event: Event, trace: Trace, shift: _Shift) -> None:
        view, time, stop = trace.view, event["t"], stop_in(self._day, event)
        if trace.stop == DEPOT and stop != DEPOT:
            begins = view.vehicle_type.shift[0]
            if time < begins - self._tolerance:
                self._flag("shift", event, "sets off for {} before its shift", begins)
            start = time - view.depot.loading_time
            if start < time:
                loading = shift.loading or self._load(event, trace, shift, start)
                if (done := loading.start + view.depot.loading_time) > time + self._tolerance:
                    self._flag("loading", event, "sets off for {} before it is loaded", done)
                start, shift.loading = loading.start, None
                self._work(event, trace, shift, start, view.depot.loading_time)
                trace.busy_until = max(trace.busy_until, time)
            shift.began = min(shift.began, start)
        self._stand(trace, shift, time, time, trace.drive(trace.stop, stop))
        shift.working_since = time

    def _arrive(self, event: Event, trace: Trace, shift: _Shift) -> None:
        view, time = trace.view, event["t"]
        kind, drive = view.vehicle_type, min(trace.busy_until, time) - shift.working_since
        self._work(event, trace, shift, shift.working_since, drive)
        if trace.stop != DEPOT:
            return
        shift.loads, time = (), time - trace.excused - self._tolerance
        if time > kind.shift[1]:
            self._flag("shift", event, "is back after its shift", kind.shift[1])
        if time > (due := shift.began + kind.max_duration):
            self._flag("duration", event, f"works for longer than {kind.max_duration:g}", due)

    def _unload_start(self, event: Event, trace: Trace, shift: _Shift) -> None:
        view, request, time = trace.view, self._day.request_at[trace.stop], event["t"]
        kind = view.vehicle_type
        if lacking := request.skills - kind.skills:
            self._flag("skills", event, f"serves {{}} without the skill {literal(min(lacking))}")
        if request.depot not in (None, view.depot.name):
            self._flag("own depot", event, f"serves {{}}, which is for {literal(request.depot)}")
        if kind.further_capacities and not self._day.has_pickups:  # else the cargo's audit does it
            self._add_further_loads(event, trace, shift)
        self._stand(trace, shift, time, time, self._day.stops[trace.stop].service)
        shift.working_since = time

    def _add_further_loads(self, event: Event, trace: Trace, shift: _Shift) -> None:
        view, request = trace.view, self._day.request_at[trace.stop]
        sizes = zip_longest(shift.loads, request.further_sizes, fillvalue=0.0)
        shift.loads = tuple(map(sum, sizes))
        units = zip(view.units[1:], shift.loads, view.vehicle_type.further_capacities, strict=False)
        for unit, load, most in units:
            if load > with_rounding(most):
                deed = f"carries {load:g} of {most:g} in {literal(unit)} at {{}}"
                self._flag("3.8 capacity", event, deed)

    def _unload_end(self, event: Event, trace: Trace, shift: _Shift) -> None:
        self._work(event, trace, shift, shift.working_since, event["t"] - shift.working_since)

    def _stand(self, trace: Trace, shift: _Shift, until: float, begin: float, work: float) -> None:
        """Settle a standstill before some work: it makes up for lost time, unless it is a break.

        A disruption can move a break from where it was free to where it costs time.
        """
        view, called = trace.view, shift.first_called or -math.inf
        breaks, free = view.vehicle_type.breaks, max(trace.busy_until, view.starts, called)
        if until <= free:
            return
        could_rest = any(
            earliest + length <= begin + self._tolerance
            and free <= latest + length + trace.excused + self._tolerance
            for length, earliest, latest in breaks
        )
        if could_rest and (shift.is_disturbed or self._has_lost_a_stop(shift)):
            trace.excused += min(until - free, work + sum(rest.length for rest in breaks))
        else:
            trace.wait_until(until)
        trace.busy_until = until

    def _work(self, event: Event, trace: Trace, shift: _Shift, begin: float, work: float) -> None:
        """Fit in the breaks that could come before or amid some work between `begin` and now."""
        breaks, tolerance = trace.view.vehicle_type.breaks, self._tolerance
        if work <= 0:
            return  # the standstill goes on
        time, left = shift.standing_since, work
        for length, earliest, _ in breaks[shift.breaks :]:
            start = max(time, earliest)
            rest = min(max(left - (start - max(time, begin)), 0.0), left)
            if start + length + rest > event["t"] + tolerance:
                break
            if start > max(time, begin) + left:
                break  # it comes after this work, in the next standstill
            time, left, shift.breaks = start + length, rest, shift.breaks + 1
        shift.standing_since = max(time, begin) + left
        # A cancellation during the loading can put a longer drive in place of the planned one.
        was_loaded = trace.trip and trace.trip.began == begin and trace.view.depot.loading_time
        excused = trace.excused + (work if was_loaded and self._has_lost_a_stop(shift) else 0.0)
        for length, _, latest in breaks[shift.breaks :]:
            if shift.standing_since <= latest + excused + tolerance:
                break
            self._flag("break", event, f"has not begun its break of {length:g} in time", latest)
            shift.breaks += 1
