"""One day of parcels and breakdowns, as a log of version 2, and as 0.2.0 wrote it in version 1."""

import json
from pathlib import Path

import pytest

import dvrplab
from tests.running import SMALL, events_in, without_clock

STORED = Path(__file__).with_name("version_2")
EARLIER = Path(__file__).with_name("version_1_parcels")


@pytest.mark.parametrize("folder", [STORED, EARLIER], ids=lambda folder: folder.name)
def test_a_log_gives_its_figures_schedule_and_page(folder):
    replayed = dvrplab.replay(folder)
    stored = without_clock(json.loads((folder / "summary.json").read_text()))
    assert replayed.summary["rejections"] == stored.pop("rejections")
    del stored["violations"]
    stored["breakdowns"] = 2  # 0.2.0 also counted the third vehicle, which was never needed
    assert {key: replayed.summary[key] for key in stored} == pytest.approx(stored)
    replayed.export("schedule.csv")
    assert Path("schedule.csv").read_text() == (folder / "schedule.csv").read_text()
    assert dvrplab.report(folder, out="page.html").is_file()


def test_a_stranded_parcel_has_its_story():
    replayed = dvrplab.replay(STORED, request="4")
    assert replayed.summary["violations"] == []
    assert [line["text"] for line in replayed.story[-2:]] == [
        "stays aboard vehicle 1, which breaks down",
        "is rejected: aboard a vehicle that broke down for the day",
    ]


def test_parcels_that_changed_vehicles_are_reported_and_the_log_still_forks():
    for run in (dvrplab.replay(EARLIER), dvrplab.fork(EARLIER, at=400)):
        assert [text.partition(" (")[0] for text in run.summary["violations"]] == [
            f"cargo: vehicle 2 delivers {name}, which was aboard vehicle 1" for name in "84"
        ]
    summary = dvrplab.fork(EARLIER, at=50).summary
    assert (summary["rejections"], summary["violations"]) == ({"stranded": 2}, [])


def test_only_a_day_that_can_hold_a_breakdown_is_written_in_version_2():
    dvrplab.run(SMALL | {"disruptions.cancel_share": 0.5}, out="calm")
    dvrplab.fork("calm", {"disruptions.breakdown_share": 0.5}, at=100, out="risky")
    dvrplab.fork(STORED, {"disruptions.breakdown_share": 0}, at=100, out="mended")
    versions = [events_in(name)[0]["format_version"] for name in ("calm", "risky", "mended")]
    assert versions == [1, 2, 2]
