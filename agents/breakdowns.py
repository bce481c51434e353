"""What a breakdown does to a vehicle's stops and cargo."""

import math
from itertools import pairwise, starmap
from typing import Any

from agents.world import World
from sim.log.records import DRIVING, IDLE, LOADING, QUEUEING, UNLOADING, VehicleState
from sim.model.instance import DEPOT
from sim.model.reach import towing_distance


def lies_ahead(time: float, vehicle: VehicleState, now: float) -> bool:
    """A breakdown strikes at the first standstill. In a fork, that may already be past."""
    last_stood: float | None = now
    if vehicle.activity is DRIVING:
        last_stood = vehicle.visits[-1].depart
    elif vehicle.activity is UNLOADING:
        last_stood = vehicle.visits[-1].start
    elif vehicle.activity in (QUEUEING, LOADING):
        last_stood = vehicle.paused_at
    for kind, start, end in reversed(vehicle.pauses):  # these lead straight into a drive
        if kind != "break" and end == last_stood and vehicle.activity is not IDLE:
            last_stood = start
    assert last_stood is not None
    return not vehicle.has_broken_down and time >= last_stood


def break_down(world: World, number: int, repair_time: float) -> None:
    """What is aboard stays with the vehicle, and its other requests are pending again.

    A collection counts as served, since it reaches the depot even if the vehicle is towed there.
    """
    state, view = world.state, world.day.view_of(number - 1)
    vehicle, at = state.vehicles[number], view.request_at
    kept, until = state.kept_in_breakdown(vehicle), world.clock.now + repair_time
    # Without the stops that it hands back, a vehicle may have no road to the others, or home.
    way = pairwise((vehicle.stop, *kept, DEPOT))
    is_final = math.isinf(until + sum(starmap(view.legs.duration, way)))
    aboard = [at[stop].id for stop in kept if stop not in state.cancelled]
    handed_back = [at[stop].id for stop in state.committed_to(vehicle) if stop not in kept]
    details: dict[str, Any] = {"aboard": aboard} if kept else {}
    if is_final and vehicle.stop != DEPOT:
        details["towed"] = towing_distance(view, vehicle.stop)
    world.log.record(
        "breakdown",
        vehicle=number,
        until=None if is_final else until,
        requests=list(dict.fromkeys(handed_back)),
        **details,
    )
    for name in aboard if is_final else ():
        world.log.record("reject", request=name, reason="stranded")
    world.notify_dispatcher("disruption")
