"""A real day, put together as a day that dvrplab could have logged."""

import math
from dataclasses import replace
from typing import NamedTuple

from dvrplab.days.observed.events import events_of
from dvrplab.days.observed.findings import Findings
from dvrplab.days.observed.sources import RealDay
from dvrplab.days.observed.timetable import Step, timetable_of
from dvrplab.days.observed.tours import Tours, is_on_later_day, tours_of
from dvrplab.scenario.schema import Scenario
from dvrplab.scenario.setup import Setup, setup_on
from sim.clock import HOUR, format_time
from sim.errors import InputError
from sim.log.events import Event, Finding, Real
from sim.model.instance import DEPOT, Instance
from sim.model.policy import in_release_order

_NAMES_SHOWN = 40
# With fewer completions, most of them may be wrong by chance.
_ENOUGH_TO_DOUBT = 5


class Reconstruction(NamedTuple):
    setup: Setup
    real: Real
    events: list[Event]


def reconstruction_of(real: RealDay, *, until_closing: bool = False) -> Reconstruction:
    """With `until_closing`, the day ends as a simulated one does, whatever was done later."""
    tours = tours_of(real, until_closing=until_closing)
    refuse_misread_completions(real, tours.findings, real.completions)
    findings = Findings()
    findings.include(tours.findings)
    day = _opened_in_time(tours, findings)
    timetables = {name: timetable_of(day, tour) for name, tour in tours.calls.items()}
    names = sorted(timetables, key=lambda name: (timetables[name][0].depart, name))
    steps = [timetables[name] for name in names]
    keeps_hours = until_closing or real.scenario.disruptions.rush_hours or not day.clock
    if not keeps_hours and has_assumed_hours(real, "closes"):
        day = _closed_when_done(day, steps)
    day = day.with_vehicles(vehicles=max(len(names), 1))
    day = replace(day, assumptions=_notes(day, real, names))
    setup = setup_on(day, _with_fleet_of(real.scenario, day))
    known = in_release_order(day, setup.policy).requests
    placed = {request.id: request.release for request in real.reading.instance.requests}
    seen = {request.id for request in known if request.release == placed[request.id]}
    events = events_of(day, known, steps, seen)
    return Reconstruction(setup, Real(vehicles=names, findings=findings.listed()), events)


def refuse_misread_completions(real: RealDay, findings: list[Finding], completed: int) -> None:
    """A few completions before their orders are findings. Most of them are another column."""
    early = len(
        {n for f in findings if f["kind"].startswith("completion_before") for n in f["requests"]}
    )
    if early >= _ENOUGH_TO_DOUBT and early > 0.8 * completed:
        raise InputError(
            f"{real.scenario.instance}, column '{real.reading.columns['done']}': {early:,} of "
            f"{completed:,} completions come before their orders. If these are durations, or in "
            "another time zone, correct them; or name another column as columns.done."
        )


def _opened_in_time(tours: Tours, findings: Findings) -> Instance:
    day, first = tours.day, math.inf
    for call in (call for tour in tours.calls.values() for call in tour):
        time = call.done if call.arrival is None else call.arrival
        if time is not None and time < day.opens:
            findings.add("before_opening", day.request_at[call.stop].id)
            first = min(first, time)
    return day if first == math.inf else day.with_hours(opens=first // HOUR * HOUR)


def has_assumed_hours(real: RealDay, key: str) -> bool:
    """Tell whether the time that the depot `opens` or `closes` is free to follow the real work."""
    scenario = real.scenario
    is_stated = getattr(scenario.depot_sections()[0], key) is not None
    is_stated |= math.isfinite(getattr(real.reading.instance, key))
    rests_on_it = scenario.fleet.gives("shift") or scenario.fleet.gives("breaks")
    return not (is_stated or rests_on_it or isinstance(scenario.t_co, str))


def _closed_when_done(day: Instance, timetables: list[list[Step]]) -> Instance:
    """A fork's dispatcher gets the hours that were worked, and time for the last order."""
    times = [day.opens + HOUR, *(request.release + HOUR for request in day.requests)]
    for step in (step for steps in timetables for step in steps if step.stop != DEPOT):
        home = day.legs.duration(step.stop, DEPOT)
        if not is_on_later_day(step.finish, day) and math.isfinite(home):
            times.append(step.finish + home)
    return day.with_hours(closes=math.ceil(max(times) / HOUR) * HOUR)


def _with_fleet_of(scenario: Scenario, day: Instance) -> Scenario:
    fleet, count = scenario.fleet, {"vehicles": day.vehicle_type.vehicles}
    if fleet.types:
        name = day.vehicle_type.name
        types = {**fleet.types, name: fleet.types[name].model_copy(update=count)}
        fleet = fleet.model_copy(update={"vehicles": None, "types": types})
    else:
        fleet = fleet.model_copy(update=count)
    return scenario.model_copy(update={"fleet": fleet})


def _notes(day: Instance, real: RealDay, names: list[str]) -> tuple[str, ...]:
    notes = [note for note in day.assumptions if not note.endswith(".vehicles).")]
    for key, time in (("opens", day.opens), ("closes", day.closes)):
        if time != getattr(real.instance, key):
            notes = [note for note in notes if not note.endswith(f".{key}).")]
            at = format_time(time, day.clock)
            notes.append(f"The depot {key} at {at}, to fit the day's work (depot.{key}).")
    shown = [f"{n} is {name or 'unnamed'}" for n, name in enumerate(names[:_NAMES_SHOWN], 1)]
    if shown:
        more = ", ..." if names[_NAMES_SHOWN:] else ""
        notes.append(f"The fleet is the vehicles that worked: {', '.join(shown)}{more}.")
    unseen = "Departures" if "arrival" in real.reading.columns else "Departures, arrivals"
    notes.append(
        f"{unseen} and visits to the depot are inferred from the speed and the service time, and "
        "distances are the model's. `dvrplab calibrate` fits the first two."
    )
    return tuple(notes)
