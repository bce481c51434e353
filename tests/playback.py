"""Driving routes that are fixed for the whole day."""

from agents.simulation import Simulation
from optim.protocol import Snapshot, Vehicle
from sim.log.schedule import schedule_of
from sim.model.policy import Policy
from sim.model.rejection import refusal
from sim.model.routes import Start, tidy, timetable


def played(day, optimizer, seed=0):
    """Plan the day at once and drive it, which must break no rule.

    Yield each vehicle's view of the day, its route, the rows that it drove, and its timetable.
    """
    policy = Policy(t_co=1)
    simulation = Simulation(day, policy)
    day = simulation.ledger.day
    kinds = map(day.numbering.type_of, range(day.numbering.enough(0, 2)))
    vehicles = tuple(Vehicle(0, day.views[kind].starts, 0.0, type=kind) for kind in kinds)
    pending = tuple(s for s in range(1, len(day.stops)) if not refusal(day, policy, s))
    plan = optimizer.plan(Snapshot(day.opens, pending, vehicles, seed, 0, 0, day, policy))
    routes = [tidy(0, route) for route in plan.routes]
    simulation.play(routes, 0)
    assert simulation.ledger.summary()["violations"] == []
    schedule = schedule_of(simulation.ledger.state)
    for index, route in enumerate(routes):
        view, rows = day.view_of(index), [row for row in schedule if row.vehicle == index + 1]
        began = rows[0].depart - view.depot.loading_time if rows else 0.0
        yield view, route, rows, list(timetable(view, Start(0, began, 0.0), route))
