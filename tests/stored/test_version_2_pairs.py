"""Five pairs, a collection and a delivery on a bad day, as a log, a schedule and an instance."""

import json
from pathlib import Path

import pytest

import dvrplab
from sim.model.request import Stop
from tests.running import events_in, without_clock
from tests.sim.formats.samples import day_in, written

STORED = Path(__file__).with_name("version_2_pairs")


def test_the_log_gives_its_summary_schedule_and_fork():
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    replayed = dvrplab.replay(STORED)
    assert {key: replayed.summary[key] for key in stored} == stored
    replayed.export("schedule.csv")
    assert Path("schedule.csv").read_bytes() == (STORED / "schedule.csv").read_bytes()
    mended = {"optimizer": "tests.running:Greedy", "disruptions.breakdown_share": 0}
    forked = dvrplab.fork(STORED, mended, at=110)
    assert forked.summary["violations"] == []
    assert forked.comparison["metrics"]["pairs_served"] == {"a": 3, "b": 4, "difference": 1}


@pytest.mark.parametrize("name", ["events.jsonl", "instance.json"])
def test_the_day_has_its_pairs(name):
    day = day_in(None, str(STORED / name), t_co=1)
    assert day.requests[0].stops == (Stop("pickup", 1, 3), Stop("delivery", 2, 3, latest=70))
    assert [request.stops for request in day.requests[2:4]] == [
        (Stop("pickup", 5, 3),),
        (Stop("delivery", 6, 3),),
    ]
    assert day.vehicle_type.setup_time == 1


@pytest.mark.parametrize("word", ["kind", "urgent", "cancel_too_late"])
def test_version_1_has_none_of_its_events(word):
    event = next(e for e in events_in(STORED) if word in (e["event"], *e))
    lines = (events_in(STORED.with_name("version_1"))[0], event)
    with pytest.raises(dvrplab.InputError, match=f"version 1 has no .*{word}"):
        dvrplab.replay(written("".join(f"{json.dumps(line)}\n" for line in lines), "day.jsonl"))


@pytest.mark.parametrize(
    ("column", "first", "message"),
    [
        ("kind", ["delivery"], "a `delivery` for a request whose `kind` is not pickup"),
        ("delivery", [], "lists differ in length"),
        ("delivery", [{"place": 99, "service": 0, "earliest": 0, "latest": 1}], "not a row"),
        ("delivery", [{"place": 2, "service": 0, "earliest": 2, "latest": 1}], "ends before it"),
        ("delivery", [{"service": 0, "earliest": 0, "latest": 1}], r"delivery\.0\.place"),
    ],
)
def test_a_damaged_pair_is_refused(column, first, message):
    data = json.loads((STORED / "instance.json").read_text())
    data["requests"][column][:1] = first
    with pytest.raises(dvrplab.InputError, match=message):
        dvrplab.inspect(written(json.dumps(data), "day.json"))
