"""Plans and commitments on days with costs."""

import math
from dataclasses import replace
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dvrplab
from agents.simulation import Past, Simulation
from optim.budget import Allowance, Budgeted
from optim.lns.hindsight import best_day
from optim.lns.prices import Prices
from optim.lns.solver import Solver
from optim.protocol import Snapshot, Vehicle
from sim.model.costs import HOUR, Costs
from sim.model.policy import Policy
from tests.days import SHARED, chances, day_of, needs_shared, policies, priced_days
from tests.running import built, lived

both = pytest.mark.parametrize("name", ["lns", "insertion"])
ALL_KNOWN = Policy(t_co=0.0, n_ts=20, t_ac=0.0)
OPEN_ALL_DAY = Policy(t_co=1.0, n_ts=20, t_ac=0.0, after_cut_off="refuse")


def departures(run):
    return [(event["t"], event["request"]) for event in run.of("depart")]


@settings(max_examples=400)
@given(priced_days().filter(lambda day: len(day.requests) > 1), st.sampled_from([0, 60]))
def test_the_search_costs_each_route_as_the_model_does(day, moves):
    now = day.opens + 10
    vehicles = (Vehicle(1, now, 0.0, (), now), Vehicle(0, now, 0.0, (), day.opens))
    # A vehicle with parcels is never free on the road.
    vehicles = vehicles[day.loading == "per_request" :] + (Vehicle(0, now, 0.0),) * 2
    pending = tuple(range(2, len(day.stops)))
    snapshot = Snapshot(now, pending, vehicles, 1, math.inf, 1, day, Policy())
    solver, unit = Solver(snapshot, {}), Prices.of(snapshot).unit
    if moves:
        solver.improve(Allowance(moves))
    search = solver.annealing.search
    for vehicle, tour in zip(solver.annealing.vehicles, search.tours, strict=True):
        route, node = [], tour["head"]
        while (node := search.nodes["next"][node]) != tour["tail"]:
            route.append(int(search.demands["stop"][node]))
        if route:
            service = sum(day.stops[stop].service for stop in route) * day.costs.per_hour / HOUR
            is_free = not (day.costs.per_distance + day.costs.per_hour + day.costs.per_driving_hour)
            tie_break = is_free * unit * snapshot.length(vehicles[vehicle], route)
            expected = snapshot.cost(vehicles[vehicle], route)
            assert tour["cost"] * unit + service - tie_break == pytest.approx(expected, abs=1e-6)


@settings(max_examples=150)
@given(priced_days())
def test_hindsight_runs_up_the_bill_that_it_planned(day):
    simulation = Simulation(day, OPEN_ALL_DAY)
    day = simulation.ledger.day
    routes, _ = best_day(day, OPEN_ALL_DAY, Budgeted(evaluations=200), 1)
    simulation.play(routes, 0)
    summary, fresh = simulation.ledger.summary(), Vehicle(0, day.opens, 0.0)
    snapshot = Snapshot(day.opens, (), (), 1, math.inf, 1, day, OPEN_ALL_DAY)
    planned = sum(snapshot.cost(fresh, route) for route in routes)
    assert summary["violations"] == []
    assert summary["cost"] - summary["cost_rejections"] == pytest.approx(planned, abs=1e-6)


@pytest.mark.parametrize("per_vehicle", [0, 30])
@pytest.mark.parametrize("per_hour", [0, 40])
@pytest.mark.parametrize("per_waiting_hour", [0, 10])
def test_hindsight_finds_the_cheapest_of_all_plans(per_vehicle, per_hour, per_waiting_hour):
    day = day_of(
        (10, 0, {"latest": 30}),
        (12, 3, {"earliest": 90, "service": 5}),
        (-8, 4, {"earliest": 40, "latest": 70}),
        (-40, -30, {"value": 20}),
        (-9, 6, {"service": 8}),
        closes=200.0,
        reloads=False,
        costs=Costs(per_vehicle, 0, 0.4, per_hour, 0, 0, 0, per_waiting_hour, 90),
    )
    fresh, stops = Vehicle(0, 0.0, 0.0), range(1, 6)
    snapshot = Snapshot(0.0, (), (), 1, math.inf, 1, day, ALL_KNOWN)

    def bill(routes):
        left_out = set(stops).difference(*routes)
        return sum(snapshot.cost(fresh, r) for r in routes) + sum(map(snapshot.worth, left_out))

    plans = (
        (order[:first], order[first:last])
        for order, first, last in product(permutations(stops), range(6), range(6))
        if first <= last
    )
    least = min(bill(plan) for plan in plans if all(snapshot.feasible(fresh, r) for r in plan))
    assert bill(best_day(day, ALL_KNOWN, Budgeted(evaluations=3000), 1)[0]) == pytest.approx(least)


