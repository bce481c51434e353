"""A van and a bicycle on a grid of 200 m blocks, whose map is not there."""

import json
from pathlib import Path

import pytest

import dvrplab
from tests.maps import degrees
from tests.running import events_in, without_clock
from tests.sim.formats.samples import written

STORED = Path(__file__).with_name("version_2_streets")


def test_the_log_gives_its_summary_page_and_routes():
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    replayed = dvrplab.replay(STORED).summary
    assert {key: replayed[key] for key in stored} == stored
    assert "OpenStreetMap contributors" in dvrplab.report(STORED, out="page.html").read_text()
    dvrplab.fork(STORED, {"n_ts": 9}, at="50%").export("routes.geojson")
    van, bike = json.loads(Path("routes.geojson").read_text())["features"][3:]
    for route, step in ((van, (0, 200)), (bike, (200, 200))):
        assert route["geometry"]["coordinates"][1] == pytest.approx(degrees(step)[0], abs=1e-6)


def test_version_1_has_no_streets():
    header = events_in(STORED.with_name("version_1"))[0]
    header["instance"]["travel"]["profiles"] = events_in(STORED)[0]["instance"]["travel"][
        "profiles"
    ]
    with pytest.raises(dvrplab.InputError, match="version 1 has no profiles"):
        dvrplab.replay(written(f"{json.dumps(header)}\n", "day.jsonl"))
