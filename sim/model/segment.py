"""The rules of a route, as segments that join in constant time (Vidal et al. 2013 and 2014).

Capacity, windows, releases and closing time are decided here and nowhere else. The same source runs
in Python and, compiled, in the kernels. So it uses plain numbers alone, and writes `a if a > b else
b`, which Python runs several times as fast as `max`.
"""

from math import inf
from typing import NamedTuple

TIME_TOLERANCE = 1e-6


class Segment(NamedTuple):
    """A stretch of a route, from the start of its first stop to the end of its last."""

    duration: float
    """The least time that it takes, with the waiting that no start can avoid."""
    time_warp: float
    """How far the clock would have to be put back to keep every window; NaN for a missing road."""
    earliest: float
    """A start before this only adds waiting."""
    latest: float
    """A start after this adds time warp."""
    known: float
    """No vehicle sets off for its first stop before this."""
    release: float
    """Its first trip leaves the depot no sooner, since a parcel is not there until then."""
    load: float
    """What its first trip carries."""
    overload: float
    """What its whole trips carry above the capacity."""


class Limits(NamedTuple):
    """What a vehicle's route may come to, with room for rounding errors."""

    load: float
    time_warp: float


def limits_of(capacity: float, share_of_tolerance: float = 1.0) -> Limits:
    """A search takes half the tolerance, so that what it accepts passes however it is summed."""
    rounding = share_of_tolerance * (capacity * 1e-12 + 1e-10)
    return Limits(capacity + rounding, share_of_tolerance * TIME_TOLERANCE)


def at_stop(
    service: float, earliest: float, latest: float, release: float, size: float, is_parcel: bool
) -> Segment:
    at_depot = release if is_parcel else -inf
    return Segment(service, 0.0, earliest, latest, release, at_depot, size, 0.0)


def barred(stop: Segment) -> Segment:
    """Return a stop as a vehicle has it that may not make it: no route with it will do."""
    return stop._replace(overload=inf)


def ready_at(time: float, load: float) -> Segment:
    """Return the start of a route, for a vehicle that is free from `time` with `load` used."""
    return Segment(0.0, 0.0, time, inf, -inf, -inf, load, 0.0)


def due_by(time: float) -> Segment:
    """Return the end of a route that must be over by `time`."""
    return Segment(0.0, 0.0, -inf, time, -inf, -inf, 0.0, 0.0)


def join(first: Segment, drive: float, second: Segment) -> Segment:
    """Return one segment followed, after a drive, by another."""
    duration, time_warp, earliest, latest, known, release, load, overload = first
    its_duration, its_warp, opens, closes, its_known, its_release, its_load, its_overload = second
    opens = its_known + drive if its_known + drive > opens else opens
    if opens > closes:
        its_warp, closes = its_warp + opens - closes, opens
    reach = duration - time_warp + drive
    wait, warp = opens - reach - latest, earliest + reach - closes
    wait, warp = wait if wait > 0 else 0.0, 0.0 if warp <= 0 else warp
    return Segment(
        duration + drive + wait + its_duration,
        time_warp + warp + its_warp,
        (opens - reach if opens - reach > earliest else earliest) - wait,
        (closes - reach if closes - reach < latest else latest) + warp,
        known,
        its_release if its_release > release else release,
        load + its_load,
        overload + its_overload,
    )


def close_trip(trip: Segment, limits: Limits) -> Segment:
    """Return a segment that starts a trip as the trips before it see it: with nothing aboard."""
    duration, time_warp, earliest, latest, known, release, load, overload = trip
    if release > latest:
        time_warp, latest = time_warp + release - latest, release
    earliest = release if release > earliest else earliest
    overload += load - limits.load if load > limits.load else 0.0
    return Segment(duration, time_warp, earliest, latest, known, -inf, 0.0, overload)


def keeps_limits(route: Segment, limits: Limits) -> bool:
    """Tell whether a segment that starts a trip keeps every rule."""
    whole = close_trip(route, limits)
    return whole.time_warp <= limits.time_warp and whole.overload == 0


def could_join(first: Segment, second: Segment, limits: Limits) -> bool:
    """A quick look before the drive is known: False only if no join could keep the rules."""
    is_in_time = earliest_end(first) <= second.latest + limits.time_warp
    return is_in_time and first.load + second.load <= limits.load


def least_lateness(free: float, drive: float, stop: Segment, drive_on: float, due: float) -> float:
    """A quick look at a gap from `free` to `due`: a stop in it is at least this late."""
    start = stop.earliest if stop.earliest > free + drive else free + drive
    here, there = start - stop.latest, start + stop.duration + drive_on - due
    return here if here > there else there


def earliest_end(segment: Segment) -> float:
    return segment.earliest + segment.duration - segment.time_warp


def next_trip(trip: Segment, limits: Limits) -> Segment:
    """Return the start of the trip that follows one that has come back to the depot."""
    return ready_at(earliest_end(close_trip(trip, limits)), 0.0)


def set_off(free: float, stop: Segment) -> float:
    """Return when a vehicle that is free at this time leaves for a stop."""
    return stop.known if stop.known > free else free


def service_start(arrival: float, stop: Segment) -> float:
    """Return when a stop really starts, in time or not."""
    return stop.earliest if stop.earliest > arrival else arrival


def end_of_break(standing_since: float, earliest: float, length: float) -> float:
    return (earliest if earliest > standing_since else standing_since) + length


def is_break_due(end: float, begin: float, duration: float, latest: float) -> bool:
    """A break comes before some work if it delays nothing, or if it would be too late after."""
    return end <= begin + TIME_TOLERANCE or begin + duration > latest + TIME_TOLERANCE
