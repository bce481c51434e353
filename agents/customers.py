"""Customers place requests through the day, and some withdraw them."""

from agents.clock import Process
from agents.driver import Drivers
from agents.world import World
from sim.log.records import Activity, Status
from sim.model.instance import DEPOT, Instance
from sim.model.rejection import refusal
from sim.model.segment import TIME_TOLERANCE


def arrivals(world: World) -> Process:
    day, clock, record = world.day, world.clock, world.log.record
    yield clock.timeout(0)
    for stop in range(world.state.released + 1, len(day.stops)):
        request = day.request_at[stop]
        if request.release > clock.now:
            yield clock.at(request.release)
        record("release", t=request.release, request=request.id)
        if reason := refusal(day, world.policy, stop):
            record("reject", t=request.release, request=request.id, reason=reason)
        else:
            world.notify_dispatcher("request")


def cancellations(world: World, drivers: Drivers) -> Process:
    state, clock = world.state, world.clock
    began = clock.now
    for time, stop in sorted((time, stop) for stop, time in world.draws.cancellations.items()):
        if time < began:
            continue
        yield clock.at(time)
        if state.status[stop] is Status.PENDING:
            _withdraw(world, stop, drive_through=False)
        elif state.status[stop] is Status.COMMITTED:
            number = state.carrier[stop]
            vehicle = state.vehicles[number]
            if vehicle.activity is not Activity.UNLOADING or vehicle.heading != stop:
                view = world.day.view_of(number - 1)
                way = [vehicle.heading, *vehicle.queue, DEPOT]
                _withdraw(world, stop, drive_through=_is_quickest_way(view, way, stop))
                drivers.call(number)
        drivers.wake_idle()


def _withdraw(world: World, stop: int, *, drive_through: bool) -> None:
    name = world.day.request_at[stop].id
    world.log.record("cancel", request=name, drive_through=drive_through)
    world.notify_dispatcher("disruption")


def _is_quickest_way(view: Instance, way: list[int], stop: int) -> bool:
    """Tell whether leaving a stop out would make the later stops late, as a matrix can."""
    if stop not in way[1:]:
        return False
    index, duration = way.index(stop, 1), view.legs.duration
    before, after = way[index - 1], way[index + 1]
    through = duration(before, stop) + duration(stop, after)
    return through + TIME_TOLERANCE < duration(before, after)
