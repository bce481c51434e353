"""The third date of a log on a matrix, with the two before it. Neither file is there."""

import json
from pathlib import Path

import pytest

import dvrplab
from sim.log.reader import LogReader
from tests.forecasts import minutes_between, rows
from tests.running import events_in, without_clock
from tests.sim.formats.samples import written

STORED = Path(__file__).with_name("version_2_forecast")


def test_the_log_gives_its_summary_and_its_history():
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    replayed = dvrplab.replay(STORED).summary
    assert {key: replayed[key] for key in stored} == stored
    history = LogReader(STORED / "events.jsonl").instance.history
    assert [day.age for day in history.days] == [2, 1]
    for request, row in zip(history.days[0].requests, rows("", 1), strict=True):
        [stop] = request.stops
        assert (request.size, stop.latest) == (row[5], request.release + 300)
        drive = history.travel.duration(history.rows[0], stop.place)
        assert drive == minutes_between(0, int(row[2][1:]))


def test_version_1_has_no_history():
    header = events_in(STORED.with_name("version_1"))[0]
    header["instance"]["history"] = events_in(STORED)[0]["instance"]["history"]
    with pytest.raises(dvrplab.InputError, match="version 1 has no history"):
        dvrplab.replay(written(f"{json.dumps(header)}\n", "day.jsonl"))
