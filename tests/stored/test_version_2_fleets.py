"""Five orders for two types at two depots, with a queue and breaks, as a log and an instance."""

import json
from pathlib import Path

import pytest

import dvrplab
from sim.model.fleet import Break, Depot
from tests.running import events_in, without_clock
from tests.sim.formats.samples import day_in, written

STORED = Path(__file__).with_name("version_2_fleets")


def test_the_log_gives_its_summary_page_and_fork():
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    replayed = dvrplab.replay(STORED).summary
    assert {key: replayed[key] for key in stored} == stored
    assert "bike" in dvrplab.report(STORED, out="page.html").read_text()
    forked = dvrplab.fork(STORED, {"n_ts": 9}, at="09:00").summary
    assert (forked["served"], forked["queueing"], forked["violations"]) == (4, 15, [])


@pytest.mark.parametrize("name", ["events.jsonl", "instance.json"])
def test_the_day_has_its_fleet(name):
    day = day_in(None, str(STORED / name), t_co=1)
    van, bike = day.vehicle_types
    assert day.depots == (Depot(0, 480, 960, "north", 15, 1), Depot(1, 480, 900, "south"))
    assert (van.breaks, van.further_capacities) == ((Break(30, 520, 530),), (6,))
    assert (bike.shift, bike.speed_factor, bike.returns) == ((540, 900), 0.5, False)
    assert [request.depot for request in day.requests] == [None, "south", "north", None, None]


@pytest.mark.parametrize("word", ["queue", "load_start", "load_end", "break", "no_skill"])
def test_version_1_has_none_of_its_events(word):
    event = next(e for e in events_in(STORED) if word in (e["event"], e.get("reason")))
    lines = (events_in(STORED.with_name("version_1"))[0], event)
    with pytest.raises(dvrplab.InputError, match=f"version 1 has no .*{word}"):
        dvrplab.replay(written("".join(f"{json.dumps(line)}\n" for line in lines), "day.jsonl"))
