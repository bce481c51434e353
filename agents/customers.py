"""Customers place requests through the day, and some withdraw them."""

from agents.driver import Drivers
from agents.world import Process, Turn, World
from sim.log.records import Activity, Status
from sim.model.instance import DEPOT
from sim.model.rejection import refusal
from sim.model.routes import TIME_TOLERANCE


def arrivals(world: World) -> Process:
    day, clock, record = world.day, world.clock, world.log.record
    yield clock.at(clock.now, Turn.ARRIVALS)
    for place in range(world.state.released + 1, len(day.at)):
        request = day.at[place]
        if request.release > clock.now:
            yield clock.at(request.release, Turn.ARRIVALS)
        record("release", t=request.release, request=request.id)
        if reason := refusal(day, world.policy, place):
            record("reject", t=request.release, request=request.id, reason=reason)
        else:
            world.report_news("request")


def cancellations(world: World, drivers: Drivers) -> Process:
    state, clock = world.state, world.clock
    began = clock.now
    for time, place in sorted((time, place) for place, time in world.draws.cancellations.items()):
        if time < began:
            continue
        yield clock.at(time, Turn.CANCELLATIONS)
        if state.status[place] is Status.PENDING:
            _withdraw(world, place, drive_through=False)
        elif state.status[place] is Status.COMMITTED:
            number = state.carrier[place]
            vehicle = state.vehicles[number]
            if vehicle.activity is not Activity.UNLOADING or vehicle.heading != place:
                way = [vehicle.heading, *vehicle.queue, DEPOT]
                _withdraw(world, place, drive_through=_is_quickest_way(world, way, place))
                drivers.call(number)
        drivers.wake_the_idle()


def _withdraw(world: World, place: int, *, drive_through: bool) -> None:
    name = world.day.at[place].id
    world.log.record("cancel", t=world.clock.now, request=name, drive_through=drive_through)
    world.report_news("disruption")


def _is_quickest_way(world: World, way: list[int], place: int) -> bool:
    """Tell whether leaving a place out would make the later stops late, as a matrix can."""
    if place not in way[1:]:
        return False
    index, duration = way.index(place, 1), world.day.travel.duration
    before, after = way[index - 1], way[index + 1]
    through = duration(before, place) + duration(place, after)
    return through + TIME_TOLERANCE < duration(before, after)
