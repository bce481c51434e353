"""What a release wrote must open in every later one. Add a folder for a new version; keep these."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import dvrplab
from tests.running import SMALL, without_clock

STORED = Path(__file__).with_name("version_1")


def test_a_log_gives_its_summary_and_schedule():
    replayed = dvrplab.replay(STORED / "events.jsonl")
    stored = without_clock(json.loads((STORED / "summary.json").read_text()))
    assert replayed.summary["complete"]
    for key in ("rejections", "violations"):
        assert replayed.summary[key] == stored.pop(key)
    assert {key: replayed.summary[key] for key in stored} == pytest.approx(stored)
    replayed.export("schedule.csv")
    assert Path("schedule.csv").read_text() == (STORED / "schedule.csv").read_text()


def test_a_log_can_be_shown_forked_and_run_again():
    assert dvrplab.report(STORED, out="page.html").is_file()
    assert dvrplab.fork(STORED, {"n_ts": 9}, at="12:00").summary["violations"] == []
    assert dvrplab.run(STORED).summary["requests"] == 10


@pytest.mark.parametrize("name", ["scenario.yaml", "instance.json"])
def test_a_day_opens(name):
    found = dvrplab.inspect(STORED / name)
    assert (found["requests"], found["vehicles"], found["opens"]) == (10, 2, 480)


def test_a_study_folder_gives_its_figures():
    shutil.copytree(STORED / "study", "study")
    page = dvrplab.report("study").read_text()
    for row in csv.DictReader(Path("study/summary.csv").read_text().splitlines()):
        assert f"<td>{float(row['distance_mean']):.1f} km" in page


def test_a_model_runs():
    keys = {"name": "hyper", "model": str(STORED / "model.json"), "evaluations": 100}
    assert dvrplab.run(SMALL, {"optimizer": keys}).summary["served"] == 20
