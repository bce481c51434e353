"""The bill: on paper, and against the raw events."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.log.bill import BILL, PARTS
from sim.log.verification import Claim, verify
from sim.model.costs import Costs
from sim.model.disruptions import Breakdown
from sim.model.policy import Policy
from tests.days import chances, day_of, days, policies
from tests.running import Hasty, lived

PRICES = Costs(100, 7, 0.5, 60, 30, 120, 180, 6, 40)
ALL_KNOWN = Policy(t_co=1.0, n_ts=10)


def bill(summary):
    return {name: summary[name] for name in BILL}


def test_a_day_on_paper():
    """Out 10, unload 5, on 20, wait until 50, unload 5, home 30. Two requests are too large."""
    day = day_of(
        (10, 0, {"service": 5, "latest": 10}),
        (30, 0, {"service": 5, "earliest": 50}),
        (1, 1, {"size": 11}),
        (1, 1, {"size": 11, "value": 9}),
        closes=85.0,
        costs=PRICES,
    )
    assert bill(lived(day, ALL_KNOWN, Hasty()).summary) == pytest.approx(
        {
            "cost": 314,
            "cost_vehicles": 100,
            "cost_owned_vehicles": 14,
            "cost_distance": 30,
            "cost_hours": 85,
            "cost_driving": 30,
            "cost_overtime": 0,
            "cost_lateness": 0,
            "cost_waiting": 6,
            "cost_rejections": 49,
            "cost_per_order": 157,
        }
    )


def test_a_stranded_vehicle_is_paid_up_to_its_breakdown():
    """It strikes as the first unloading ends, at 25, and the second request is lost."""
    day = day_of((10, 0, {"latest": 10, "service": 15}), (20, 0), vehicles=1, costs=PRICES)
    found = lived(day, ALL_KNOWN, Hasty(), breakdowns={1: Breakdown(12.0, math.inf)}).summary
    assert (found["cost_hours"], found["cost_driving"], found["cost_distance"]) == (25, 5, 10)
    assert (found["cost_rejections"], found["cost_per_order"]) == (
        40,
        100 + 7 + 25 + 5 + 10 + 1 + 40,
    )


def test_a_day_without_costs_has_no_bill():
    assert not lived(day_of((10, 0))).summary.keys() & {*BILL}


def judged(day, *claims):
    return verify(day, ALL_KNOWN, {"1": [*claims, Claim("depot")]})


def test_a_schedule_is_priced_by_its_own_times_late_or_not():
    day = day_of((10, 0, {"latest": 85}), costs=PRICES)
    found = judged(day, Claim("r1", depart=2, arrive=12, start=95, finish=95))
    assert (found.bill["cost_hours"], found.bill["cost_waiting"]) == (103, 9.5)
    assert (found.bill["cost_lateness"], found.bill["cost_overtime"]) == (30, 10)
    assert len(found.violations) == 2


@pytest.mark.parametrize(("first", "paid"), [(Claim("r1"), 60), (Claim("r1", start=20), 80)])
def test_a_vehicle_without_a_departure_is_not_paid_for_needless_waiting(first, paid):
    day = day_of((10, 0), (30, 0, {"earliest": 60}), costs=Costs(per_hour=60))
    found = judged(day, first, Claim("r2"))
    assert (found.bill["cost"], found.violations) == (paid, [])


def test_a_request_may_be_left_out_only_at_a_price():
    day = day_of((10, 0), (5, 0, {"value": 9}), (6, 0), costs=Costs(per_distance=1))
    unpriced = judged(day, Claim("r1"))
    assert unpriced.bill["cost"] == 29
    assert ["r3" in text and "r2" not in text for text in unpriced.violations] == [True]
    priced = judged(replace(day, costs=Costs(per_distance=1, per_rejection=4)), Claim("r1"))
    assert (priced.bill["cost"], priced.violations) == (33, [])


def from_events(day, events):
    """Add the parts up, event by event, with nothing from the state."""
    costs, orders = day.costs, {order.id: order for order in day.orders}
    first, left, arrived, at, paid_to, released = {}, {}, {}, {}, {}, {}
    distance = driving = late = waiting = lost = 0.0
    for event in events:
        time, vehicle, name = event["t"], event.get("vehicle"), event.get("request")
        match event["event"]:
            case "release":
                released[name] = time
            case "reject":
                lost += orders[name].value or costs.per_rejection
            case "depart":
                first.setdefault(vehicle, time)
                left[vehicle], distance = time, distance + event["distance"]
            case "arrive":
                driving += time - left[vehicle]
                arrived[vehicle], paid_to[vehicle], at[vehicle] = time, time, name
            case "unload_start":
                late += max(time - orders[name].latest, 0)
                waiting += time - released[name]
            case "breakdown" if event["until"] is None and at.get(vehicle, "depot") != "depot":
                paid_to[vehicle], distance = time, distance + event.get("towed", 0)
    return [
        costs.per_vehicle * len(first),
        costs.per_owned_vehicle * (day.vehicle_type.vehicles or 0),
        costs.per_distance * distance,
        costs.per_hour * sum(paid_to[v] - first[v] for v in first) / 60,
        costs.per_driving_hour * driving / 60,
        costs.per_overtime_hour * sum(max(t - day.closes, 0) for t in arrived.values()) / 60,
        costs.per_late_hour * late / 60,
        costs.per_waiting_hour * waiting / 60,
        lost,
    ]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(days(), policies, chances, st.integers(1, 50), st.sampled_from([0, 40, 900]))
def test_the_cost_is_the_sum_of_its_parts_in_the_events(day, policy, chances, seed, rejection):
    orders = [replace(order, value=n % 3 * 333.0) for n, order in enumerate(day.orders)]
    day = replace(day.with_orders(orders), costs=replace(PRICES, per_rejection=rejection))
    run = lived(day, policy, disruptions=chances, seed=seed)
    parts = from_events(day, run.events)
    assert [run.summary[part] for part in PARTS] == pytest.approx(parts, abs=1e-3)
    assert run.summary["cost"] == pytest.approx(sum(parts), abs=1e-3)
    assert run.summary["violations"] == []
