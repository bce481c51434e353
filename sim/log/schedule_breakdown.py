"""Where a vehicle's breakdown falls in a schedule, which has no row for it."""

import math
from collections.abc import Collection, Sequence
from itertools import product

from sim.log.events import Event, stop_in
from sim.model.disruptions import Breakdown
from sim.model.instance import DEPOT, Instance
from sim.model.reach import towing_distance

_AFTER_A_STANDSTILL = ("depart", "unload_start")


def add_breakdown(
    day: Instance,
    events: list[Event],
    breakdown: Breakdown,
    undelivered: Collection[int],
    tolerance: float,
) -> None:
    """Put it among a vehicle's events, at the first standstill from its time on.

    `day` is the vehicle's view, and `undelivered` has the parcels that no vehicle delivers.
    """
    stop, free, index = DEPOT, -math.inf, len(events)
    for position, event in enumerate(events):
        kind, begins = event["event"], event["t"]
        if kind == "depart" and stop == DEPOT:
            begins -= day.depot.loading_time
            # It may have been in the queue for a dock, which leads straight into a drive.
            may_queue, repair = day.depot.docks and breakdown.time > free, breakdown.repair_time
            if may_queue and _standstill_after(events, position) >= repair - tolerance:
                continue
            if position == 0 and day.vehicle_type.vehicles is None and breakdown.time <= begins:
                return  # an unlimited fleet would never have sent this one out
            if day.depot.docks and begins < max(free, breakdown.time) + repair - tolerance:
                continue
        if kind in _AFTER_A_STANDSTILL and begins > breakdown.time + tolerance:
            index = position
            break
        if kind in ("arrive", "unload_end"):
            stop, free = stop_in(day, event), event["t"]
    time, is_last = max(free, breakdown.time), index == len(events)
    until = time + breakdown.repair_time
    if is_last:
        owed = _owed(day, events)
        last_standing = max(
            free, day.stops[stop].earliest, day.ends - day.legs.duration(stop, DEPOT)
        )
        if not owed and time > last_standing + tolerance:
            return  # it had to set off for the depot before
        # Among pickups, a parcel's trip may lead through stops that the breakdown hands back.
        aboard = [*owed, *(undelivered if day.has_pickups and stop != DEPOT else ())]
        until = math.inf if _may_lack_a_road(day, stop, aboard, bool(owed)) else until
    towed = towing_distance(day, stop) if is_last and math.isinf(until) else 0.0
    halt = {"event": "breakdown", "t": time, "until": None if math.isinf(until) else until}
    events.insert(index, halt | {"towed": towed})


def _standstill_after(events: Sequence[Event], depart: int) -> float:
    """Return how long a vehicle stands at the end of a drive; for ever, if it never goes on."""
    later = events[depart + 1 :]
    arrives = next(event["t"] for event in later if event["event"] == "arrive")
    return next((e["t"] for e in later if e["event"] in _AFTER_A_STANDSTILL), math.inf) - arrives


def _owed(day: Instance, events: Sequence[Event]) -> set[int]:
    made = {stop_in(day, event) for event in events if event["event"] == "unload_end"}
    return {day.partners[stop] for stop in made if day.partners[stop] > stop} - made


def _may_lack_a_road(day: Instance, here: int, aboard: Sequence[int], owes: bool) -> bool:
    """A schedule does not say in which order the deliveries were planned, so any will do."""
    legs = [leg for leg in product((here, *aboard), (*aboard, DEPOT)) if leg[0] != leg[1]]
    if owes and here not in (DEPOT, *aboard):
        legs.remove((here, DEPOT))
    return any(math.isinf(day.legs.duration(*leg)) for leg in legs)
