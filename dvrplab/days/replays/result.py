"""What a replay gives back, with the state at its last moment as plain data."""

from dataclasses import dataclass, field
from typing import Any

from dvrplab.days.result import Run
from sim.log.records import Activity, Status, VehicleState
from sim.log.state import State


@dataclass(frozen=True)
class Replay(Run):
    """A day up to some time. Its `summary` also says whether the day is `complete` by then.

    `story` has the time, kind and wording of each event of the request or vehicle followed.
    """

    story: list[dict[str, Any]] = field(default_factory=list)
    _time: float = field(default=0.0, repr=False)

    @property
    def state(self) -> dict[str, Any]:
        """The `time`, what each of the `vehicles` is doing, and the `requests` by their status."""
        return _state_at(self._state, self._time)


def _state_at(state: State, time: float) -> dict[str, Any]:
    at = state.day.request_at
    requests: dict[str, list[str]] = {status.value: [] for status in Status}
    for request, status in zip(at[1:], state.status[1:], strict=True):
        requests[status.value].append(request.id)
    vehicles = [
        {
            "vehicle": number,
            "activity": vehicle.activity.value,
            "place": at[vehicle.stop].id,
            "heading": at[vehicle.heading].id if vehicle.activity is Activity.DRIVING else None,
            "position": _position(state, vehicle, time),
            "load": vehicle.load,
            "committed": [at[stop].id for stop in state.committed_to(vehicle)],
            "planned": [at[stop].id for stop in vehicle.route],
        }
        for number, vehicle in sorted(state.vehicles.items())
        if vehicle.visits or vehicle.queue or vehicle.route or vehicle.has_broken_down
    ]
    return {"time": time, "vehicles": vehicles, "requests": requests}


def _position(state: State, vehicle: VehicleState, time: float) -> list[float] | None:
    """A vehicle that is driving is where its planned arrival puts it."""
    spots = state.day.legs.coordinates
    if spots is None:
        return None
    share = 0.0
    if vehicle.activity is Activity.DRIVING and (left := vehicle.visits[-1].depart) is not None:
        share = min((time - left) / max(vehicle.due - left, 1e-12), 1.0)
    return ((1 - share) * spots[vehicle.stop] + share * spots[vehicle.heading]).tolist()
