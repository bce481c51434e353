"""Six orders at three places, one of them the depot's, as a log and an instance of version 2."""

import json
from pathlib import Path

import pytest

import dvrplab
from tests.running import without_clock
from tests.sim.formats.samples import day_in

STORED = Path(__file__).with_name("version_2_places")


def test_the_log_gives_its_summary_schedule_page_and_fork():
    replayed = dvrplab.replay(STORED)
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    assert {key: replayed.summary[key] for key in stored} == stored
    replayed.export("schedule.csv")
    assert Path("schedule.csv").read_text() == (STORED / "schedule.csv").read_text()
    assert dvrplab.report(STORED, out="page.html").is_file()
    forked = dvrplab.fork(STORED, {"n_ts": 9}, at="09:00").summary
    assert (forked["served"], forked["violations"]) == (6, [])


@pytest.mark.parametrize("name", ["events.jsonl", "instance.json"])
def test_the_day_has_its_places(name):
    day = day_in(None, str(STORED / name))
    assert day.legs.places.tolist() == [0, 1, 2, 1, 0, 2, 1]
    assert day.travel.distances.tolist() == [[0, 6, 4], [5, 0, 3], [4, 3.5, 0]]
