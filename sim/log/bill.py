"""What a day cost, from its state. docs/costs.md defines each part."""

import math

from sim.log.metrics import METRICS, Figure, Tally
from sim.log.records import VehicleState
from sim.model.costs import HOUR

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
    paid = math.fsum(map(_paid_time, state.vehicles.values()))
    amounts = (
        costs.per_vehicle * len(tally.tours),
        costs.per_owned_vehicle * (day.vehicle_type.vehicles or 0),
        costs.per_distance * distance,
        costs.per_hour * paid / HOUR,
        costs.per_driving_hour * tally.driving / HOUR,
        costs.per_overtime_hour * (METRICS["overtime"](tally) or 0.0) / HOUR,
        costs.per_late_hour * sum(tally.lateness) / HOUR,
        costs.per_waiting_hour * sum(tally.waits) / HOUR,
        math.fsum(costs.of_rejecting(day.request_at[stop]) for stop in state.rejections),
    )
    cost, served = math.fsum(amounts), len({visit.stop for visit in tally.services})
    figures = (cost, *map(float, amounts), cost / served if served else None)
    return dict(zip(BILL, figures, strict=True))


def _paid_time(vehicle: VehicleState) -> float:
    """From its first departure to its last arrival, or to the breakdown that stranded it."""
    times = [t for visit in vehicle.visits for t in (visit.depart, visit.arrive) if t is not None]
    if not times:
        return 0.0
    return (times[-1] if vehicle.stranded_at is None else vehicle.stranded_at) - times[0]
