"""Questioning, forking and stepping through the stored day with pairs."""

from pathlib import Path

import pytest

import dvrplab
from tests.running import PROJECT, Greedy, command, events_in

STORED = PROJECT / "tests/stored/version_2_pairs"
PLUG_IN = {"optimizer": "tests.pairs:Restless"}


def told(**whom):
    return [line["text"] for line in dvrplab.replay(STORED, **whom).story]


def test_a_pair_is_followed_through_both_stops():
    assert told(request="r5") == [
        "is released",
        "is planned for vehicle 1",
        "its pickup is committed to vehicle 1",
        "vehicle 1 sets off for its pickup",
        "vehicle 1 arrives at its pickup",
        "the pickup starts",
        "is picked up",
        "its delivery is committed to vehicle 1, since it cannot wait for a plan",
        "vehicle 1 sets off for its delivery",
        "vehicle 1 arrives at its delivery",
        "the delivery starts, 5.57 late: since it was last planned, "
        "the vehicle lost 10.68 to slow drives",
        "is delivered",
    ]
    assert "is cancelled too late, since it is aboard" in told(request="r1")
    assert told(request="r7")[-2:] == [
        "stays aboard vehicle 1, which breaks down",
        "is rejected: aboard a vehicle that broke down for the day",
    ]


def test_a_vehicle_tells_its_pickups_from_its_deliveries():
    story = told(vehicle=1)
    assert "gets the plan r5 (pickup), r1 (delivery), r4, r5 (delivery)" in story
    assert {"starts the pickup of r5", "has made the delivery of r5", "has served r4"} < {*story}
    assert story[-1] == "breaks down for the day, with r7 aboard"


def test_the_state_says_what_is_aboard():
    state = dvrplab.replay(STORED, at=41).state
    assert {status: ids for status, ids in state["requests"].items() if ids} == {
        "unknown": ["r7"],
        "committed": ["r4", "r6"],
        "aboard": ["r1", "r5"],
        "cancelled": ["r2", "r3"],
    }
    assert [(v["load"], v["aboard"]) for v in state["vehicles"]] == [(2, ["r1", "r5"]), (0, [])]
    text = command("replay", STORED, "--at", 50).stdout
    assert "1 (r5)" in text
    assert "42.9 after release on average" in text
    assert "1, with the cargo already aboard" in text


@pytest.mark.parametrize("at", [14, 33, 50, 100])
def test_a_fork_that_changes_nothing_has_its_parents_bytes(at):
    dvrplab.run(STORED / "events.jsonl", PLUG_IN | {"latency": 0.5}, out="day")
    dvrplab.fork("day", PLUG_IN, at=at, out="fork")
    day, fork = (Path(name, "events.jsonl").read_bytes() for name in ("day", "fork"))
    assert fork.splitlines()[1:] == day.splitlines()[1:]


def test_a_day_is_stepped_through_as_it_is_run():
    with dvrplab.start(STORED / "events.jsonl", out="stepped") as day:
        while day.snapshot is not None:
            day.step(Greedy().plan(day.snapshot))
    dvrplab.run(STORED / "events.jsonl", {"optimizer": "tests.running:Greedy"}, out="run")
    assert day.result().summary["pairs_served"] > 0
    assert events_in("stepped")[1:] == events_in("run")[1:]
