"""Setting a simulated day against a real one, without crediting the dispatcher for the model."""

import copy
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile
from statistics import fmean
from typing import Any

from dvrplab.days.observed.ledger import RealLedger, RealTally
from dvrplab.days.observed.model_keys import model_in_words
from dvrplab.days.replays.recording import Recording
from dvrplab.formatting import counted, figure
from dvrplab.scenario.draft import Draft
from dvrplab.scenario.setup import Setup, setup_on
from sim.clock import format_time
from sim.log.records import VehicleState, Visit
from sim.model.disruptions import DisruptionDraws
from sim.model.instance import DEPOT, Instance

Summary = dict[str, Any]


def is_real(recording: Recording) -> bool:
    """Tell whether a log is a real day from first to last, and no fork of one."""
    return "real" in recording.header and "parent" not in recording.header


def summaries(a: Recording, b: Recording) -> list[Summary]:
    """Beside a real day, a simulated one has its waits measured in the same way."""
    has_real = "real" in a.header or "real" in b.header
    return [x.ledger.summary(_tally(x, y) if has_real else None) for x, y in ((a, b), (b, a))]


def against_real(a: Recording, b: Recording) -> dict[str, Any]:
    """Return `notes` on what was compared; for a fork, also the figures `real_in_model`."""
    if "real" not in a.header and "real" not in b.header:
        return {}
    found: dict[str, Any] = {"notes": ["A wait runs from the order to its completion."]}
    if is_real(a) == is_real(b):
        return found
    real, other = (a, b) if is_real(a) else (b, a)
    keys = {key: other.scenario[key] for key in ("disruptions", "seed") if key in other.scenario}
    setup = setup_on(other.instance, Draft(keys).validated())
    found["notes"] += _notes(real, other, setup)
    days = real.ledger.day, other.ledger.day
    is_same_day = len({tuple((r.id, r.release) for r in day.requests) for day in days}) == 1
    is_fork = other.header.get("real") == real.header["real"]
    if is_same_day and is_fork and other.ledger.state.complete:
        found["real_in_model"] = _in_the_model(real, other, setup)
        found["notes"].append(
            "'Real, in the model' drives the rest of the real routes by that model, without "
            "pauses. The gap from there to the fork is the dispatcher's; the rest is the model's."
        )
    return found


def _tally(own: Recording, other: Recording) -> RealTally:
    """A run knows no order sooner than at opening. The same real day knows when it was placed."""
    if isinstance(own.ledger, RealLedger):
        return RealTally(own.ledger.state, own.ledger.placed)
    placed = other.ledger.placed if isinstance(other.ledger, RealLedger) else {}
    opens, requests = own.instance.opens, own.instance.requests
    is_same = all(r.id in placed and max(placed[r.id], opens) == r.release for r in requests)
    return RealTally(own.ledger.state, placed if is_same else {})


def _notes(real: Recording, other: Recording, setup: Setup) -> Iterator[str]:
    day = other.instance
    fleet = (
        counted(day.numbering.size, "vehicle") if day.numbering.size else "any number of vehicles"
    )
    yield (
        f"The simulation ran with {model_in_words(day, setup.disruptions)}, and with {fleet} at "
        f"hand until {format_time(day.closes, day.clock)}."
    )
    figures = {"(fleet.speed).": "speed", "(service_time).": "service time"}
    if assumed := [v for k, v in figures.items() if any(n.endswith(k) for n in day.assumptions)]:
        yield (
            f"That {' and '.join(assumed)} may be far off, since nothing was fitted. "
            "`dvrplab calibrate` writes a fitted scenario, which `fork` takes as --model."
        )
    tallies = _tally(real, other), _tally(other, real)
    waits = [{t.day.request_at[v.stop].id: t.wait_of(v) for v in t.served} for t in tallies]
    if waits[0].keys() != waits[1].keys() and (both := sorted(waits[0].keys() & waits[1].keys())):
        was, would = (
            figure("waiting_mean", fmean(own[name] for name in both), day.clock) for own in waits
        )
        yield (
            f"The two serve different orders. The {len(both):,} that both serve really waited "
            f"{was} on average, and {would} in the simulation."
        )


def _in_the_model(real: Recording, fork: Recording, setup: Setup) -> Summary:
    """Each vehicle finishes what it had begun as in the fork, and then keeps to its real route."""
    day, state = fork.ledger.day, copy.copy(real.ledger.state)
    draws = DisruptionDraws(fork.instance, day, setup.disruptions, setup.scenario.seed)
    since = min(fork.header["parent"]["at"], _last_real_moment(fork))
    state.day, state.vehicles = day, defaultdict(VehicleState)
    for number, vehicle in real.ledger.state.vehicles.items():
        begun = sum(visit.depart is not None and visit.depart < since for visit in vehicle.visits)
        visits = fork.ledger.state.vehicles[number].visits[:begun] if begun else []
        stops = [visit.stop for visit in vehicle.visits[len(visits) :]]
        state.vehicles[number].visits = [*visits, *_driven(day, draws, visits, stops, since)]
    return fork.ledger.summary(RealTally(state, {r.id: r.release for r in real.instance.requests}))


def _last_real_moment(fork: Recording) -> float:
    """A fork of a fork left the real day when its first simulated event came."""
    return next((event["t"] for event in fork.reader if "source" not in event), fork.header["t"])


def _driven(
    day: Instance, draws: DisruptionDraws, made: list[Visit], stops: list[int], free: float
) -> Iterator[Visit]:
    here = made[-1].stop if made else DEPOT
    free = max(free, day.starts, (made[-1].finish or made[-1].arrive or free) if made else free)
    for index, stop in enumerate(stops):
        depart = max(free, day.request_at[stop].release)
        if here == DEPOT:
            trip = takewhile(lambda other: other != DEPOT, stops[index:])
            depart = max([depart, *(day.segments[other].release for other in trip)])
            depart += day.depot.loading_time
        drive = day.legs.leg(here, stop)[1] * draws.travel_factor(here, stop)
        arrive = draws.arrival(depart, depart + drive)
        start = max(arrive, day.stops[stop].earliest)
        here, free = stop, start + day.stops[stop].service * draws.service_factor[stop]
        yield Visit(stop, depart, arrive, start, free)
