"""Checks a schedule from anywhere, by turning it into events for the same audit as a run's."""

import heapq
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from sim.log.audit import Audit
from sim.log.events import Event, naming, stop_in
from sim.log.metrics import Figure
from sim.log.schedule_bill import bill_of_tours
from sim.log.schedule_breakdown import add_breakdown
from sim.model.disruptions import DisruptionDraws, Disruptions
from sim.model.duty import breaks_before
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy, in_release_order
from sim.model.pricing import cheapest_start
from sim.model.rejection import is_within_reach, refusal
from sim.model.routes import Start, first_trip, tidy

# Published schedules have two decimals, and ours whole seconds; a rule compares two such times.
ROUNDING_TOLERANCE = 0.02


class Claim(NamedTuple):
    """A stop as a schedule states it. A time that it leaves out is taken at its earliest."""

    request: str
    is_served: bool = True
    depart: float | None = None
    arrive: float | None = None
    start: float | None = None
    finish: float | None = None
    rest: float = 0.0
    """How much of the time from `depart` to `arrive` the vehicle stands still, for a break."""
    is_second: bool = False
    """Whether it is the delivery of a pair."""

    def stop_on(self, day: Instance) -> int:
        return day.stop_of[self.request] + self.is_second

    @property
    def is_timed(self) -> bool:
        return self.depart is not None and self.arrive is not None


Routes = Mapping[str, Sequence[Claim]]


class Claims(NamedTuple):
    """What a schedule's file says. Where vehicles differ, each route is under its number."""

    routes: Routes
    cost: Decimal | None = None
    unassigned: frozenset[str] | None = None
    """The requests that it leaves out on purpose; None in a format that does not list them."""


@dataclass(frozen=True)
class Verdict:
    distance: float
    requests: int
    served: int
    vehicles_used: int
    violations: list[str]
    bill: dict[str, Figure] = field(default_factory=dict)


def verify(
    instance: Instance,
    policy: Policy,
    routes: Routes,
    disruptions: Disruptions | None = None,
    seed: int = 1,
    rejected: Collection[str] = (),
) -> Verdict:
    """Hold a schedule to the day that these disruptions and this seed draw.

    A request may be missing only if it is refused, cancelled, `rejected`, or out of all reach,
    or if its rejection has a price.
    """
    day = in_release_order(instance, policy)
    if leaves_docks_open(day, routes):
        day = replace(day, depots=tuple(replace(depot, docks=None) for depot in day.depots))
    draws = DisruptionDraws(instance, day, disruptions or Disruptions(), seed)
    audit = Audit(day, policy, ROUNDING_TOLERANCE)
    distance, used, served, priced = 0.0, 0, set(), {}
    tours: list[list[Event]] = []
    undelivered = _undelivered_parcels(day, routes)
    for vehicle, claims in routes.items():
        view, stops = view_for(day, vehicle), [claim.stop_on(day) for claim in claims]
        is_choice = any(stops) and (day.costs or view.has_duty_rules)
        begins = _sets_off(view, claims, stops) if is_choice else view.starts
        # A longest duration, or a break, may be kept only by setting off late.
        events = list(
            _events(view, draws, claims, stops, begins if view.has_duty_rules else view.starts)
        )
        breakdown = draws.breakdowns.get(int(vehicle)) if vehicle.isdecimal() else None
        if breakdown and claims and all(claim.is_timed for claim in claims):
            add_breakdown(view, events, breakdown, undelivered, ROUNDING_TOLERANCE)
        number = len(tours) + 1 if day.is_uniform else int(vehicle)
        tours.append([{"vehicle": vehicle if day.is_uniform else number, **e} for e in events])
        legs = (view.legs.distance(a, b) for a, b in pairwise((DEPOT, *stops)))
        distance += sum(filter(math.isfinite, [*legs, *(e.get("towed", 0.0) for e in events)]))
        used += any(stops)
        if day.costs and any(stops):
            if begins > view.starts and not view.has_duty_rules:
                events = list(_events(view, draws, claims, stops, begins))
            priced[number] = events
        made = (stop for stop, claim in zip(stops, claims, strict=True) if claim.is_served)
        served |= {day.first_stop(stop) for stop in made if day.partners[stop] < stop}
    cancelled = _cancelled(day, draws, tours)
    for stop in cancelled:
        time = draws.cancellations[stop]
        audit.see({"event": "cancel", "t": time, "request": day.request_at[stop].id})
    for event in heapq.merge(*tours, key=itemgetter("t")):
        audit.see(event)
    left_out = {day.stop_of[r.id]: r for r in day.requests if day.stop_of[r.id] not in served}
    unservable = {
        request.id
        for stop, request in left_out.items()
        if refusal(day, policy, stop) or not is_within_reach(day, stop, request.release)
    }
    excused, bill = unservable.union(rejected), {}
    if costs := day.costs:
        excused |= {request.id for request in left_out.values() if costs.of_rejecting(request)}
        lost = (
            stop
            for stop, request in left_out.items()
            if stop not in cancelled or request.id in rejected or refusal(day, policy, stop)
        )
        bill = bill_of_tours(day, priced, lost, distance)
    audit.finish(excused)
    return Verdict(distance, len(day.requests), len(served), used, audit.violations, bill)


