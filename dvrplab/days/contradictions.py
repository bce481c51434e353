"""Whether a fork's settings can stand beside the past that it keeps."""

from collections.abc import Iterable, Iterator

from dvrplab.scenario.setup import Setup
from sim.clock import format_time
from sim.log.audit import CARGO_RULE
from sim.log.events import Event
from sim.log.ledger import Ledger
from sim.log.records import Activity, Status, VehicleState
from sim.log.state import ImpossibleEventError, State
from sim.model.instance import DEPOT, Instance
from sim.model.rejection import refusal
from sim.model.routes import can_carry


def contradiction(setup: Setup, parent: Instance, past: Iterable[Event], time: float) -> str | None:
    """Say how the events before `time` could not have happened under these settings, if so."""
    ledger = Ledger(setup.instance, setup.policy)
    try:
        for event in past:
            ledger.apply(event)
    except ImpossibleEventError as error:
        return f"other requests would have been known ({error})"
    state = ledger.state
    faults = (
        *_of_requests(state, setup, time),
        *_of_fleet(state, parent),
        *barring_a_fork(ledger),
    )
    return faults[0] if faults else None


def barring_a_fork(ledger: Ledger) -> list[str]:
    """Return the violations but for misplaced cargo, which a sound log of version 1 can hold.

    The fork's own audit still reports that.
    """
    return [text for text in ledger.audit.violations if not text.startswith(f"{CARGO_RULE}:")]


def _of_requests(state: State, setup: Setup, time: float) -> Iterator[str]:
    day = state.day
    for stop, request in enumerate(day.requests, 1):
        if request.release >= time:
            return
        was = state.rejections.get(stop)
        was, would = (
            was if was in ("after_cut_off", "too_large") else None,
            refusal(day, setup.policy, stop),
        )
        at = format_time(request.release, day.clock)
        if state.status[stop] is Status.UNKNOWN:
            yield f"request {request.id} would have been known since {at}"
        elif was != would:
            fate = f"refused as {would}" if would else "accepted"
            yield f"request {request.id} would have been {fate} at {at}, and it was not"


def _of_fleet(state: State, parent: Instance) -> Iterator[str]:
    day, fleet = state.day, state.day.vehicle_type
    for number, vehicle in sorted(state.vehicles.items()):
        if not (vehicle.visits or vehicle.queue):
            continue
        if number > (fleet.vehicles or number):
            yield f"vehicle {number} is already at work, so the fleet cannot be {fleet.vehicles}"
        if day.travel.speed != parent.travel.speed:
            yield f"vehicle {number} has set off at the old speed; try disruptions.rush_hours"
        if not can_carry(day, max(_loads(state, vehicle))):
            yield f"vehicle {number} is committed to more than a capacity of {fleet.capacity:g}"
        ahead = (vehicle.heading, *vehicle.queue)[0 if vehicle.visits else 1 : -1]
        if not fleet.reloads and DEPOT in ahead:
            yield f"vehicle {number} is committed to a reload"


def _loads(state: State, vehicle: VehicleState) -> Iterator[float]:
    is_under_way = vehicle.activity not in (Activity.IDLE, Activity.BROKEN)
    yield (load := vehicle.load)
    for stop in (vehicle.heading, *vehicle.queue)[0 if is_under_way else 1 :]:
        size = state.day.request_at[stop].size if state.status[stop] is Status.COMMITTED else 0.0
        yield (load := 0.0 if stop == DEPOT else load + size)
