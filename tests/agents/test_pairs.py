"""Days with pairs, worked out on paper. Vehicles drive along a line, one unit in a unit of time."""

import math
from dataclasses import replace

import pytest

from agents.simulation import Simulation
from optim.protocol import OptimizerError, Plan
from sim.model.costs import Costs
from sim.model.disruptions import Breakdown, DisruptionDraws, Disruptions, RushHour
from sim.model.fleet import Break
from sim.model.policy import Policy, in_release_order
from sim.model.rejection import lost_among
from sim.model.routes import Start, after, is_feasible
from sim.model.urgency import can_wait
from tests.days import day_of, on_roads
from tests.pairs import line_day
from tests.running import Greedy, InOrder, lived

LATEST = Policy(t_co=1, n_ts=10, t_ac=0)
EAGER = replace(LATEST, commitment="eager")


class Opening(Greedy):
    """Begins with a given route for the first vehicle, of which so many stops are committed."""

    def __init__(self, *route, commit=0):
        self._first = Plan([route], commit={0: commit})

    def plan(self, snapshot):
        return self._first if snapshot.time == 0 else super().plan(snapshot)


def starts(result):
    assert result.summary["violations"] == []
    return [(r.vehicle, r.request, r.kind, r.start) for r in result.schedule if r.kind != "depot"]


def urgent(result):
    return [(event["t"], event["request"]) for event in result.of("commit") if "urgent" in event]


def test_the_figures_of_two_nested_pairs_and_a_collection():
    slow = {"service": 2}
    day = line_day(
        (10, 40, slow | {"pickup_latest": 7, "latest": 45}), (20, 30, slow), (5, None), late_by=5
    )
    day = replace(day, costs=Costs(per_waiting_hour=60, per_late_hour=60))
    result = lived(day, EAGER, Opening(1, 3, 4, 2, 5))
    assert [start for *_, start in starts(result)] == [10, 22, 34, 46, 83]
    assert result.of("plan")[0]["routes"] == {"1": ["r1", "r2", "r2", "r1", "r3"]}
    expected = {
        "requests": 3,
        "served": 3,
        "pairs_served": 2,
        "distance": 80,
        "delivery_time_mean": 40,
        "delivery_time_p95": 45.4,
        "delivery_time_max": 46,
        "time_aboard_mean": 22,
        "time_aboard_max": 34,
        "waiting_mean": (46 + 34 + 83) / 3,
        "late": 1,
        "share_on_time": 2 / 3,
        "lateness_max": 3,
        "cost_lateness": 3 + 1,
        "cost_waiting": 46 + 34 + 83,
        "cost_per_order": 167 / 3,
        "em_dod": 0,
    }
    assert {key: result.summary[key] for key in expected} == pytest.approx(expected)


def test_a_day_without_pairs_has_none_of_their_figures():
    assert "pairs_served" not in lived(line_day((5, None)), EAGER, Greedy()).summary


@pytest.fixture
def loaded():
    """At 10, vehicle 1 has r1 and r2 aboard, and r3 has stops 5 and 6."""
    simulation = Simulation(line_day((4, 20), (6, 30), (8, 9, {"release": 5})), LATEST)
    simulation.start()
    simulation.step(Plan([(1, 3, 2, 4)], commit={0: 2}))
    return simulation


def test_deliveries_that_are_aboard_may_change_their_order(loaded):
    assert (loaded.snapshot.pending, loaded.snapshot.vehicles[0].aboard) == ((2, 4, 5, 6), (2, 4))
    loaded.step(Plan([(5, 4, 6, 2)], commit={0: 4}))
    [vehicle] = loaded.ledger.state.vehicles.values()
    assert [(visit.stop, visit.arrive) for visit in vehicle.visits] == [
        (1, 4),
        (3, 6),
        (5, 12),
        (4, 34),
        (6, 55),
        (2, 66),
        (0, 100),
    ]
    assert loaded.ledger.summary()["violations"] == []


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([(2, 4, 5)], r"routes\[0\] has the pickup 5 without its delivery 6"),
        ([(2, 4, 6), (5,)], r"routes\[0\] has the delivery 6 without its pickup 5"),
        ([(2, 4), (6, 5)], r"routes\[1\] has the delivery 6 before its pickup 5"),
        ([(2,), (4,)], r"routes\[1\] has the delivery 4, which is aboard vehicles\[0\]"),
        ([(2,)], r"leaves out the delivery 4, which is aboard vehicles\[0\]"),
        ([(), (5, 6)], "leaves out the delivery 2"),
        ([], "leaves out the delivery 2"),
        ([(2, 0, 4)], "does not deliver 3 on the trip that has it"),
        ([(1, 2, 4)], "has 1, which is not a pending"),
    ],
)
def test_a_plan_that_parts_a_pair_is_refused(loaded, routes, message):
    with pytest.raises(OptimizerError, match=message):
        loaded.step(Plan(routes))


