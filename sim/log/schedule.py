"""Who drove where and when, from the state."""

from typing import NamedTuple

from sim.log.state import State
from sim.model.instance import DEPOT_ID
from sim.model.request import StopKind


class Row(NamedTuple):
    """`start` and `finish` are None at a request that was not served there."""

    vehicle: int
    request: str
    depart: float | None
    arrive: float | None
    start: float | None
    finish: float | None

    @property
    def kind(self) -> StopKind:
        """It is no field, so that a row unpacks to the same six on every day."""
        return "depot" if self.request == DEPOT_ID else "delivery"


class PickupRow(Row):
    __slots__ = ()

    @property
    def kind(self) -> StopKind:
        return "pickup"


def schedule_of(state: State) -> list[Row]:
    at, stops = state.day.request_at, state.day.stops
    return [
        (PickupRow if stops[visit.stop].kind == "pickup" else Row)(
            number, at[visit.stop].id, visit.depart, visit.arrive, visit.start, visit.finish
        )
        for number, vehicle in sorted(state.vehicles.items())
        for visit in vehicle.visits
    ]
