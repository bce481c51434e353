"""Four pairs as a log of version 2, and its fork.

Vehicle 3 is sent to wait at the pickup of d, vehicle 1 begins late, and c is not worth a trip.
"""

import json
from pathlib import Path

import pytest

import dvrplab
from tests.running import events_in, without_clock
from tests.sim.formats.samples import written

STORED = Path(__file__).with_name("version_2_relocation")


def test_the_log_gives_its_summary_schedule_story_and_page():
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    replayed = dvrplab.replay(STORED, vehicle=3)
    assert {key: replayed.summary[key] for key in stored} == stored
    assert (stored["distance"], stored["rejections"]) == (12 + 16 + 12, {"not_worth_it": 1})
    replayed.export("schedule.csv")
    assert Path("schedule.csv").read_bytes() == (STORED / "schedule.csv").read_bytes()
    assert replayed.story[0]["text"] == "is sent to wait at the place of the pickup of d"
    assert "41.00" in dvrplab.report(STORED, out="page.html").read_text()


def test_a_fork_takes_up_the_drive_to_the_waiting_place_and_the_late_start():
    forked = dvrplab.fork(STORED, {"optimizer": "tests.running:Greedy"}, at=2)
    assert forked.summary["violations"] == []
    assert {(3, "d", 0, 5, None, None), (1, "a", 37, 40, 40, 41)} <= {
        row[:6] for row in forked.schedule
    }


def test_the_log_of_a_fork_is_set_against_its_parent():
    found = dvrplab.compare(STORED, STORED / "fork.jsonl")
    assert found["metrics"]["distance"] == {"a": 40, "b": 64, "difference": 24}
    assert dvrplab.replay(STORED / "fork.jsonl").summary["violations"] == []


@pytest.mark.parametrize("word", ["relocate", "relocating", "at", "not_worth_it"])
def test_version_1_has_none_of_its_events(word):
    event = next(e for e in events_in(STORED) if word in (e["event"], e.get("reason"), *e))
    event.pop("kind", None)
    lines = (events_in(STORED.with_name("version_1"))[0], event)
    with pytest.raises(dvrplab.InputError, match=f"version 1 has no .*{word}"):
        dvrplab.replay(written("".join(f"{json.dumps(line)}\n" for line in lines), "day.jsonl"))
