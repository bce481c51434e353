"""Who drove where and when, from the state."""

from typing import NamedTuple

from sim.log.state import State


class Row(NamedTuple):
    """`start` and `finish` are None at a request that was not served there."""

    vehicle: int
    request: str
    depart: float | None
    arrive: float | None
    start: float | None
    finish: float | None


def schedule_of(state: State) -> list[Row]:
    at = state.day.request_at
    return [
        Row(number, at[visit.stop].id, visit.depart, visit.arrive, visit.start, visit.finish)
        for number, vehicle in sorted(state.vehicles.items())
        for visit in vehicle.visits
    ]
