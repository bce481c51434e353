"""What a day cost, from its state. docs/costs.md defines each part."""

import math

from sim.log.metrics import Figure, Tally, driven, driving_time, overtime
from sim.log.records import VehicleState
from sim.model.costs import HOUR
from sim.model.instance import Instance

PARTS = (
    "cost_vehicles",
    "cost_owned_vehicles",
    "cost_distance",
    "cost_hours",
    "cost_driving",
    "cost_overtime",
    "cost_lateness",
    "cost_waiting",
    "cost_rejections",
)
BILL = ("cost", *PARTS, "cost_per_order")


def bill_of(tally: Tally, distance: float) -> dict[str, Figure]:
    """Return the figures in `BILL`; none on a day without costs."""
    day, state, costs = tally.day, tally.state, tally.day.costs
    if costs is None:
        return {}
    by_type = (_of_vehicles(view, tally, distance) for view in day.views)
    amounts = (
        *map(math.fsum, zip(*by_type, strict=True)),
        costs.per_late_hour * sum(tally.lateness_of_stops) / HOUR,
        costs.per_waiting_hour * sum(tally.waits) / HOUR,
        math.fsum(costs.of_rejecting(day.request_at[stop]) for stop in state.rejections),
    )
    cost, served = math.fsum(amounts), len({visit.stop for visit in tally.served})
    figures = (cost, *map(float, amounts), cost / served if served else None)
    return dict(zip(BILL, figures, strict=True))


def _of_vehicles(view: Instance, tally: Tally, distance: float) -> tuple[float, ...]:
    """Return the first six parts, for the vehicles of one type. `distance` is the whole day's."""
    costs, used = view.costs, [vehicle for own, vehicle in tally.used if own is view]
    assert costs is not None
    if len(used) < len(tally.used):  # a schedule may take a road that does not exist
        distance = sum(filter(math.isfinite, (driven(view, v) + v.towed for v in used)))
    return (
        costs.per_vehicle * len(used),
        costs.per_owned_vehicle * (view.vehicle_type.vehicles or 0),
        costs.per_distance * distance,
        costs.per_hour * math.fsum(map(_paid_time, used)) / HOUR,
        costs.per_driving_hour * driving_time(used) / HOUR,
        costs.per_overtime_hour * sum(overtime(view, vehicle) for vehicle in used) / HOUR,
    )


def _paid_time(vehicle: VehicleState) -> float:
    """From its first departure to its last arrival, or to the breakdown that stranded it."""
    times = [t for visit in vehicle.visits for t in (visit.depart, visit.arrive) if t is not None]
    if not times:
        return 0.0
    return (times[-1] if vehicle.stranded_at is None else vehicle.stranded_at) - times[0]
