"""Every verb takes files that are gzipped, or whose names are not UTF-8."""

import gzip
import io
import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import dvrplab
from tests.running import PROJECT, command
from tests.sim.formats.samples import ORDERS, SOLOMON, VRPLIB, VRPTEST, day_in, written

ODD, SPELT = "caf\udce9", r"caf\xe9"  # café in Latin-1
QUICK = {"optimizer": "insertion"}


@pytest.fixture(autouse=True)
def odd_folder(own_folder, monkeypatch):
    Path(f"in {ODD}").mkdir()
    monkeypatch.chdir(f"in {ODD}")


def test_every_verb_takes_such_names():
    orders, quick = written(ORDERS, f"{ODD}.csv"), ("--set", "optimizer=insertion")
    done = command("run", orders, *quick, "--out", ODD, "--export", f"{ODD}.sol")
    assert f"{SPELT}: 3 requests" in done.stdout
    for arguments in (
        ("check", orders, f"{ODD}.sol"),
        ("replay", ODD, "--export", f"{ODD}.geojson"),
        ("fork", ODD, "--at", "50%", "--out", f"{ODD}2"),
        ("compare", ODD, f"{ODD}2"),
        ("report", f"{ODD}2", "--out", f"{ODD}.html"),
        ("generate", orders, "--out", f"{ODD}.json"),
        ("inspect", orders, *quick, "--out", f"{ODD}.yaml"),
        ("study", f"{ODD}.yaml", "--set", "replications=1", "--jobs", 1, "--out", f"{ODD}3"),
        ("report", f"{ODD}3"),
        ("scenarios", "t_co", "--out", f"{ODD}.yml"),
    ):
        assert command(*arguments).stdout
    assert SPELT in command("fit", f"{ODD}4", status=2).stderr
    assert f"instance: {SPELT}.csv" in Path(f"{ODD}.yaml").read_text()


@pytest.mark.parametrize(
    "content",
    [VRPLIB.replace("NAME", "COMMENT"), VRPTEST.replace("NAME", "COMMENT"), SOLOMON[4:], ORDERS],
    ids=["VRPLIB", "VRPTEST", "Solomon", "orders"],
)
def test_a_day_is_named_after_its_gzipped_file(content):
    run = dvrplab.run(written(gzip.compress(content.encode()), f"{ODD}.txt.gz"), QUICK, out="day")
    assert (run._instance.name, run.scenario["instance"]) == (SPELT, f"{SPELT}.txt.gz")
    assert run.summary["distance"] == dvrplab.run(written(content), QUICK).summary["distance"]


def test_a_gzipped_scenario_and_npy_matrix():
    np.save(file := io.BytesIO(), np.array([[0.0, 2.0], [3.0, 0.0]]))
    matrix = written(gzip.compress(file.getvalue()), f"{ODD}.npy.gz")
    assert day_in("id\nA\n", travel={"distances": matrix}).travel.distance(1, 0) == 3
    scenario = f"instance: day.csv\ntravel: {{distances: {SPELT}.npy.gz}}"
    run = dvrplab.run(written(gzip.compress(scenario.encode()), "a.yaml.gz"), QUICK)
    assert run.summary["distance"] == 5


def test_a_study_sweeps_such_names_and_stores_their_faults():
    written(VRPLIB, f"{ODD}1.vrp")
    written(VRPLIB[:90], f"{ODD}2.vrp")
    keys = QUICK | {"sweep": {"instance": f"{ODD}*.vrp"}, "replications": 1}
    good, bad = dvrplab.study(keys, out=ODD, jobs=1).rows()
    assert (good["instance"], good["served"]) == (f"{SPELT}1.vrp", 3)
    assert f"{SPELT}2.vrp" in bad["error"]


def test_a_solver_is_started_by_its_real_name():
    shutil.copy(PROJECT / "examples/solver.py", f"{ODD}.py")
    solver = {"name": "command", "args": [sys.executable, f"{ODD}.py"]}
    keys = {"generate.requests": 4, "n_ts": 3, "variants": {"own": {"optimizer": solver}}}
    assert dvrplab.run(keys | {"optimizer": solver}, out="day").summary["served"] == 4
    header = json.loads(Path("day/events.jsonl").read_text().partition("\n")[0])
    assert header["scenario"]["optimizer"]["args"][1] == f"{SPELT}.py"
    assert dvrplab.study(keys | QUICK | {"replications": 1}, out="study", jobs=1).failed == 0


def test_a_study_takes_such_names_for_matrices_and_published_means():
    orders, matrix = written("id\nA\n", f"{ODD}.csv"), written("0,2\n3,0\n", f"{ODD}.km")
    means = written(f"instance,algorithm,mean\n{SPELT},theirs,6\n", f"{ODD}.means")
    sweep = {"instance": [orders], "travel.distances": [matrix]}
    keys = QUICK | {"sweep": sweep, "published.file": means, "replications": 1}
    [row] = dvrplab.study(keys, out="study", jobs=1).rows()
    assert (row["travel.distances"], row["distance"]) == (f"{SPELT}.km", 5)
    assert "theirs" in Path("study/report.html").read_text()