def _undelivered_parcels(day: Instance, routes: Routes) -> list[int]:
    if day.loading != "per_request":
        return []
    served = {claim.request for route in routes.values() for claim in route if claim.is_served}
    parcels = (request for request in day.requests if request.stops[0].kind == "delivery")
    return [day.stop_of[parcel.id] for parcel in parcels if parcel.id not in served]


def _cancelled(
    day: Instance, draws: DisruptionDraws, tours: Sequence[Sequence[Event]]
) -> list[int]:
    """Return the cancellations that take effect. A pair's must come before its pickup starts."""
    started = {stop_in(day, e): e["t"] for t in tours for e in t if e["event"] == "unload_start"}
    return [
        stop
        for stop, time in draws.cancellations.items()
        if not day.partners[stop] or started.get(stop, math.inf) > time + ROUNDING_TOLERANCE
    ]


def view_for(day: Instance, vehicle: str) -> Instance:
    return day if day.is_uniform else day.view_of(int(vehicle) - 1)


def leaves_docks_open(day: Instance, routes: Routes) -> bool:
    """Tell whether there are docks to queue for, and no departure that shows who had one when."""
    claims = (claim for route in routes.values() for claim in route)
    has_docks = any(depot.docks for depot in day.depots)
    return has_docks and all(claim.depart is None and claim.arrive is None for claim in claims)


def keeps_planned_durations(day: Instance, routes: Routes) -> bool:
    """Tell whether no drive or unloading in a schedule lasts longer or shorter than planned."""
    for vehicle, claims in routes.items():
        legs = view_for(day, vehicle).legs
        stops = [claim.stop_on(day) for claim in claims]
        for claim, (here, stop) in zip(claims, pairwise((DEPOT, *stops)), strict=True):
            drive = claim.depart, claim.arrive, legs.leg(here, stop)[1] + claim.rest
            for begin, end, planned in (
                drive,
                (claim.start, claim.finish, day.stops[stop].service),
            ):
                if begin is None or end is None:
                    continue
                if abs(end - begin - planned) > ROUNDING_TOLERANCE:
                    return False
    return True


def _sets_off(day: Instance, claims: Sequence[Claim], stops: list[int]) -> float:
    """Return when a vehicle first loads, where the schedule leaves that open; else at once."""
    first, time = claims[0], day.starts
    if all(claim == Claim(claim.request, is_second=claim.is_second) for claim in claims):
        time = cheapest_start(day, Start(DEPOT, day.starts, 0.0), tidy(DEPOT, stops))
    elif first.depart is None and first.arrive is None and first.start is not None:
        time = first.start - day.legs.duration(DEPOT, stops[0])
    return time if math.isfinite(time) else day.starts


def _events(
    day: Instance, draws: DisruptionDraws, claims: Sequence[Claim], stops: list[int], free: float
) -> Iterator[Event]:
    """`day` is the vehicle's view. Times that are left out have room for loading and breaks."""
    here, kind, taken, standing_since = DEPOT, day.vehicle_type, 0, -math.inf
    for index, (claim, stop) in enumerate(zip(claims, stops, strict=True)):
        request, drive = day.order_at[stop], day.legs.leg(here, stop)[1]
        drive = drive if math.isfinite(drive) else 0.0  # the audit reports the missing road
        loaded = first_trip(stops[index:]) if here == DEPOT and day.loading == "per_request" else ()
        earliest = max(free, request.release, *(day.segments[other].release for other in loaded))
        named = naming(day, stop)
        loading = day.depot.loading_time if here == DEPOT != stop else 0.0
        rests = breaks_before(kind, taken, standing_since, earliest, loading + drive)
        earliest, taken = max([earliest, *rests]) + loading, taken + len(rests)
        arrive = _first(claim.arrive, _first(claim.depart, earliest) + drive)
        depart = _first(claim.depart, arrive - drive)
        start = max(arrive, request.earliest)
        rests = breaks_before(kind, taken, arrive, start, request.service) if stop else []
        start, taken = _first(claim.start, max([start, *rests])), taken + len(rests)
        finish = _first(claim.finish, start + request.service)
        # Where only parcels go out, a vehicle drives nowhere without one.
        purpose = {"relocating": True} if day.has_pickups and not claim.is_served else {}
        yield {"event": "depart", "t": depart, **named, **purpose, "rest": claim.rest}
        if claim.is_timed:
            # A rush hour magnifies the rounding of the departure.
            unhindered = drive * draws.travel_factor(here, stop)
            ends = (depart - ROUNDING_TOLERANCE / 2, depart + ROUNDING_TOLERANCE / 2)
            soonest, latest = (draws.arrival(time, time + unhindered) for time in ends)
            if not math.isclose(draws.arrival(depart, depart + unhindered), depart + drive):
                by = min(max(arrive, soonest), latest) - depart - drive
                yield {"event": "delay", "t": arrive, "by": by}
        yield {"event": "arrive", "t": arrive, **named}
        here, free = stop, arrive
        if stop != DEPOT and claim.is_served:
            yield {"event": "unload_start", "t": start, **named}
            if claim.is_timed and claim.finish is not None:
                by = request.service * (draws.service_factor[stop] - 1)
                yield {"event": "delay", "t": finish, "by": by}
            yield {"event": "unload_end", "t": finish, **named}
            free = finish
        standing_since = free


def _first(given: float | None, otherwise: float) -> float:
    return otherwise if given is None else given
