"""Commits the deliveries that a vehicle owes, where something has left them no time to wait."""

from agents.driver import Drivers
from agents.world import World
from sim.log.availability import next_free
from sim.model.instance import DEPOT
from sim.model.routes import Route
from sim.model.urgency import urgent


def owed_by(world: World, number: int) -> Route:
    """Return the planned deliveries whose pickups are committed or done, in their order."""
    state = world.state
    route = state.vehicles[number].route
    return tuple([s for s in route if s != DEPOT and world.day.first_stop(s) not in state.pending])


def commit_urgent(world: World, drivers: Drivers, number: int, until: float) -> None:
    """Commit those that cannot wait for a plan that takes effect at `until`, late or not."""
    if owed := owed_by(world, number):
        view = world.day.view_of(number - 1)
        start = next_free(world.state, view, world.state.vehicles[number], world.clock.now)
        commit_owed(world, drivers, number, urgent(view, start, owed, until))


def commit_owed(world: World, drivers: Drivers, number: int, stops: Route) -> None:
    for stop in stops:
        world.log.record("commit", vehicle=number, **world.names[stop], urgent=True)
    if stops:
        drivers.call(number)
