"""Days with real fleets, worked out on paper."""

from dataclasses import replace

import numpy as np
import pytest

from agents.simulation import Past, Simulation
from sim.model.costs import Costs
from sim.model.disruptions import Breakdown
from sim.model.fleet import Break, Depot, VehicleType
from sim.model.instance import simple_day
from sim.model.policy import Policy
from sim.model.request import Order
from sim.model.travel import Travel
from tests.days import day_of
from tests.running import Greedy, lived

AT_ONCE = Policy(t_co=0, n_ts=10, commitment="eager")


def run(day, policy=AT_ONCE, **more):
    result = lived(day, policy, Greedy(), **more)
    assert result.summary["violations"] == []
    return result


def times(result, kind):
    return [(event["vehicle"], event["t"]) for event in result.of(kind)]


def test_nobody_sets_off_before_the_shift():
    result = run(day_of((10, 0)).with_vehicles(shift=(25, 60), speed_factor=2))
    assert result.schedule == [(1, "r1", 25, 30, 30, 30), (1, "depot", 30, 35, 35, 35)]


def test_a_vehicle_that_waits_for_work_is_home_when_its_longest_duration_ends():
    day = day_of((10, 0)).with_vehicles(max_duration=45)
    assert run(day, replace(AT_ONCE, t_co=1)).schedule[-1].arrive == pytest.approx(45, abs=0.02)


def test_a_vehicle_starts_late_to_keep_its_longest_duration():
    result = run(day_of((10, 0, {"earliest": 47})).with_vehicles(max_duration=25))
    assert [(e["t"], e["at"]) for e in result.of("commit")] == [(30, 37)]
    assert result.schedule == [(1, "r1", 37, 47, 47, 47), (1, "depot", 47, 57, 57, 57)]


@pytest.mark.parametrize(
    ("opens", "rest", "start", "home"),
    [
        (0, (15, 23), 10, 33),  # the drive home would end after the break's last start
        (30, (12, 20), 30, 45),  # the wait for the window holds it
        (18, (12, 20), 20, 35),  # it began in that wait, and the service would end too late
    ],
)
def test_a_break_comes_where_it_is_free_or_else_where_it_must(opens, rest, start, home):
    day = day_of((10, 0, {"service": 5, "earliest": opens}))
    result = run(day.with_vehicles(breaks=(Break(8, 12, 20),)))
    assert [(event["start"], event["end"]) for event in result.of("break")] == [rest]
    assert (result.schedule[0].start, result.schedule[1].arrive) == (start, home)


def test_a_cancellation_that_brings_a_break_forward_is_excused():
    """The plan rests at r1 from 30. Without r1, the drive to r2 would end too late for that."""
    day = day_of((10, 0), (25, 0, {"latest": 52}))
    day = day.with_vehicles(shift=(15, 100), breaks=(Break(5, 30, 30),))
    policy = replace(AT_ONCE, n_ts=1)
    assert run(day, policy).summary["late"] == 0
    assert run(day, policy, cancellations={1: 5.0}).summary["lateness_max"] == 35 + 25 - 52


def test_a_further_unit_makes_a_vehicle_reload():
    bulky = {"further_sizes": (2.0,)}
    day = day_of((10, 0, bulky), (11, 0, bulky), vehicles=1, units=("weight", "volume"))
    assert run(day.with_vehicles(further_capacities=(3.0,))).summary["distance"] == 42


def test_an_open_route_ends_at_its_last_stop_and_another_at_its_own_end():
    day = day_of((10, 0), (30, 0, {"size": 11}), reloads=False)
    assert run(day.with_vehicles(returns=False)).summary["distance"] == 10
    assert run(day.with_vehicles(end_place=2)).summary["distance"] == 30


def test_a_stop_may_be_planned_late():
    day = day_of((10, 0, {"latest": 4}))
    assert run(day).summary["served"] == 0
    assert run(replace(day, late_by=6)).summary["lateness_max"] == 6


