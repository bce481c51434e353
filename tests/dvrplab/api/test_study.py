import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from tests.running import SMALL, command, without_clock
from tests.sim.formats.samples import VRPLIB, VRPTEST, written

SWEEP = SMALL | {"sweep": {"t_co": [0.3, 0.5, 0.8]}, "replications": 6}


def study(keys, **more):
    return dvrplab.study(keys, **{"out": "study", "jobs": 1, **more})


def test_any_row_is_reproduced_by_a_run_and_by_its_log():
    result = study(SWEEP | {"optimizer": {"name": "lns", "evaluations": 500}})
    assert result.to_pandas().shape[0] == result.runs == 18
    for row in list(result.rows())[::5]:
        keys = {"t_co": row["t_co"], "optimizer": {"name": "lns", "evaluations": 500}}
        summary = without_clock(dvrplab.run(SMALL, keys, seed=row["seed"]).summary)
        assert without_clock(dvrplab.replay(Path("study", row["log"])).summary) == summary
        del summary["rejections"], summary["violations"]
        assert summary.items() <= row.items()
    assert [row["distance_verdict"] == "baseline" for row in result.rows("summary")] == [0, 1, 0]


def test_a_variant_compared_with_itself_finds_nothing():
    result = study(SMALL | {"variants": {"same": {"t_ac": "4%"}, "twin": {"t_ac": 0.04}}})
    for row in list(result.rows("summary"))[1:]:
        assert {v for k, v in row.items() if k.endswith("verdict")} == {"no clear difference"}
    assert "no clear difference" in result.finding[0]


def test_a_grown_sweep_runs_only_what_is_new():
    assert study(SWEEP, dry_run=True).new == 18
    assert not Path("study").exists()
    assert [study(SWEEP).new, study(SWEEP).new] == [18, 0]
    grown = SWEEP | {"sweep": {"t_co": {"from": 0.3, "to": 0.8, "step": 0.1}}, "replications": 7}
    assert study(grown).new == 6 * 7 - 18


def test_a_changed_file_is_run_again_and_a_bad_one_fails_alone():
    written(VRPTEST, "a.vrp"), written(VRPLIB, "b.vrp")
    written("optimizer: insertion\nsweep: {instance: '*.vrp'}\nreplications: 2", "both.yaml")
    assert study("both.yaml").new == 4
    written(VRPTEST[:-40], "a.vrp")
    done = command("study", "both.yaml", "--out", "study", "--json", status=1)
    assert (json.loads(done.stdout)["new"], json.loads(done.stdout)["failed"]) == (2, 2)
    rows = list(csv.DictReader(Path("study/runs.csv").read_text().splitlines()))
    assert [row["status"] for row in rows] == ["failed", "failed", "ok", "ok"]
    assert "cut off" in rows[0]["error"]


def test_instances_are_normalised_before_they_are_pooled():
    for name, area in (("small", 10), ("large", 100)):
        dvrplab.generate({"generate": {"requests": 30, "area": area}}, out=f"{name}.vrp")
    written("instance,algorithm,mean\nsmall,Old,70\nlarge,Old,800\n", "means.csv")
    sweep = {"instance": ["*.vrp"], "optimizer": ["insertion", "tree"]}
    result = study({"sweep": sweep, "replications": 1, "published.file": "means.csv"})
    (a, b), (c, d) = result.to_pandas()["distance"].to_numpy().reshape(2, 2)
    insertion, tree = result.rows("pooled")
    assert (insertion["distance_mean"], tree["distance_mean"]) == pytest.approx(
        (1, (b / a + d / c) / 2)
    )
    assert tree["perf"] == pytest.approx(b / min(a, b) + d / min(c, d))
    assert "870.0" in Path("study/report.html").read_text()


@pytest.mark.parametrize(
    ("ends", "outcome", "value", "words"),
    [
        ((6, 2), "breaks", 4, "holds as far as 4 vehicles"),
        ((6, 4), "holds", 4, "holds across the whole range"),
        ((3, 1), "fails", None, "fails across the whole range"),
    ],
)
def test_the_breaking_point_of_a_fleet_that_needs_four_vehicles(ends, outcome, value, words):
    keys = {"generate.sizes": "equal", "fleet": {"capacity": 50, "reloads": False}, "t_co": 0}
    level = {"key": "fleet.vehicles", "from": ends[0], "to": ends[1], "at_least": "99%"}
    result = study(SMALL | keys | {"breaking_point": level, "replications": 3})
    [point] = result.breaking_points
    assert (point["outcome"], point["value"], point["surely"]) == (outcome, value, value)
    assert words in result.finding[0]


def test_a_study_can_show_the_gap_to_hindsight():
    rows = list(study(SMALL | {"hindsight": True, "replications": 2, "keep_logs": False}).rows())
    assert len(rows) == 2
    for row in rows:
        best = dvrplab.hindsight(SMALL, seed=row["seed"]).summary["distance"]
        assert row["hindsight_gap"] == row["distance"] / best - 1 > 0
        assert row["log"] is None


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sweep": {"tco": [1]}}, "Did you mean 't_co'"),
        ({"sweep": {"t_co": [0.5, 7]}}, "out of range"),
        ({"sweep": {"t_co": [0.5]}, "baseline": {"t_co": 0.4}}, "not a value of t_co"),
        ({"sweep": {"n_ts": {"from": 1, "to": 9000, "step": 1}}, "replications": 999}, "limit"),
    ],
)
def test_a_bad_study_is_refused_before_anything_runs(keys, message):
    with pytest.raises(InputError, match=message):
        study(keys)
    assert not Path("study").exists()


@pytest.mark.parametrize("how", [["script.py"], ["-i"]], ids=["unguarded", "interactive"])
def test_a_study_runs_with_a_class_that_was_just_typed(how):
    script = (
        "import dvrplab\n"
        "class Idle:\n    def plan(self, snapshot): return dvrplab.Plan([])\n\n"
        "found = dvrplab.study({'optimizer': Idle, 'generate.requests': 3}, jobs=2)\n"
        "print([row['rejected'] for row in found.rows()])\n"
    )
    written(script, "script.py")
    done = subprocess.run([sys.executable, *how], input=script, capture_output=True, text=True)
    assert done.stdout == f"{[3] * 10}\n", done.stderr
