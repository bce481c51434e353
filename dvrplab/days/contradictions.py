"""Whether a fork's settings can stand beside the past that it keeps."""

from collections.abc import Iterable, Iterator
from itertools import takewhile

from dvrplab.scenario.setup import Setup
from sim.clock import format_time
from sim.log.audit import CARGO_RULE
from sim.log.events import Event
from sim.log.ledger import Ledger
from sim.log.records import Activity, Status, VehicleState
from sim.log.state import ImpossibleEventError, State
from sim.model.cargo import after_serving
from sim.model.duty import FRESH
from sim.model.instance import DEPOT, Instance
from sim.model.rejection import refusal
from sim.model.segment import limits_of

# A vehicle's committed stops were planned by these.
_FIXED_ONCE_AT_WORK = (
    "depot",
    "shift",
    "max_duration",
    "breaks",
    "returns",
    "end_place",
    "setup_time",
)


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
    for request in day.requests:
        stop = day.stop_of[request.id]
        if request.release >= time:
            return
        was = state.rejections.get(stop)
        was, would = (
            was if was in ("after_cut_off", "too_large", "no_skill") else None,
            refusal(day, setup.policy, stop),
        )
        at = format_time(request.release, day.clock)
        if state.status[stop] is Status.UNKNOWN:
            yield f"request {request.id} would have been known since {at}"
        elif was != would:
            fate = f"refused as {would}" if would else "accepted"
            yield f"request {request.id} would have been {fate} at {at}, and it was not"


def _of_fleet(state: State, parent: Instance) -> Iterator[str]:
    day, size = state.day, state.day.numbering.size
    for number, vehicle in sorted(state.vehicles.items()):
        if not (vehicle.visits or vehicle.has_orders or vehicle.pauses):
            continue
        view, was = day.view_of(number - 1), parent.view_of(number - 1).vehicle_type
        fleet = view.vehicle_type
        if number > (size or number):
            yield f"vehicle {number} is already at work, so the fleet cannot be {size}"
        if fleet.name != was.name:
            yield f"vehicle {number} is at work as {was.name}, and would be {fleet.name}"
        if (view.travel.speed, fleet.speed_factor) != (
            parent.travel.of(was.profile).speed,
            was.speed_factor,
        ):
            yield f"vehicle {number} has set off at the old speed; try disruptions.rush_hours"
        for key in _FIXED_ONCE_AT_WORK:
            if getattr(fleet, key) != getattr(was, key):
                yield f"vehicle {number} is already at work, so its {key} cannot change"
        for unit, capacity in enumerate((fleet.capacity, *fleet.further_capacities)):
            if _most_load(state, vehicle, unit) > limits_of(capacity).load:
                yield f"vehicle {number} is committed to more than a capacity of {capacity:g}"
        for stop in state.committed_to(vehicle):
            if not view.may_serve(request := day.request_at[stop]):
                yield f"vehicle {number} is committed to {request.id}, and would lack its skills"
        ahead = (vehicle.heading, *vehicle.queue)[0 if vehicle.visits else 1 : -1]
        if not fleet.reloads and DEPOT in ahead:
            yield f"vehicle {number} is committed to a reload"


def _most_load(state: State, vehicle: VehicleState, unit: int) -> float:
    """Return the most that the trip under way, or a committed one, holds in one unit."""
    trip = takewhile(lambda visit: visit.stop != DEPOT, reversed(vehicle.visits))
    made = [visit.stop for visit in trip if visit.finish is not None][::-1]
    is_under_way = vehicle.activity not in (Activity.IDLE, Activity.BROKEN)
    is_under_way &= not (vehicle.visits and vehicle.visits[-1].is_relocation)
    ahead = (vehicle.heading, *vehicle.queue)[0 if is_under_way else 1 :]
    wanted = [s for s in ahead if s == DEPOT or state.status[s] is Status.COMMITTED]
    most, load, duty = 0.0, 0.0, FRESH
    for stop in (*made, *wanted):
        load, duty = after_serving(state.day, load, duty, stop)
        most = max(most, sum((load, *duty.loads)[unit : unit + 1]))
    return most
