"""PyVRP on days with costs, worked out on paper."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim.external.pyvrp_peer.repair import serving_most
from optim.external.pyvrp_peer.translation import Translation
from optim.protocol import Snapshot, Vehicle
from sim.model.costs import Costs
from sim.model.policy import Policy
from tests.days import day_of, days, on_roads, policies
from tests.running import built, lived

UNUSED = Vehicle(0, 0.0, 0.0)
prices = st.builds(
    Costs,
    per_vehicle=st.sampled_from([0, 80, 1e6]),
    per_distance=st.sampled_from([0, 0.4]),
    per_hour=st.sampled_from([0, 1e-6, 22]),
    per_driving_hour=st.sampled_from([0, 9]),
    per_rejection=st.sampled_from([0, 1e-9, 5, 50, 1e12]),
)


def outcome(day, evaluations=400, **costs):
    """Return the distance, the vehicles used and the requests served."""
    run = lived(replace(day, costs=Costs(**costs)), Policy(n_ts=4), built("pyvrp", evaluations))
    done = run.of("unload_end")
    vehicles = {event["vehicle"] for event in done}
    return round(run.summary["distance"], 6), len(vehicles), {event["request"] for event in done}


def snapshot_of(day, pending, *vehicles, **costs):
    priced = replace(day, costs=Costs(**costs))
    return Snapshot(0.0, pending, vehicles, 1, 25.0, 1.0, priced, Policy())


def planned(snapshot):
    return [list(route) for route in built("pyvrp", 100).plan(snapshot).routes]


def test_the_price_of_a_vehicle_makes_one_longer_route_beat_two():
    legs = {(0, 1): 10, (1, 0): 10, (0, 2): 10, (2, 0): 10, (1, 2): 30, (2, 1): 30}
    day = on_roads(day_of((0, 0), (0, 0), reloads=False), legs)
    assert outcome(day, per_distance=1, per_vehicle=9) == (40, 2, {"r1", "r2"})
    assert outcome(day, per_distance=1, per_vehicle=11) == (50, 1, {"r1", "r2"})


@pytest.mark.parametrize("evaluations", [1, 400])
@pytest.mark.parametrize(
    "price", [{"per_distance": 1}, {"per_driving_hour": 60}, {"per_hour": 60}], ids=str
)
def test_a_far_request_is_dropped_at_a_low_price_and_served_at_a_high_one(price, evaluations):
    day = day_of((5, 0), (-20, 0))
    assert outcome(day, evaluations, per_rejection=39, **price)[::2] == (10, {"r1"})
    assert outcome(day, evaluations, per_rejection=41, **price)[::2] == (50, {"r1", "r2"})


def test_a_request_without_a_price_is_served_beside_one_whose_value_is_too_low():
    day = day_of((20, 0), (-10, 0, {"value": 19}), (0, 0, {"value": 1}))
    assert outcome(day, per_distance=1, per_vehicle=500) == (40, 1, {"r1", "r3"})


def test_requests_pay_together_for_a_vehicle_that_none_is_worth_alone():
    day = day_of(*[(10, 0)] * 3)
    assert outcome(day, per_vehicle=80, per_distance=1, per_rejection=34)[:2] == (20, 1)
    assert outcome(day, per_vehicle=80, per_distance=1, per_rejection=33)[:2] == (0, 0)


@pytest.mark.parametrize("per_distance", [0, 0.01])
def test_routes_are_short_even_where_a_vehicle_is_nearly_all_that_costs(per_distance):
    day = day_of((10, 10), (0, 10), (10, 0), (5, 10), (10, 5), (0, 5), (5, 0))
    zigzag = Vehicle(0, 0.0, 0.0, (1, 6, 5, 2, 3, 4, 7))
    snapshot = snapshot_of(day, zigzag.route, zigzag, per_vehicle=1e6, per_distance=per_distance)
    [route] = planned(snapshot)
    assert (len(route), snapshot.length(zigzag, route)) == (7, 40)


def test_a_reload_saves_a_vehicle():
    day = day_of((5, 0, {"size": 10}), (-5, 0, {"size": 10}))
    assert outcome(day, per_distance=1, per_vehicle=1) == (20, 1, {"r1", "r2"})


def test_a_second_vehicle_saves_the_wages_of_waiting_for_a_window():
    day = day_of((5, 0, {"latest": 5}), (5, 0, {"earliest": 65}))
    # One vehicle is out for 70, and two for 10 each.
    for per_vehicle, routes in {49: [[1], [2]], 51: [[], [1, 2]]}.items():
        snapshot = snapshot_of(day, (1, 2), UNUSED, UNUSED, per_hour=60, per_vehicle=per_vehicle)
        assert sorted(planned(snapshot)) == routes


@pytest.mark.parametrize(("value", "route"), [(3, []), (5, [2])])
def test_a_vehicle_on_the_road_pays_only_for_what_it_adds_to_the_drive_home(value, route):
    day = day_of((20, 0), (21, 0, {"value": value}))
    away = Vehicle(1, 20.0, 1.0, paid_until=20.0)
    snapshot = snapshot_of(day, (2,), away, per_vehicle=80, per_distance=1, per_hour=60)
    assert planned(snapshot) == [route]


@pytest.mark.parametrize(("value", "route"), [(39, []), (41, [1])])
def test_a_vehicle_that_came_home_is_paid_for_the_time_since(value, route):
    home = Vehicle(0, 50.0, 0.0, paid_until=20.0)
    day = day_of((5, 0, {"value": value}))
    assert planned(snapshot_of(day, (1,), home, per_vehicle=80, per_hour=60)) == [route]


def test_pyvrp_ranks_plans_by_their_share_of_the_bill():
    day = day_of((20, 0), (25, 5, {"earliest": 60}), (-8, 3, {"service": 4}), closes=200)
    vehicles = Vehicle(1, 30.0, 1.0, (), 30.0), Vehicle(0, 30.0, 0.0, (), 12.0), Vehicle(0, 30, 0)
    costs = {"per_vehicle": 80, "per_distance": 0.4, "per_hour": 22, "per_driving_hour": 9}
    snapshot = snapshot_of(day, (2, 3), *vehicles, per_rejection=50, **costs)
    ours, theirs = [], []
    assert sum(map(len, serving_most(snapshot))) == 2
    for routes in (
        [[], [], []],
        [[2, 3], [], []],
        [[0, 3], [], [2]],
        [[3, 0, 2], [], []],
        [[], [2], [3]],
        [[], [], [2, 0, 3]],
    ):
        lost = {2, 3}.difference(*routes)
        ours.append(sum(map(snapshot.cost, vehicles, routes)) + 50 * len(lost))
        plan = Translation(snapshot, routes).start
        paid = plan.fixed_vehicle_cost() + plan.distance_cost() + plan.duration_cost()
        theirs.append(paid + plan.uncollected_prizes())
    rates = [(b - theirs[0]) / (a - ours[0]) for a, b in zip(ours[1:], theirs[1:], strict=True)]
    assert rates == pytest.approx([rates[0]] * 5, rel=1e-3)
    assert 0 < rates[0] < math.inf


@settings(max_examples=60)
@given(day=days(), policy=policies, costs=prices)
def test_no_rule_is_broken_and_no_request_lost_at_any_price(day, policy, costs):
    summary = lived(replace(day, costs=costs), policy, built("pyvrp", 200)).summary
    assert summary["violations"] == []
    assert summary["served"] + summary["rejected"] == len(day.requests)
    assert summary["late"] == summary["overtime"] == 0