@both
@settings(max_examples=150)
@given(priced_days(), policies, chances, st.sampled_from([0, 1.5]), st.integers(1, 9))
def test_a_priced_day_keeps_every_rule_and_can_be_forked(name, day, policy, chance, latency, tenth):
    policy = replace(policy, latency=latency, replan_on=("disruption",))
    run = lived(day, policy, built(name, 100), chance)
    summary = run.summary
    assert summary["violations"] == []
    assert summary["served"] + summary["rejected"] + summary["cancelled"] == summary["requests"]
    time = day.opens + tenth / 10 * day.day_length
    past = Past([event for event in run.events if event["t"] < time], time, -math.inf)
    assert lived(day, policy, built(name, 100), chance, past=past).events == run.events


@both
@pytest.mark.parametrize(("price", "vehicles"), [(0, 2), (5, 1)])
def test_a_vehicles_price_makes_one_reload_in_place_of_two(name, price, vehicles):
    costs = Costs(per_vehicle=price, per_distance=1)
    day = day_of((10, 0, {"size": 8}), (0, 10, {"size": 8}), costs=costs)
    summary = lived(day, ALL_KNOWN, built(name)).summary
    assert (summary["vehicles_used"], summary["cost"]) == (vehicles, 40 + price)


@both
@pytest.mark.parametrize(("price", "served"), [(0, 2), (59, 1), (61, 2)])
def test_a_request_is_served_if_it_is_worth_its_detour_or_has_no_price(name, price, served):
    day = day_of((10, 0), (40, 0), costs=Costs(per_distance=1, per_rejection=price))
    summary = lived(day, ALL_KNOWN, built(name)).summary
    assert summary["served"] == served
    assert summary["rejections"] == ({} if served == 2 else {"not_worth_it": 1})


@both
@pytest.mark.parametrize(("count", "served"), [(2, 0), (4, 4)])
def test_requests_that_do_not_pay_alone_may_pay_for_a_vehicle_together(name, count, served):
    costs = Costs(per_vehicle=80, per_distance=1, per_rejection=30)
    day = day_of(*[(10, 0)] * count, costs=costs)
    assert lived(day, ALL_KNOWN, built(name)).summary["served"] == served


@both
def test_the_first_request_of_many_is_not_rejected_for_a_vehicles_price(name):
    stops = [(1, 0, {"release": time, "latest": time + 8}) for time in range(1, 80, 10)]
    day = day_of(*stops, costs=Costs(per_vehicle=80, per_distance=1, per_rejection=50))
    assert lived(day, OPEN_ALL_DAY, built(name)).summary["rejected"] == 0


@both
@pytest.mark.parametrize(("waiting", "leaves"), [(0, 75), (6, 0)])
def test_a_vehicle_is_held_unless_that_costs_something(name, waiting, leaves):
    day = day_of((11, 0), costs=Costs(per_distance=1, per_waiting_hour=waiting))
    assert departures(lived(day, ALL_KNOWN, built(name)))[0] == (leaves, "r1")


@both
def test_a_vehicle_that_is_paid_by_the_hour_is_not_held_on_the_road(name):
    day = day_of((10, 0, {"latest": 12}), (20, 0), costs=Costs(per_distance=1, per_hour=6))
    run = lived(day, ALL_KNOWN, built(name))
    assert departures(run) == [(0, "r1"), (10, "r2"), (20, "depot")]


@pytest.mark.parametrize(("per_hour", "goes_home"), [(0, 90), (60, 50)])
def test_a_vehicle_goes_home_once_staying_has_cost_as_much_as_coming_again(per_hour, goes_home):
    """Coming again is 20 for the distance and 20 in wages, so it stays from 10 to 50."""
    day = day_of((10, 0, {"latest": 12}), costs=Costs(per_distance=1, per_hour=per_hour))
    assert departures(lived(day, OPEN_ALL_DAY)) == [(0, "r1"), (goes_home, "depot")]


@needs_shared
def test_a_real_day_is_served_by_as_few_vans_as_it_needs():
    [orders] = SHARED.glob("data/*/pickups-shanghai.csv")
    costs = {"per_vehicle": 80, "per_distance": 0.4, "per_rejection": 50}
    summary = dvrplab.run(orders, {"costs": costs, "optimizer.evaluations": 2e4}).summary
    assert (summary["vehicles_used"], summary["rejected"]) == (3, 0)
