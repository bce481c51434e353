"""The bill of a schedule from anywhere, drawn up as a run's is."""

from collections.abc import Iterable, Mapping, Sequence

from sim.log.bill import bill_of
from sim.log.events import Event, stop_in
from sim.log.metrics import Figure, Tally
from sim.log.records import VehicleState, Visit
from sim.log.state import State
from sim.model.instance import DEPOT, Instance

_TIME_OF = {"arrive": "arrive", "unload_start": "start", "unload_end": "finish"}


def bill_of_tours(
    day: Instance, tours: Mapping[int, Sequence[Event]], rejected: Iterable[int], distance: float
) -> dict[str, Figure]:
    """The fold would stop at a broken rule, so the state is filled in directly."""
    state = State(day)
    state.vehicles.update({number: _vehicle(day, events) for number, events in tours.items()})
    state.rejections.update(dict.fromkeys(rejected, "left out"))
    return bill_of(Tally(state), distance)


def _vehicle(day: Instance, events: Sequence[Event]) -> VehicleState:
    vehicle = VehicleState()
    for event in events:
        kind = event["event"]
        if kind == "depart":
            # A break on the way is no driving, so it counts as taken before.
            depart = event["t"] + event["rest"]
            vehicle.visits.append(Visit(stop_in(day, event), depart))
            vehicle.stranded_at = None
        elif kind in _TIME_OF:
            setattr(vehicle.visits[-1], _TIME_OF[kind], event["t"])
        elif kind == "breakdown" and event["until"] is None and vehicle.heading != DEPOT:
            vehicle.stranded_at, vehicle.towed = event["t"], event["towed"]
    return vehicle
