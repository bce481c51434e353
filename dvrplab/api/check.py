"""Checking a schedule from anywhere."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import Any

from dvrplab.days.replays.recording import Recording
from dvrplab.formatting import counted
from dvrplab.paths import LOG_NAME, PathLike
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.inputs import hints_of
from dvrplab.scenario.optimizers import choose, is_safe
from dvrplab.scenario.setup import Setup, gather, set_up
from sim.errors import InputError
from sim.formats.schedules import read_schedule
from sim.formats.vroom.problem import VroomReading
from sim.log.schedule import schedule_of
from sim.log.state import State
from sim.log.stated_cost import explain_bill, explain_cost, price_of_setups
from sim.log.verification import (
    Claims,
    Routes,
    Verdict,
    keeps_planned_durations,
    leaves_docks_open,
    verify,
)
from sim.model.disruptions import Disruptions
from sim.model.instance import Instance
from sim.model.policy import in_release_order


def check(
    source: Source, schedule: PathLike, settings: Settings = None, *, seed: int | None = None
) -> dict[str, Any]:
    """Hold a schedule.csv, a VRPLIB .sol or a VROOM solution to the day's rules.

    Returns `distance`, `requests`, `served`, `vehicles_used`, the list of `violations`, and
    `notes` in words. `stated_cost` is the cost in a solution, and `stated_rounding` the `rounding`
    that gives it; each is None where there is none. A day with costs adds `cost` and its parts.
    """
    draft = draft_of(source, settings, seed)
    scenario, reading = gather(draft)
    setup = set_up(scenario, reading)
    day, path = setup.instance, Path(schedule)
    claims = read_schedule(path, day, hints_of(scenario), reading)
    verdict, notes = _judged(setup, claims, _runs(setup, path, draft.folder))
    if claims.unassigned:
        notes.append(f"It leaves {counted(len(claims.unassigned), 'request')} unassigned.")
    if leaves_docks_open(day, claims.routes):
        notes.append("It has no departure times, so queues at the docks are not counted.")
    is_from_vroom = claims.unassigned is not None
    if is_from_vroom and isinstance(reading, VroomReading) and not reading.has_own_times:
        notes.append("The problem has no matrix, so its driving times are not those of VROOM.")
    rounding, note = None, ""
    if claims.cost is not None:
        rounding, note = _explained(day, claims.routes, claims.cost, verdict)
    found = asdict(verdict)
    found |= found.pop("bill")
    return found | {
        "stated_cost": None if claims.cost is None else float(claims.cost),
        "stated_rounding": rounding,
        "notes": [*notes, note] if note else notes,
    }


def _explained(
    day: Instance, routes: Routes, stated: Decimal, verdict: Verdict
) -> tuple[str | None, str]:
    """A stated cost is the bill, or else the distance."""
    if (cost := verdict.bill.get("cost")) is None:
        return explain_cost(day, routes, stated)
    if (note := explain_bill(cost, stated, verdict.vehicles_used)) is not None:
        return None, note
    if explain_bill(cost - price_of_setups(day, routes), stated, verdict.vehicles_used) is not None:
        return None, f"The file's cost of {stated} is this cost without the setup times."
    rounding, note = explain_cost(day, routes, stated)
    if note and rounding is None:
        return None, f"The file states a cost of {stated}, and its routes cost {cost:.2f}."
    return rounding, note


def _judged(setup: Setup, claims: Claims, runs: Iterable[State]) -> tuple[Verdict, list[str]]:
    routes = claims.routes
    seed = setup.scenario.seed
    readings: dict[Disruptions, list[str]] = {Disruptions(): []}
    if setup.disruptions != Disruptions():
        readings = {setup.disruptions: [f"It is held to the disruptions of seed {seed}."]}
        if keeps_planned_durations(setup.instance, routes):
            readings[Disruptions()] = ["It is read as a plan, without the disruptions."]

    def judge(rejected: Collection[str] = claims.unassigned or ()) -> tuple[Verdict, list[str]]:
        verdicts = (
            (verify(setup.instance, setup.policy, routes, disruptions, seed, rejected), notes)
            for disruptions, notes in readings.items()
        )
        return min(verdicts, key=lambda pair: len(pair[0].violations))

    verdict, notes = judge()
    is_timed = all(claim.is_timed for route in routes.values() for claim in route)
    may_cancel = setup.disruptions.cancel_share and verdict.served < verdict.requests
    is_open = claims.unassigned is None and (verdict.violations or (verdict.bill and may_cancel))
    if not is_open or not is_timed or judge(setup.instance.stop_of)[0].violations:
        return verdict, notes
    # Only a run can tell the rejected from the forgotten, and from the cancelled, which are free.
    if rejected := _rejected_on(routes, runs):
        verdict, notes = judge(rejected)
        own = f"It is this day's own run, which rejects {counted(len(rejected), 'request')}."
        notes = [*notes, own]
    return verdict, notes


def _rejected_on(routes: Routes, runs: Iterable[State]) -> set[str]:
    """Return what was rejected by a run that made exactly these stops, if one did."""
    stops = [(vehicle, c.request, c.is_served) for vehicle, route in routes.items() for c in route]
    for state in runs:
        made = [(str(r.vehicle), r.request, r.finish is not None) for r in schedule_of(state)]
        if made == stops:
            return {state.day.request_at[stop].id for stop in state.rejections}
    return set()


def _runs(setup: Setup, path: Path, folder: Path) -> Iterator[State]:
    """Yield the run in a log beside the schedule, and then a new one, if it needs no plug-in."""
    if (log := path.with_name(LOG_NAME)).is_file():
        with suppress(InputError):  # a damaged log vouches for nothing
            recording = Recording(log)
            logged, day = recording.ledger.day, in_release_order(setup.instance, setup.policy)
            if (logged.requests, logged.vehicle_types, logged.closes) == (
                day.requests,
                day.vehicle_types,
                day.closes,
            ):
                for _ in recording.events():
                    pass
                yield recording.ledger.state
    if is_safe({"name": str(setup.scenario.optimizer.name).lower()}):
        from dvrplab.days.dispatching import simulate

        choice = choose(setup.scenario.optimizer, folder)
        with suppress(InputError):  # nor does an optimizer that refuses the day
            yield simulate(setup, choice)._state