def test_each_request_goes_to_a_type_that_may_serve_it_at_that_types_prices():
    cold = frozenset({"cold"})
    day = day_of(
        (10, 0),
        (40, 0, {"skills": cold}),
        (1, 0, {"skills": frozenset({"lift"})}),
        (2, 0, {"skills": cold, "depot": "west"}),
        (50, 0, {"skills": cold, "size": 6}),
    )
    own = (("per_vehicle", 30.0), ("per_distance", 2.0), ("per_owned_vehicle", 1.0))
    day = replace(
        day,
        depots=(Depot(0, 0, 100, "west"), Depot(5, 0, 100, "east")),
        vehicle_types=(
            VehicleType(1, 10, name="van"),
            VehicleType(3, 5, name="fridge", depot="east", skills=cold, prices=own),
        ),
        costs=Costs(per_vehicle=7, per_distance=1),
    )
    result = run(day)
    assert times(result, "unload_end") == [(1, 10), (2, 10)]
    reasons = {event["request"]: event["reason"] for event in result.of("reject")}
    assert reasons == {"r3": "no_skill", "r4": "no_skill", "r5": "too_large"}
    assert result.summary["cost"] == (7 + 20) + (30 + 2 * 20) + 3


def at_one_dock():
    """Three vehicles of one order each, whose windows leave no time for a queue."""
    stops = [(x, 0, {"size": 10, "latest": 5 + x}) for x in (10, 11, 12)]
    return day_of(*stops, vehicles=3).with_hours(loading_time=5, docks=1)


def test_vehicles_queue_for_a_dock_and_the_audit_excuses_that():
    result = run(at_one_dock())
    assert times(result, "queue") == [(2, 0), (3, 0)]
    assert times(result, "load_start") == [(1, 0), (2, 5), (3, 10)]
    summary = result.summary
    assert (summary["queueing"], summary["queueing_mean"], summary["lateness_max"]) == (15, 5, 10)
    assert "queueing" not in run(at_one_dock().with_hours(docks=None)).summary


@pytest.mark.parametrize(
    ("cancelled", "starts"), [(1, [(1, 0), (2, 2), (3, 7)]), (2, [(1, 0), (3, 5)])]
)
def test_a_vehicle_whose_trip_is_cancelled_leaves_its_dock_or_the_queue(cancelled, starts):
    draws = {"cancellations": {cancelled: 2.0}}
    result = run(at_one_dock(), **draws)
    assert times(result, "load_start") == starts
    for time in (1, 2, 3, 5, 7):
        past = Past([event for event in result.events if event["t"] < time], time, -np.inf)
        assert run(at_one_dock(), past=past, **draws).events == result.events


def test_a_breakdown_in_the_queue_strikes_at_the_first_stop_in_a_fork_too():
    draws = {"breakdowns": {3: Breakdown(1.0, 4.0)}}
    result = run(at_one_dock(), **draws)
    assert times(result, "breakdown") == [(3, 27)]
    for time in (2, 12, 20):
        past = Past([event for event in result.events if event["t"] < time], time, -np.inf)
        assert run(at_one_dock(), past=past, **draws).events == result.events


def test_the_mean_wait_at_a_dock_is_that_of_queueing_theory():
    """Poisson arrivals at one dock with a fixed loading time are an M/D/1 queue.

    By Pollaczek and Khinchine, its mean wait is the loading time times u / (2 - 2u), where u is the
    share of the time that the dock is busy. Over 4,000 loadings, the error is about 6%.
    """
    count, loading, busy = 4000, 2.0, 0.5
    releases = np.random.default_rng(1).exponential(loading / busy, count).cumsum().tolist()
    orders = [Order(f"r{i}", release=time) for i, time in enumerate(releases)]
    travel = Travel(np.array([(0.0, 0.0), (1.0, 0.0)]))
    day = simple_day("dock", orders, travel, 0, releases[-1] + 100, places=[1] * count)
    simulation = Simulation(day.with_hours(loading_time=loading, docks=1), Policy(t_co=1))
    simulation.play([(stop,) for stop in range(1, count + 1)], 0)
    summary = simulation.ledger.summary()
    assert summary["violations"] == []
    assert summary["queueing_mean"] == pytest.approx(loading * busy / (2 - 2 * busy), rel=0.12)
    wait, total = 0.0, 0.0
    for gap in np.diff(releases):  # Lindley's recursion gives these very arrivals' waits
        total += (wait := max(wait + loading - gap, 0.0))
    assert summary["queueing"] == pytest.approx(total)
