"""Drives routes that were fixed in advance, committing each stop once it has been released."""

from collections.abc import Sequence

from agents.clock import Process
from agents.driver import Drivers
from agents.world import World
from sim.model.instance import DEPOT
from sim.model.pricing import cheapest_start
from sim.model.rejection import reason_lost
from sim.model.routes import Route, Start, timetable


def playback(world: World, drivers: Drivers, routes: Sequence[Route], evaluations: int) -> Process:
    day, clock, record = world.day, world.clock, world.log.record
    yield clock.at(day.opens)
    record("plan", routes={}, evaluations=evaluations)
    # A pickup on a trip with parcels need not be known as that leaves.
    orders, is_by_trip = [], day.loading == "per_request" and not day.has_pickups
    for number, route in enumerate(routes, 1):
        view = day.view_of(number - 1)
        here, time = DEPOT, view.starts
        start = Start(DEPOT, cheapest_start(view, Start(DEPOT, time, 0.0), route), 0.0)
        for index, visit in enumerate(timetable(view, start, route)):
            # A parcel trip is committed as it leaves, and a reload with the stop before.
            if visit.stop != DEPOT and (here == DEPOT or not is_by_trip):
                time = visit.depart
            orders.append((time, number, index, visit.stop))
            here = visit.stop
    for time, number, _, stop in sorted(orders):
        yield clock.at(time)
        record("commit", vehicle=number, **world.names[stop])
        drivers.call(number)
    yield clock.at(day.closes)
    taken = [index for index, route in enumerate(routes) if route]
    for stop in sorted(set(map(day.first_stop, world.state.pending))):
        reason = reason_lost(day, stop, day.request_at[stop].release, taken)
        record("reject", request=day.request_at[stop].id, reason=reason)