def test_a_vehicle_waits_with_its_cargo_where_wages_would_send_it_home():
    simulation = Simulation(replace(line_day((5, 6)), costs=Costs(per_hour=60)), Policy(n_ts=2))
    simulation.start()
    simulation.step(Plan([(1, 2)], commit={0: 1}))
    [vehicle] = simulation.snapshot.vehicles[:1]
    assert (vehicle.place, vehicle.time, vehicle.aboard) == (1, 50, (2,))


@pytest.mark.parametrize("time", [5, 10])
def test_a_cancellation_before_the_pickup_drops_both_stops(time):
    result = lived(line_day((10, 30)), EAGER, Opening(1, 2, commit=2), cancellations={1: time})
    assert starts(result) == [(1, "r1", "pickup", None)]
    summary = result.summary
    assert (summary["cancelled"], summary["cancelled_too_late"], summary["distance"]) == (1, 0, 20)


@pytest.mark.parametrize(("time", "said"), [(11, 11), (20, 20), (33, 32), (90, 32)])
def test_a_cancellation_with_the_cargo_aboard_comes_too_late(time, said):
    result = lived(line_day((10, 30, {"service": 2})), EAGER, Greedy(), cancellations={1: time})
    assert starts(result) == [(1, "r1", "pickup", 10), (1, "r1", "delivery", 32)]
    assert [event["t"] for event in result.of("cancel", "cancel_too_late")] == [said]
    assert [result.summary[key] for key in ("served", "cancelled", "cancelled_too_late")] == [
        1,
        0,
        1,
    ]


def test_a_pair_is_cancelled_before_it_is_due_and_each_stop_has_its_own_delays():
    day = line_day(*[(1, 2, {"release": 50 - n, "latest": 60}) for n in range(20)])
    lived_day = in_release_order(day, LATEST)
    chances = Disruptions(service_cv=0.5, cancel_share=1)
    draws = DisruptionDraws(day, lived_day, chances, 1)
    assert sorted(draws.cancellations) == list(range(1, 41, 2))
    assert all(30 < time < 60 for time in draws.cancellations.values())
    assert len(set(draws.service_factor)) == 41
    assert draws.service_factor[1:3] == DisruptionDraws(day, day, chances, 1).service_factor[-2:]


def test_a_delivery_is_committed_at_once_if_a_cancellation_leaves_it_too_far_to_wait():
    day = line_day((10, 50, {"latest": 52}), (45, 46), closes=200)
    policy = replace(LATEST, n_ts=8)
    result = lived(day, policy, Opening(1, 3, 4, 2, commit=3), cancellations={3: 5})
    assert urgent(result) == [(5, "r1")]
    assert starts(result) == [(1, "r1", "pickup", 10), (1, "r1", "delivery", 50)]


def test_a_cancelled_delivery_is_driven_through_where_it_is_the_only_way():
    roads = {(0, 1): 5, (1, 3): 5, (3, 4): 5, (1, 4): 5, (4, 2): 5, (2, 0): 5}
    day = on_roads(line_day((1, 2), (3, 4)), roads)
    result = lived(day, LATEST, Opening(1, 3, 4, 2, commit=2), cancellations={3: 2})
    [cancel] = result.of("cancel")
    assert (cancel["drive_through"], cancel["kind"]) == (True, "delivery")
    assert starts(result) == [
        (1, "r1", "pickup", 5),
        (1, "r2", "delivery", None),
        (1, "r1", "delivery", 95),
    ]


def test_a_delivery_that_delays_have_made_too_late_is_still_made():
    day = line_day((10, 20, {"service": 20, "latest": 45}))
    result = lived(day, EAGER, Greedy(), Disruptions(rush_hours=(RushHour(0, 0.2, 0.5),)))
    assert urgent(result) == [(20, "r1")]
    assert starts(result) == [(1, "r1", "pickup", 20), (1, "r1", "delivery", 50)]
    assert (result.summary["late"], result.summary["lateness_max"]) == (1, 5)


