"""When vehicles are held and sent home, and what latency and cancellations cost."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agents.simulation import Past
from optim.protocol import Plan
from sim.model.disruptions import Breakdown, Disruptions, RushHour
from sim.model.policy import Policy
from tests.days import chances, day_of, days, on_roads, policies
from tests.running import Hasty, InOrder, lived

EAGER = Policy(commitment="eager", n_ts=10)


class Apart:
    """Gives each request a vehicle of its own."""

    def plan(self, snapshot):
        return Plan([[n] * (n in snapshot.pending) for n in range(1, len(snapshot.vehicles) + 1)])


def leaves_for_home(result):
    return next(row.depart for row in result.schedule if row.request == "depot")


@pytest.mark.parametrize("after_cut_off", ["known_at_start", "refuse"])
def test_a_finished_vehicle_goes_home_at_the_cut_off_and_misses_the_rush(after_cut_off):
    policy = replace(EAGER, t_co=0.55, after_cut_off=after_cut_off)
    rush = Disruptions(rush_hours=(RushHour(0.8, 1, 0.5),))
    result = lived(day_of((10, 0), (10, 0, {"release": 70})), policy, None, rush)
    assert leaves_for_home(result) == pytest.approx(55)
    assert result.summary["overtime"] == 0


@pytest.mark.parametrize(
    ("other", "cancellations", "time"),
    [
        ({}, {}, 80),  # until the other vehicle is committed to it
        ({}, {2: 63}, 63),
        ({"size": 10}, {}, 50),  # no room without a reload
    ],
)
def test_a_vehicle_stays_out_while_it_could_take_a_pending_request(other, cancellations, time):
    day = day_of((5, 0, {"latest": 10}), (5, 1, other))
    result = lived(day, Policy(n_ts=10), Apart(), cancellations=cancellations)
    assert leaves_for_home(result) == time


@pytest.mark.parametrize(("reloads", "time"), [(True, 50), (False, 70)])
def test_a_vehicle_that_cannot_leave_again_waits_while_another_could_break_down(reloads, time):
    day = day_of((5, 0), (6, 0, {"earliest": 70}), reloads=reloads)
    risk = Disruptions(breakdown_share=0.5)
    assert leaves_for_home(lived(day, EAGER, Apart(), risk, breakdowns={})) == time

    class Rescuer(Apart):
        def plan(self, snapshot):
            return InOrder().plan(snapshot) if snapshot.time else super().plan(snapshot)

    broken = lived(day, EAGER, Rescuer(), risk, breakdowns={2: Breakdown(60, math.inf)})
    assert broken.summary["served"] == 2


def test_a_tight_window_does_not_commit_the_stop_after_it():
    """Held at r1, the vehicle is free for r3. On its way to r2, it would not be."""
    day = day_of(
        (2, 0, {"latest": 5}),
        (12, 0, {"earliest": 70, "latest": 80}),
        (3, 0, {"release": 15, "latest": 30}),
        vehicles=1,
    )
    result = lived(day, Policy(n_ts=10))
    assert [(e["request"], e["t"]) for e in result.of("commit")] == [
        ("r1", 0),
        ("r3", 20),
        ("r2", 60),
    ]


def test_an_epoch_with_nothing_pending_takes_no_time():
    result = lived(day_of((5, 0, {"release": 8})), replace(EAGER, latency=2.5))
    assert [event["t"] for event in result.of("epoch", "plan")][:4] == [0, 0, 10, 35]
    assert result.schedule[0].depart == 35


@pytest.mark.parametrize(
    ("latency", "triggers", "latest"), [(3, (), 55), (3, (), 33), (0.9, ("request",), 17)]
)
def test_a_request_lost_to_a_busy_optimizer_is_not_blamed_on_the_fleet(latency, triggers, latest):
    day = day_of((1, 0), (5, 0, {"release": 1, "latest": latest}), vehicles=None)
    result = lived(day, Policy(n_ts=10, latency=latency, replan_on=triggers))
    assert result.summary["rejections"] == {"between_slices": 1}


@pytest.mark.parametrize("cost", [{"earliest": 60}, {"service": 50}, {"size": 8}])
def test_a_cancelled_stop_that_is_driven_through_costs_the_drive_alone(cost):
    late = {"release": 5, "latest": 30, "size": 5}
    day = day_of((0, 0), (0, 0, cost), (0, 0), (0, 0, late), vehicles=1, reloads=False)
    legs = {(0, 1): 12, (1, 2): 1, (2, 3): 1, (3, 0): 1, (3, 4): 1, (4, 0): 1, (0, 4): 1}

    result = lived(on_roads(day, legs, 50), EAGER, Hasty(), cancellations={2: 1})
    assert [event["drive_through"] for event in result.of("cancel")] == [True]
    assert [(e["request"], e["t"]) for e in result.of("unload_end")][-1] == ("r4", 15)


@settings(max_examples=200)
@given(days(), policies, chances, st.sampled_from([0, 1.5]), st.integers(0, 9), st.data())
def test_any_day_taken_up_at_any_time_goes_on_as_it_did(
    day, policy, disruptions, latency, seed, data
):
    policy = replace(policy, latency=latency, replan_on=("disruption",) * (seed % 2))
    events = lived(day, policy, None, disruptions, seed).events
    time = data.draw(st.sampled_from(events))["t"] + data.draw(st.sampled_from([0, 0.01]))
    past = Past([e for e in events[:-1] if e["t"] < time], time, -math.inf)
    assert lived(day, policy, None, disruptions, seed, past).events == events
