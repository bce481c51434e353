"""Four real orders, one of them never completed, as a log of version 2."""

import json
from pathlib import Path

import dvrplab
from tests.running import without_clock

STORED = Path(__file__).with_name("version_2_real")


def test_the_log_gives_its_findings_page_and_fork():
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    replayed = dvrplab.replay(STORED).summary
    assert {key: replayed[key] for key in stored} == stored
    assert (stored["waiting_mean"], stored["vehicle_names"]) == (53.5, ["Bo", "Ann"])
    assert "without a completion: 1" in dvrplab.report(STORED, out="page.html").read_text()
    forked = dvrplab.fork(STORED, at="08:45").summary
    assert (forked["served"], forked["violations"]) == (4, [])
