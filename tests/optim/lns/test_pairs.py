"""The search on days with pairs and collections, held to the evaluator and to its prices."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim.lns.prices import Prices
from optim.lns.solver import Solver
from optim.protocol import Snapshot, Vehicle
from sim.model.costs import HOUR
from sim.model.policy import Policy
from sim.model.routes import Start, after, is_feasible
from tests.optim.lns.searches import current_routes, improved, ways
from tests.pairs import pair_days

days_with_pickups = pair_days().filter(lambda day: day.has_pickups)


def snapshot_of(day, vehicles, pending):
    return Snapshot(day.opens, tuple(pending), tuple(vehicles), 1, math.inf, 1, day, Policy())


def under_way(day):
    """The first vehicle has made the day's first stop, if it can. Each type has two unused."""
    view, first = day.views[0], tuple(day.stops_with(1))
    idle = [Vehicle(0, v.starts, 0.0, type=t) for t, v in enumerate(day.views) for _ in range(2)]
    start = after(view, Start(0, max(view.starts, day.request_at[1].release), 0.0), [1])
    if not (is_feasible(view, idle[0].start, first) and is_feasible(view, start, first[1:])):
        return snapshot_of(day, idle, range(1, len(day.stops)))
    out = Vehicle(1, start.time, start.load, first[1:], day.costs and start.time, 0, start.duty)
    return snapshot_of(day, [out, *idle], range(2, len(day.stops)))


@settings(max_examples=500)
@given(
    days_with_pickups.filter(lambda day: len(day.requests) > 1),
    st.sampled_from([0, 80, 1500]),
    ways,
)
def test_each_tour_keeps_the_rules_and_costs_what_the_model_says(day, moves, way):
    snapshot = under_way(day)
    solver, prices = improved(snapshot, moves, way), Prices.of(snapshot)
    assert all(map(snapshot.feasible, snapshot.vehicles, solver.routes()))
    for index, route, tour, van in current_routes(solver.annealing):
        vehicle = snapshot.vehicles[index]
        assert snapshot.feasible(vehicle, route)
        found = tour["cost"]
        if prices and route:
            costs = snapshot.view(vehicle).costs
            if not (costs.per_distance + costs.per_hour + costs.per_driving_hour):
                found -= van["distance_cost"] * snapshot.length(vehicle, route)
            service = sum(day.stops[stop].service for stop in route)
            found = found * prices.unit + service * day.costs.per_hour / HOUR
        assert not route or found == pytest.approx(snapshot.cost(vehicle, route), abs=1e-5)


@settings(max_examples=400)
@given(days_with_pickups.filter(lambda day: not day.travel.has_shortcuts))
def test_a_request_gets_the_best_of_all_gaps(day):
    day = replace(day, costs=None, vehicle_types=(replace(day.vehicle_types[0], reloads=False),))
    idle, route = Vehicle(0, day.views[0].starts, 0.0), ()
    for first in [stop for stop in day.stop_of.values() if stop]:
        own = day.stops_with(first)
        snapshot = snapshot_of(day, [replace(idle, route=route)], [*route, *own])
        ways = []
        for gaps in combinations_with_replacement(range(len(route) + 1), len(own)):
            way = list(route)
            for gap, stop in reversed(list(zip(gaps, own, strict=True))):
                way.insert(gap, stop)
            ways += [snapshot.length(idle, way)] if snapshot.feasible(idle, way) else []
        route = tuple(Solver(snapshot, {}).routes()[0])
        assert (first in route) == bool(ways)
        assert not ways or snapshot.length(idle, route) == pytest.approx(min(ways))
