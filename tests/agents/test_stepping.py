"""A day that is stepped by hand."""

import gc
import io
import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agents.planner import Planner
from agents.simulation import Simulation
from optim.insertion import Insertion
from optim.protocol import OptimizerError, Plan
from sim.model.policy import Policy
from tests.days import chances, day_of, days, policies
from tests.running import lived

DAY = day_of((10, 0, {"size": 8, "release": 15}), (0, 10, {"size": 8, "release": 15}))
POLICY = Policy(n_ts=10, latency=0.5)


def started(day=DAY, policy=POLICY, disruptions=None, listeners=()):
    file = io.BytesIO()
    simulation = Simulation(day, policy, disruptions, 1, file, listeners)
    simulation.start()
    return simulation, lambda: [json.loads(line) for line in file.getvalue().splitlines()]


def finish(simulation):
    while (snapshot := simulation.snapshot) is not None:
        assert snapshot.pending
        simulation.step(Insertion().plan(snapshot))


@settings(max_examples=100)
@given(days(), policies, chances, st.sampled_from([0, 1.5]))
def test_stepping_gives_the_log_of_dispatching(day, policy, disruptions, latency):
    policy = replace(policy, latency=latency, replan_on=("disruption",))
    simulation, events = started(day, policy, disruptions)
    finish(simulation)
    assert events() == lived(day, policy, None, disruptions).events


def test_the_first_snapshot_is_the_first_with_a_pending_request():
    simulation, events = started()
    assert (simulation.snapshot.time, simulation.snapshot.pending) == (20, (1, 2))
    assert events()[-1] == {"t": 20, "event": "epoch", "triggers": ["slice"], "pending": 2}


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (Plan([[1, 2]]), r"routes\[0\] is infeasible: its load is 16"),
        (Plan([[1], [1]]), "request 1 twice"),
        (Plan([[3]]), "3, which is not a pending request"),
        ([[1], [2]], "a list, not a Plan"),
    ],
)
def test_a_faulty_plan_is_refused_without_a_trace(plan, fault):
    simulation, events = started()
    snapshot, before = simulation.snapshot, events()
    with pytest.raises(OptimizerError, match=fault):
        simulation.step(plan)
    assert simulation.snapshot is snapshot
    assert events() == before
    finish(simulation)
    assert events() == lived(DAY, POLICY).events


def test_a_failure_is_logged_after_the_latency_and_keeps_its_cause():
    simulation, events = started()
    error = ValueError("no luck")
    with pytest.raises(OptimizerError, match="at time 20: ValueError: no luck") as raised:
        simulation.fail(error)
    assert raised.value.__cause__ is error
    assert [(e["t"], e["event"]) for e in events()[-2:]] == [
        (25, "optimizer_error"),
        (25, "failure"),
    ]
    assert simulation.snapshot is None


def test_a_fault_of_the_day_is_not_blamed_on_the_optimizer():
    seen = []

    def full_disk(event):
        seen.append(event["event"])
        if event["event"] == "depart":
            raise OSError("disk full")

    with pytest.raises(OSError, match="disk full"):
        Simulation(DAY, POLICY, listeners=[full_disk]).dispatch(Planner(Insertion(), Insertion()))
    assert seen[-2:] == ["depart", "failure"]
    assert "optimizer_error" not in seen


def test_an_abandoned_day_ends_its_log_once_and_takes_no_more_plans():
    simulation, events = started()
    before = events()
    simulation.close()
    simulation.close()
    assert events() == [*before, {"t": 20, "event": "failure", "cause": "abandoned"}]
    assert simulation.snapshot is None
    with pytest.raises(RuntimeError, match="the day is over"):
        simulation.step(Plan([]))


def test_closing_a_finished_day_changes_nothing():
    simulation, events = started()
    finish(simulation)
    simulation.close()
    assert events() == lived(DAY, POLICY).events


def test_a_day_starts_once_and_before_its_first_step():
    simulation = Simulation(DAY, POLICY)
    with pytest.raises(RuntimeError, match="has not started"):
        simulation.step(Plan([]))
    simulation.start()
    with pytest.raises(RuntimeError, match="only once"):
        simulation.start()


def test_days_can_be_stepped_side_by_side_and_leave_the_collector_as_it_was():
    usual = gc.get_threshold()
    pair = started(), started()
    while pair[0][0].snapshot is not None:
        for simulation, _ in pair:
            assert gc.get_threshold() == usual
            simulation.step(Insertion().plan(simulation.snapshot))
    assert gc.get_threshold() == usual
    assert pair[0][1]() == pair[1][1]() == lived(DAY, POLICY).events
