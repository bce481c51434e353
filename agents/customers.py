"""Customers place requests through the day, and some withdraw them."""

from collections.abc import Collection
from itertools import pairwise, starmap

from agents.clock import Process
from agents.deliveries import commit_owed, commit_urgent, owed_by
from agents.driver import Drivers
from agents.world import World
from sim.log.records import Activity, Status
from sim.model.instance import DEPOT, Instance
from sim.model.rejection import refusal
from sim.model.segment import TIME_TOLERANCE


def arrivals(world: World) -> Process:
    day, clock, record = world.day, world.clock, world.log.record
    yield clock.timeout(0)
    for request in day.requests[world.state.released :]:
        if request.release > clock.now:
            yield clock.at(request.release)
        record("release", t=request.release, request=request.id)
        if reason := refusal(day, world.policy, day.stop_of[request.id]):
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
            _withdraw(world, stop, ())
        elif state.is_too_late_to_cancel(stop):
            world.cancel_too_late(stop)
        elif state.status[stop] is Status.COMMITTED:
            number = state.carrier[stop]
            vehicle = state.vehicles[number]
            if vehicle.activity is not Activity.UNLOADING or vehicle.heading != stop:
                _withdraw_committed(world, drivers, number, stop)
        drivers.wake_idle()


def _withdraw_committed(world: World, drivers: Drivers, number: int, stop: int) -> None:
    day, state, vehicle = world.day, world.state, world.state.vehicles[number]
    owed = owed_by(world, number) if day.has_pairs else ()
    way = [vehicle.sent_to or vehicle.heading, *vehicle.queue, *owed, DEPOT]
    passed = _on_quickest_way(day.view_of(number - 1), way, day.stops_with(stop))
    if passed and passed[-1] in owed:  # only a committed stop can be driven through
        commit_owed(world, drivers, number, owed[: owed.index(passed[-1]) + 1])
    _withdraw(world, stop, passed)
    if owed:  # the vehicle may now wait for the next plan at a worse place
        plan_under_way = state.last_epoch + world.policy.plan_delay(day)
        next_plan = world.policy.next_plan(day, state.last_epoch)
        commit_urgent(world, drivers, number, plan_under_way if state.is_planning else next_plan)
    drivers.call(number)


def _withdraw(world: World, stop: int, passed: tuple[int, ...]) -> None:
    request = world.day.request_at[stop]
    only = {"kind": world.day.stops[passed[0]].kind} if 0 < len(passed) < len(request.stops) else {}
    world.log.record("cancel", request=request.id, drive_through=bool(passed), **only)
    world.notify_dispatcher("disruption")


def _on_quickest_way(view: Instance, way: list[int], stops: Collection[int]) -> tuple[int, ...]:
    """Return the fewest of some stops that must stay, lest later ones be late, as a matrix can."""
    ahead = tuple(stop for stop in way[1:] if stop in stops)
    for staying in ((), *zip(ahead)):
        if _is_no_slower(view, way, set(ahead).difference(staying)):
            return staying
    return ahead


def _is_no_slower(view: Instance, way: list[int], left_out: Collection[int]) -> bool:
    duration = view.legs.duration
    kept = [index for index, stop in enumerate(way) if index == 0 or stop not in left_out]
    return all(
        duration(way[a], way[b])
        <= sum(starmap(duration, pairwise(way[a : b + 1]))) + TIME_TOLERANCE
        for a, b in pairwise(kept)
        if b > a + 1
    )
