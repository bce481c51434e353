"""Five orders with every price and some values, as a log and an instance of version 2."""

import json
from pathlib import Path

import pytest

import dvrplab
from tests.running import without_clock
from tests.sim.formats.samples import day_in

STORED = Path(__file__).with_name("version_2_costs")


def test_the_log_gives_its_bill_page_and_fork():
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    replayed = dvrplab.replay(STORED).summary
    assert {key: replayed[key] for key in stored} == stored
    assert f"{stored['cost']:.2f}" in dvrplab.report(STORED, out="page.html").read_text()
    forked = dvrplab.fork(STORED, {"n_ts": 9}, at="09:00").summary
    assert (forked["cost_owned_vehicles"], forked["violations"]) == (20, [])


@pytest.mark.parametrize("name", ["events.jsonl", "instance.json"])
def test_the_day_has_its_prices_and_values(name):
    day = day_in(None, str(STORED / name))
    assert [request.value for request in day.requests] == [300, 0, 212.5, 0, 35]
    assert (day.costs.per_vehicle, day.costs.per_rejection) == (80, 250)
