"""The search on real fleets, held to the evaluator and to its prices."""

import math
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim.budget import Budgeted
from optim.lns.hindsight import best_day
from optim.lns.prices import Prices
from optim.lns.solver import Solver
from optim.protocol import Snapshot, Vehicle
from sim.model.costs import HOUR
from sim.model.duty import Duty
from sim.model.policy import Policy, in_release_order
from sim.model.rejection import refusal
from tests.fleets import fleet_days
from tests.optim.lns.searches import current_routes, improved, ways

OPEN_ALL_DAY = Policy(t_co=1.0)


def fleet_at_work(day):
    """Of each type, one vehicle on the road and two that are unused."""
    for index, view in enumerate(day.views):
        now, loads = view.starts + 5, (1.0,) * len(day.units[1:])
        duty = Duty(loads, now - 5, now - 2) if view.has_duty_rules else Duty()
        if day.loading == "bulk":
            yield Vehicle(1, now, 1.0, (), day.costs and now, index, duty)
        yield from [Vehicle(0, now, 0.0, type=index)] * 2


@settings(max_examples=600)
@given(fleet_days().filter(lambda day: len(day.requests) > 1), st.sampled_from([0, 80, 200]), ways)
def test_each_tour_keeps_the_rules_and_costs_what_the_model_says(day, moves, way):
    vehicles, pending = tuple(fleet_at_work(day)), tuple(range(2, len(day.stops)))
    snapshot = Snapshot(day.opens, pending, vehicles, 1, math.inf, 1, day, Policy())
    solver, prices = improved(snapshot, moves, way), Prices.of(snapshot)
    assert all(snapshot.feasible(v, r) for v, r in zip(vehicles, solver.routes(), strict=True) if r)
    for index, route, tour, van in current_routes(solver.annealing):
        vehicle = vehicles[index]
        if not route:
            continue
        assert snapshot.feasible(vehicle, route)
        found = tour["cost"]
        if prices:
            costs = snapshot.view(vehicle).costs
            if not (costs.per_distance + costs.per_hour + costs.per_driving_hour):
                found -= van["distance_cost"] * snapshot.length(vehicle, route)
            service = sum(day.stops[stop].service for stop in route)
            found = found * prices.unit + service * day.costs.per_hour / HOUR
        assert found == pytest.approx(snapshot.cost(vehicle, route), abs=1e-5)


@settings(max_examples=300)
@given(fleet_days(most=1).filter(lambda day: day.requests))
def test_a_request_that_some_vehicle_can_serve_is_planned(day):
    vehicles = tuple(Vehicle(0, v.starts, 0.0, type=index) for index, v in enumerate(day.views))
    snapshot = Snapshot(day.opens, (1,), vehicles, 1, math.inf, 1, day, Policy())
    is_servable = any(snapshot.feasible(vehicle, [1]) for vehicle in vehicles)
    assert any(Solver(snapshot, {}).routes()) == is_servable


@settings(max_examples=150)
@given(fleet_days(most=3).filter(lambda day: not day.travel.has_shortcuts))
def test_hindsight_is_as_good_as_any_plan_of_single_trips(day):
    day = in_release_order(day, OPEN_ALL_DAY)
    stops = [s for s in range(1, len(day.stops)) if refusal(day, OPEN_ALL_DAY, s) is None]
    types = map(day.numbering.type_of, range(day.numbering.enough(0, len(stops))))
    vehicles = [Vehicle(0, day.views[t].starts, 0.0, type=t) for t in types]
    snapshot = Snapshot(day.opens, (), (), 1, math.inf, 1, day, OPEN_ALL_DAY)

    def rank(routes):
        lost = [snapshot.worth(stop) for stop in set(stops).difference(*routes)]
        cost = sum(map(snapshot.cost, vehicles, routes)) + sum(filter(math.isfinite, lost))
        return lost.count(math.inf), cost

    plans = {
        tuple(tuple(s for s, o in zip(order, own, strict=True) if o == v) for v in range(count))
        for count in [len(vehicles)]
        for order, own in product(permutations(stops), product(range(count + 1), repeat=len(stops)))
    }
    lost, cost = min(rank(p) for p in plans if all(map(snapshot.feasible, vehicles, p)))
    assert rank(best_day(day, OPEN_ALL_DAY, Budgeted(evaluations=4000), 1)[0]) <= (lost, cost + 0.1)
