"""However a study is run, stopped and resumed, it gives the same table."""

import csv
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.living import COMMAND, command
from tests.sim.formats.samples import written

SCENARIO = """\
instance: day.vrp
redraw: true
optimizer: gated:Gated
n_ts: 8
disruptions: {travel_cv: 0.2}
sweep: {t_co: [0.3, 0.6, 0.9]}
replications: 6
"""
# A day with the last cut-off waits while the gate is shut, so that a kill is surely in mid-study.
GATED = """\
import os, pathlib, time
from optim.insertion import Insertion

class Gated(Insertion):
    def plan(self, snapshot):
        gate = pathlib.Path({gate!r})
        while snapshot.policy.t_co == 0.9 and gate.exists():
            (gate / str(os.getpid())).touch()
            time.sleep(0.05)
        return super().plan(snapshot)
"""


def table(folder):
    rows = csv.DictReader(Path(folder, "runs.csv").read_text().splitlines())
    return [{k: v for k, v in row.items() if not k.startswith("seconds")} for row in rows]


def wait_for(condition):
    for _ in range(2400):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def a_worker_at_the_gate():
    return int(wait_for(lambda: os.listdir("gate"))[0])  # noqa: PTH208


def has_ended(pid):
    status = Path(f"/proc/{pid}/status")
    return not status.exists() or "zombie" in status.read_text()


@pytest.fixture
def expected():
    command("generate", "--set", "generate.requests=15", "--out", "day.vrp")
    written(SCENARIO, "sweep.yaml")
    written(GATED.format(gate=str(Path("gate").resolve())), "gated.py")
    command("study", "sweep.yaml", "--jobs", 1, "--out", "plain")
    assert [row["status"] for row in table("plain")] == ["ok"] * 18
    Path("gate").mkdir()
    return table("plain")


@pytest.fixture
def start():
    started = []

    def start(*arguments, **more):
        started.append(subprocess.Popen(arguments, **more))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT], ids=["kill -9", "Ctrl-C"])
def test_a_stopped_study_resumes(expected, start, stop):
    study = start(*COMMAND, "study", "sweep.yaml", "--jobs", "2", "--out", "study")
    worker = a_worker_at_the_gate()
    wait_for(lambda: len(list(Path("study").glob("runs/*/*.json"))) == 12)
    study.send_signal(stop)
    assert study.wait() != 0
    wait_for(lambda: has_ended(worker))
    Path("gate").rename("open")
    done = command("study", "sweep.yaml", "--jobs", 2, "--out", "study")
    assert "18 runs, 6 simulated now" in done.stdout
    assert table("study") == expected


def test_a_dead_local_worker_costs_nothing(expected, start):
    study = start(*COMMAND, "study", "sweep.yaml", "--jobs", "2", "--out", "study")
    os.kill(a_worker_at_the_gate(), signal.SIGKILL)
    Path("gate").rename("open")
    assert study.wait() == 0
    assert table("study") == expected


def test_a_dask_cluster_without_the_files_survives_the_loss_of_a_worker(expected, start):
    from distributed import Client

    Path("elsewhere").mkdir()
    dask = (sys.executable, "-m", "dask")
    shared = ("--host", "127.0.0.1", "--scheduler-file", "scheduler.json", "--no-dashboard")
    shared += ("--dashboard-address", "127.0.0.1:0")
    start(*dask, "scheduler", "--port", "0", *shared, cwd="elsewhere")
    for _ in range(2):
        start(*dask, "worker", "--nthreads", "1", "--no-nanny", *shared, cwd="elsewhere")
    with Client(scheduler_file="elsewhere/scheduler.json", timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        address = client.scheduler.address
    study = start(*COMMAND, "study", "sweep.yaml", "--scheduler", address, "--out", "study")
    os.kill(a_worker_at_the_gate(), signal.SIGKILL)
    Path("gate").rename("open")
    assert study.wait(240) == 0
    assert table("study") == expected
