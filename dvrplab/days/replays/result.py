"""What a replay gives back, with the state at its last moment as plain data."""

import math
from dataclasses import dataclass, field
from typing import Any

from dvrplab.days.result import Run
from sim.clock import format_time
from sim.log.records import Activity, Status, VehicleState
from sim.log.state import State
from sim.log.trail import trail_of, type_and_depot
from sim.model.instance import DEPOT, Instance


@dataclass(frozen=True, repr=False)
class Replay(Run):
    """A day up to some time. Its `summary` also says whether the day is `complete` by then.

    `story` has the time, kind and wording of each event of the request or vehicle followed.
    """

    story: list[dict[str, Any]] = field(default_factory=list)
    _time: float = 0.0

    def _remark(self) -> str:
        until = format_time(self._time, self._instance.clock)
        return "replayed" if self.summary["complete"] else f"replayed up to {until}"

    @property
    def state(self) -> dict[str, Any]:
        """The `time`, what each of the `vehicles` is doing, and the `requests` by their status."""
        return _state_at(self._state, self._time)


def _state_at(state: State, time: float) -> dict[str, Any]:
    day = state.day
    requests: dict[str, list[str]] = {status.value: [] for status in Status}
    if day.has_pairs:
        requests["aboard"] = []
    for request in day.requests:
        stop = day.stop_of[request.id]
        requests["aboard" if state.is_aboard(stop) else state.status_of(stop)].append(request.id)
    vehicles = [
        {
            "vehicle": number,
            **type_and_depot(state.day, number),
            "activity": vehicle.activity.value,
            **_whereabouts(state.day.view_of(number - 1), vehicle, time),
            **_cargo(day, vehicle),
            "committed": [day.request_at[stop].id for stop in state.committed_to(vehicle)],
            "planned": [day.request_at[stop].id for stop in vehicle.route],
        }
        for number, vehicle in sorted(state.vehicles.items())
        if vehicle.visits or vehicle.has_orders or vehicle.route or vehicle.has_broken_down
    ]
    return {"time": time, "vehicles": vehicles, "requests": requests}


def _cargo(day: Instance, vehicle: VehicleState) -> dict[str, Any]:
    """`load` is what the trip has delivered from the depot, and what it picked up and still has."""
    if not day.has_pickups:
        return {"load": vehicle.load}
    made: list[int] = []
    for visit in vehicle.visits:
        if visit.finish is not None:
            made = [] if visit.stop == DEPOT else [*made, visit.stop]
    counted = [stop for stop in made if day.partners[stop] in (0, *vehicle.cargo.owed)]
    return {
        "load": math.fsum(day.request_at[stop].size for stop in counted),
        "aboard": [day.request_at[s].id for s in counted if day.stops[s].kind == "pickup"],
    }


def _whereabouts(view: Instance, vehicle: VehicleState, time: float) -> dict[str, Any]:
    """A vehicle that is driving is where its planned arrival puts it."""
    kind, spots, trail = view.vehicle_type, view.travel.coordinates, trail_of(view, vehicle.visits)
    names = [view.request_at[stop].id for stop in (DEPOT, *(v.stop for v in vehicle.visits))]
    if vehicle.visits and vehicle.heading == DEPOT:
        if not kind.returns:
            names[-1] = names[-2]
        elif kind.end_place is not None:
            names[-1] = "the end of its route"
    is_driving, share = vehicle.activity is Activity.DRIVING, 0.0
    if is_driving and (left := vehicle.visits[-1].depart) is not None:
        share = min((time - left) / max(vehicle.due - left, 1e-12), 1.0)
    here = -2 if is_driving else -1
    return {
        "place": names[here],
        "heading": names[-1] if is_driving else None,
        "position": None
        if spots is None
        else ((1 - share) * spots[trail[here]] + share * spots[trail[-1]]).tolist(),
    }