def test_another_order_of_the_deliveries_makes_up_for_a_delay():
    day = line_day((10, 30), (10, 20, {"latest": 65}), closes=200)
    day = day.with_orders(replace(o, service=20 * (n == 2)) for n, o in enumerate(day.orders))
    rush = Disruptions(rush_hours=(RushHour(0, 0.1, 0.5),))
    result = lived(day, EAGER, Opening(1, 3, 2, 4, commit=2), rush)
    assert urgent(result) == [(20, "r2"), (20, "r1")]
    assert [start for *_, start in starts(result)] == [20, 20, 50, 60]


@pytest.mark.parametrize(
    ("repair_time", "delivered", "rejections"),
    [(30, [(1, "r1", "delivery", 50)], {}), (math.inf, [], {"stranded": 1})],
)
def test_in_a_breakdown_only_what_is_aboard_stays(repair_time, delivered, rejections):
    day = line_day((10, 20, {"latest": 30}), (12, 14), (2, None))
    result = lived(
        day, EAGER, Opening(5, 1, 3, 4, 2, commit=3), breakdowns={1: Breakdown(11, repair_time)}
    )
    [breakdown] = result.of("breakdown")
    assert (breakdown["t"], breakdown["aboard"], breakdown["requests"]) == (12, ["r1"], ["r2"])
    made = [row for row in starts(result) if row[3] is not None]
    assert made[:2] == [(1, "r3", "pickup", 2), (1, "r1", "pickup", 10)]
    assert [row for row in made[2:] if row[1] == "r1"] == delivered
    assert (result.summary["rejections"], result.summary["served"]) == (
        rejections,
        2 + len(delivered),
    )


def test_a_pair_is_rejected_once_and_as_soon_as_its_delivery_is_out_of_reach():
    day = line_day((10, 40, {"latest": 39}), (10, 40, {"release": 1, "latest": 45}))
    result = lived(day, LATEST, Greedy())
    assert [(e["t"], e["request"], e["reason"]) for e in result.of("reject")] == [
        (0, "r1", "too_late"),
        (10, "r2", "between_slices"),
    ]


def test_a_pair_is_not_lost_while_a_full_vehicle_could_make_room_for_it():
    day = line_day((2, 30, {"size": 10}), (31, 32, {"size": 10}), (31, 32, {"latest": 31}))
    assert lost_among(day, [3, 5], [after(day, Start(0, 0.0, 0.0), (1,))], ()) == [5]


def test_a_delivery_cannot_wait_if_a_sooner_start_would_move_a_break_into_its_way():
    day = line_day((0, 4, {"service": 10, "latest": 34.5})).with_vehicles(
        breaks=(Break(10, 20, 25),)
    )
    start = after(day, Start(0, 0.0, 0.0), (1,))
    times = [time for time in (10, 21, 30) if is_feasible(day, start._replace(time=time), (2,))]
    assert times == [10, 30]
    assert not can_wait(day, start, (2,), until=30)
    assert can_wait(day, start, (2,), until=10)


def test_parcels_are_committed_as_their_trip_leaves_and_a_later_pair_joins_it():
    day = line_day((15, None), (None, 30), (25, 10, {"release": 5}), loading="per_request")
    result = lived(day, EAGER, Greedy())
    assert [(e["t"], e["request"]) for e in result.of("commit")][:2] == [(0, "r1"), (0, "r2")]
    assert [start for *_, start in starts(result)] == [15, 30, 35, 50]
    assert (result.summary["distance"], result.summary["reloads"]) == (60, 0)


def test_a_breakdown_in_a_break_is_no_chance_to_make_up_for_a_delay():
    day = line_day((10, 20, {"latest": 20})).with_vehicles(breaks=(Break(10, 20, 25),))
    rush = Disruptions(rush_hours=(RushHour(0, 0.2, 0.5),))
    result = lived(day, EAGER, Opening(1, 2, commit=2), rush, breakdowns={1: Breakdown(29, 5)})
    assert starts(result) == [(1, "r1", "pickup", 20), (1, "r1", "delivery", 44)]


def test_orders_in_a_row_at_one_address_pay_the_setup_time_once():
    day = day_of((10, 0, {"service": 1}), (20, 0, {"service": 1}), (20, 0, {"service": 1}))
    result = lived(day.with_vehicles(setup_time=3), EAGER, InOrder())
    times = [(row.depart, row.arrive) for row in result.schedule]
    assert times == [(0, 13), (14, 27), (28, 28), (80, 100)]
    assert (result.summary["distance"], result.summary["violations"]) == (40, [])
