"""Sends an idle vehicle to wait at another place, if it can keep its hours from there."""

import math

from agents.board import Board
from agents.driver import Drivers
from agents.world import World
from sim.log.availability import after_relocating
from sim.log.records import IDLE
from sim.model.instance import DEPOT, Instance
from sim.model.routes import Start, go_home_by, keeps_duty


def relocate(world: World, board: Board, drivers: Drivers, index: int, stop: int) -> None:
    """Leave a vehicle alone that is still busy, or that is there already."""
    number, vehicle = index + 1, world.state.vehicles.get(index + 1)
    if vehicle and (vehicle.activity is not IDLE or vehicle.has_orders or vehicle.cargo.owed):
        return
    start = board.start(index, world.clock.now)
    if stop == start.stop or not _keeps_hours(world.day.view_of(index), start, stop):
        return
    if stop == DEPOT:
        world.log.record("commit", vehicle=number, **world.names[DEPOT])
    else:
        world.log.require_version_2()
        world.log.record("relocate", vehicle=number, **world.names[stop])
    drivers.call(number)


def _keeps_hours(view: Instance, start: Start, stop: int) -> bool:
    if math.isinf(start.time + view.legs.duration(start.stop, stop)):
        return False
    if stop == DEPOT:
        return keeps_duty(view, start, ())
    there = after_relocating(view, start, stop)
    return there.time <= go_home_by(view, stop, there.duty)
