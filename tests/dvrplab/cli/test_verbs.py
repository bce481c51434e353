import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import dvrplab
from tests.running import command
from tests.sim.formats.samples import ORDERS, VRPTEST, written

QUICK = ("--set", "generate.requests=15", "--set", "optimizer.evaluations=500")
SUMMARY = {
    *("distance", "requests", "served", "rejected", "cancelled", "vehicles_used", "dod", "em_dod"),
    *("evaluations", "violations", "waiting_mean", "lateness_mean"),
}


def answer(*arguments, **more):
    return json.loads(command(*arguments, "--json", **more).stdout)


def test_the_built_in_day():
    done = command("run")
    assert "Served     150 (100.0%)" in done.stdout
    assert "Every rule was kept." in done.stdout
    assert "have no units" in done.stdout
    assert "`wholesaler`" in done.stdout
    assert os.listdir() == []  # noqa: PTH208


def test_every_verb_answers_in_json():
    assert answer("generate", *QUICK, "--out", "a.vrp") == {"file": "a.vrp"}
    assert answer("inspect", "a.vrp")["requests"] == 15
    run = answer("run", "a.vrp", *QUICK[2:], "--seed", 3, "--out", "day", "--export", "day.sol")
    assert run.keys() >= SUMMARY | {"seconds_total", "seconds_optimizer"}
    assert json.loads(Path("day/summary.json").read_text()) == run
    assert answer("check", "a.vrp", "day/schedule.csv")["distance"] == pytest.approx(
        run["distance"]
    )
    assert answer("check", "a.vrp", "day.sol")["served"] == 15
    assert answer("hindsight", "a.vrp")["distance"] <= run["distance"] + 1e-9
    replayed = answer("replay", "day/events.jsonl", "--at", 300)
    assert replayed.keys() >= SUMMARY
    assert not replayed["complete"]
    assert answer("fork", "day", "--at", 100, "--set", "n_ts=7", "--out", "fork").keys() >= SUMMARY
    assert answer("compare", "day", "fork")["first_difference"]["b"]["event"]["t"] == 100
    assert Path(answer("report", "day", "--out", "page.html")["file"]).is_file()
    assert "t_co" in answer("scenarios")
    answer("scenarios", "t_co", "--out", "mine.yaml")
    assert answer("study", "mine.yaml", "--dry-run")["runs"] == 140


def test_an_order_log_is_told_in_km_and_clock_times():
    text = command("run", written(ORDERS.replace("B 2", "[red]\x1b[2J")), "--out", "day").stdout
    assert "Vehicles drive at 30 km/h" in text
    assert " km\n" in text
    text = command("replay", "day", "--at", "13:30").stdout
    assert "up to 13:30" in text
    assert "[red]\\x1b[2J" in text


def test_another_runs_folder_is_kept_unless_told():
    command("run", *QUICK, "--out", "day")
    log = Path("day/events.jsonl").read_bytes()
    assert "--overwrite" in command("run", *QUICK, "--seed", 2, "--out", "day", status=2).stderr
    assert Path("day/events.jsonl").read_bytes() == log
    command("run", *QUICK, "--seed", 2, "--out", "day", "--overwrite")
    assert Path("day/events.jsonl").read_bytes() != log


@pytest.mark.parametrize(
    "arguments",
    [
        "run missing.vrp",
        "run cut.vrp",
        "run --set t_co=2",
        "run --set t_co",
        "run --out cut.vrp/day --set optimizer=insertion",
        "replay cut.vrp",
        "report .",
        "generate --out day.doc",
        "scenarios t_c0",
    ],
)
def test_bad_input_gets_one_message_and_exit_2(arguments):
    written(VRPTEST[:200], "cut.vrp")
    done = command(*arguments.split(), status=2)
    assert (done.stdout, done.stderr[:7], done.stderr.count("\n")) == ("", "Error: ", 1)


def test_a_failed_check_or_run_is_exit_1():
    done = command("check", written(VRPTEST, "a.vrp"), written("Route #1: 1"), status=1)
    assert "request 2 is not served" in done.stdout
    written("class Bad:\n def plan(self, _): print('noise'); raise KeyError(5)", "bad.py")
    done = command("run", "--set", "optimizer=bad:Bad", "--json", status=1)
    assert (done.stdout, "KeyError: 5" in done.stderr) == ("", True)


def test_the_version_and_completion():
    assert command("--version").stdout == f"dvrplab {dvrplab.__version__}\n"
    asked = {"_DVRPLAB_COMPLETE": "complete_bash", "COMP_WORDS": "dvrplab hin", "COMP_CWORD": "1"}
    assert command(env=os.environ | asked).stdout.split() == ["hindsight"]


@pytest.mark.parametrize(
    ("code", "unused"),
    [
        ("import dvrplab.cli", {"numpy", "numba", "pydantic"}),
        (
            "dvrplab.run({'optimizer': 'insertion'})",
            {"optim.lns", "optim.thesis", "plotly", "dask"},
        ),
    ],
)
def test_only_what_is_used_is_imported(code, unused):
    script = f"import sys, dvrplab; {code}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "dvrplab" in loaded
    assert not unused.intersection(loaded)


def test_it_says_when_it_compiles():
    fresh = os.environ | {"NUMBA_CACHE_DIR": "cache"}
    said = [command("run", "--set", "optimizer=insertion", env=fresh).stderr for _ in range(2)]
    assert ["Compiling insertion" in text for text in said] == [True, False]
