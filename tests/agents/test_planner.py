import sys

import pytest

import dvrplab
from dvrplab import OptimizerError, Plan
from tests.running import SMALL, events_in

FAULTS = {
    "infeasible: its load is": lambda s: Plan([s.pending]),
    "999, which is not a pending request": lambda s: Plan([[999]]),
    "request 1 twice": lambda s: Plan([[1], [1]]),
    "ZeroDivisionError": lambda s: 1 / 0,
    "returned a str, not a Plan": lambda s: "garbage",
    "not made of whole numbers": lambda s: Plan([["one"]]),
    "routes for": lambda s: Plan([[]] * 500),
    "has no route": lambda s: Plan([], commit={3: 1}),
    "SystemExit": lambda s: sys.exit(3),
}


def settings_with(fault, **more):
    faulty = type("Faulty", (), {"plan": staticmethod(FAULTS[fault])})
    return SMALL | {"optimizer": faulty, "fleet.capacity": 40, **more}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_optimizer_stops_the_run_and_the_log_says_why(fault):
    with pytest.raises(OptimizerError, match=fault):
        dvrplab.run(settings_with(fault), out="day")
    error, failure = events_in("day")[-2:]
    assert (error["event"], failure["event"]) == ("optimizer_error", "failure")
    summary = dvrplab.replay("day").summary
    assert fault in summary["failure"]
    assert not summary["complete"]


@pytest.mark.parametrize("fault", ["ZeroDivisionError", "request 1 twice"])
def test_a_scenario_can_fall_back_to_insertion(fault):
    run = dvrplab.run(settings_with(fault, on_optimizer_error="insertion"), out="day")
    errors = [event for event in events_in("day") if event["event"] == "optimizer_error"]
    assert run.summary["fallbacks"] == len(errors) > 0
    assert run.schedule == dvrplab.run(SMALL | {"fleet.capacity": 40}).schedule
