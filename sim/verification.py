"""Checks a schedule from anywhere, by turning it into events for the same audit as a run's."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from sim.audit import Audit
from sim.events import Event
from sim.instance import DEPOT, Instance
from sim.policy import Policy, in_release_order
from sim.rejection import is_within_reach, refusal
from sim.rules import first_trip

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


@dataclass(frozen=True)
class Verdict:
    distance: float
    requests: int
    served: int
    vehicles_used: int
    violations: list[str]


def verify(instance: Instance, policy: Policy, routes: Mapping[str, Sequence[Claim]]) -> Verdict:
    """A request may be missing only if it is refused, or if no vehicle could ever serve it."""
    day = in_release_order(instance, policy)
    audit = Audit(day, ROUNDING_TOLERANCE)
    distance, used, served = 0.0, 0, set()
    for vehicle, claims in routes.items():
        places = [day.place_of[claim.request] for claim in claims]
        for event in _events(day, claims, places):
            audit.see({"vehicle": vehicle, **event})
        legs = (day.travel.distance(a, b) for a, b in pairwise((DEPOT, *places)))
        distance += sum(filter(math.isfinite, legs))
        used += any(places)
        served |= {p for p, claim in zip(places, claims, strict=True) if p and claim.is_served}
    audit.finish(
        {
            request.id
            for place, request in enumerate(day.requests, 1)
            if refusal(day, policy, place) or not is_within_reach(day, place, request.release)
        }
    )
    audit.violations += [
        f"cut-off: request {day.at[place].id} is served, though released after the cut-off"
        for place in sorted(served)
        if refusal(day, policy, place) == "after_cut_off"
    ]
    return Verdict(distance, len(day.requests), len(served), used, audit.violations)


def _events(day: Instance, claims: Sequence[Claim], places: list[int]) -> Iterator[Event]:
    here, free = DEPOT, day.opens
    for index, (claim, place) in enumerate(zip(claims, places, strict=True)):
        request, drive = day.at[place], day.travel.duration(here, place)
        drive = drive if math.isfinite(drive) else 0.0  # the audit reports the missing road
        loaded = (
            first_trip(places[index:]) if here == DEPOT and day.loading == "per_request" else ()
        )
        earliest = max(free, request.release, *(day.at[stop].release for stop in loaded))
        arrive = _first(claim.arrive, _first(claim.depart, earliest) + drive)
        start = _first(claim.start, max(arrive, request.earliest))
        finish = _first(claim.finish, start + request.service)
        times = {"depart": _first(claim.depart, arrive - drive), "arrive": arrive}
        if place != DEPOT and claim.is_served:
            times |= {"unload_start": start, "unload_end": finish}
        for event, time in times.items():
            yield {"event": event, "t": time, "request": claim.request}
        here, free = place, time


def _first(given: float | None, otherwise: float) -> float:
    return otherwise if given is None else given
