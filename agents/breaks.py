"""A driver's breaks, by the same rule as the plans."""

from sim.log.availability import duty_of
from sim.log.records import VehicleState
from sim.model.duty import breaks_before
from sim.model.instance import Instance

Span = tuple[float, float]


def due_before(view: Instance, vehicle: VehicleState, begin: float, duration: float) -> list[Span]:
    """Return the start and end of each break that comes before some work that could `begin`."""
    kind = view.vehicle_type
    if not kind.breaks:
        return []
    _, _, since, taken, *_ = duty_of(view, vehicle)
    ends = breaks_before(kind, taken, since, begin, duration)
    ahead = zip(kind.breaks[taken:], (since, *ends), ends, strict=False)
    return [(max(rest.earliest, standing), end) for rest, standing, end in ahead]


def due_before_service(view: Instance, vehicle: VehicleState) -> list[Span]:
    stop, arrived = view.stops[vehicle.stop], vehicle.visits[-1].arrive
    assert arrived is not None
    return due_before(view, vehicle, max(arrived, stop.earliest), stop.service)


def over_by(time: float, breaks: list[Span]) -> float:
    """Return `time`, or the end of these breaks if that is later."""
    return max(time, breaks[-1][1]) if breaks else time
