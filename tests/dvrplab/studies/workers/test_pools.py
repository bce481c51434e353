"""However a study is run, stopped and resumed, it gives the same table."""

import csv
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import chdir
from functools import partial
from pathlib import Path

import psutil
import pytest

import dvrplab
from tests.dvrplab.studies.workers.test_plug_in_code import FORMS, new_and_served, plug_in
from tests.running import COMMAND, SMALL, command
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
        gate = pathlib.Path(os.environ["GATE"])
        while snapshot.policy.t_co == 0.9 and gate.exists():
            (gate / str(os.getpid())).touch()
            time.sleep(0.05)
        return super().plan(snapshot)
"""
CRASHING = """\
import os

class Crashing:
    def plan(self, snapshot):
        with open({tries!r}, "a") as file:
            file.write("x")
        os._exit(7)
"""
LOOPBACK = ("--host", "127.0.0.1", "--scheduler-file", "scheduler.json", "--no-dashboard")
LOOPBACK += ("--dashboard-address", "127.0.0.1:0")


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


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """A folder with the study's files, and its results from one worker in `plain`."""
    with chdir(folder := tmp_path_factory.mktemp("undisturbed")):
        dvrplab.generate({"generate.requests": 15}, out="day.vrp")
        written(SCENARIO, "sweep.yaml")
        written(GATED, "gated.py")
        open_gate = os.environ | {"GATE": "none"}
        command("study", "sweep.yaml", "--jobs", 1, "--out", "plain", env=open_gate)
        assert [row["status"] for row in table("plain")] == ["ok"] * 18
    return folder


@pytest.fixture
def expected(undisturbed, monkeypatch):
    for name in ("day.vrp", "sweep.yaml", "gated.py"):
        shutil.copy(undisturbed / name, name)
    Path("gate").mkdir()
    monkeypatch.setenv("GATE", str(Path("gate").resolve()))
    return table(undisturbed / "plain")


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
    # A shell that starts the tests in the background has them ignore Ctrl-C.
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    arguments = "study", "sweep.yaml", "--jobs", "2", "--out", "study"
    study = start(*COMMAND, *arguments, preexec_fn=heeding)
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


def test_a_study_ends_without_pgrep_and_psutil():
    written("raise ImportError", "psutil.py")
    slim = os.environ | {"PATH": "", "PYTHONPATH": os.pathsep.join([".", *sys.path])}
    keys = ("--set", "optimizer=insertion", "--set", "generate.requests=5", "--jobs", 2)
    done = command("study", "t_ac", *keys, "--set", "replications=1", env=slim, timeout=120)
    assert "pgrep" not in done.stderr and "psutil" not in done.stderr
    assert {row["status"] for row in table("studies/t_ac")} == {"ok"}


@pytest.fixture
def cluster(start):
    """Starts a scheduler and workers in a folder that has none of the study's files."""
    from distributed import Client

    def cluster(workers, *options):
        Path("elsewhere").mkdir(exist_ok=True)
        dask = (sys.executable, "-m", "dask")
        start(*dask, "scheduler", "--port", "0", *LOOPBACK, cwd="elsewhere")
        for _ in range(workers):
            start(*dask, "worker", "--nthreads", "1", *options, *LOOPBACK, cwd="elsewhere")
        with Client(scheduler_file="elsewhere/scheduler.json", timeout=120) as client:
            client.wait_for_workers(workers, timeout=120)
            return client.scheduler.address

    return cluster


def test_a_dask_cluster_without_the_files_survives_the_loss_of_a_worker(expected, start, cluster):
    address = cluster(2, "--no-nanny")
    study = start(*COMMAND, "study", "sweep.yaml", "--scheduler", address, "--out", "study")
    runner = a_worker_at_the_gate()
    os.kill(psutil.Process(runner).ppid(), signal.SIGKILL)
    wait_for(lambda: has_ended(runner))
    Path("gate").rename("open")
    assert study.wait(240) == 0
    assert table("study") == expected


def test_a_race_goes_the_same_way_on_a_cluster(cluster):
    keys = SMALL | {"sweep.t_co": [0.2, 0.4, 0.6, 0.8], "goal.race": True, "keep_logs": False}
    local = dvrplab.study(keys, out="local", jobs=1)
    spread = dvrplab.study(keys, out="spread", scheduler=cluster(2, "--no-nanny"))
    assert local.recommended["fresh_seeds"]
    assert (spread.recommended, table("spread")) == (local.recommended, table("local"))


@pytest.mark.parametrize("is_on_cluster", [False, True], ids=["local", "dask"])
def test_a_run_that_crashes_is_tried_twice(cluster, is_on_cluster):
    written(CRASHING.format(tries=str(Path("tries").resolve())), "crashing.py")
    written("{optimizer: 'crashing:Crashing', replications: 2, generate: {requests: 3}}", "s.yaml")
    where = ("--scheduler", cluster(1)) if is_on_cluster else ("--jobs", 1)
    command("study", "s.yaml", *where, "--out", "study", status=1)
    assert Path("tries").read_text() == "x" * 4
    assert {row["error"] for row in table("study")} == {"its worker died twice (exit status 7)"}


def test_a_cluster_runs_the_present_code_of_a_plug_in_of_several_modules(cluster):
    on_cluster = ("--scheduler", cluster(1, "--no-nanny"))
    written("LIMIT = 0", "elsewhere/helper.py")  # an old copy
    for limit, form in zip([1, 2, 3, 1], FORMS, strict=True):
        assert new_and_served(*plug_in(form, limit), *on_cluster) == (1, limit)


def test_a_worker_that_cannot_see_a_plug_in_gets_its_modules(start):
    from distributed import Client

    plug_in("in a package", 2)
    # The files go once the study has read them, which it has when it asks for a worker.
    dask = (sys.executable, "-m", "dask")
    start(*dask, "scheduler", "--port", "0", *LOOPBACK)
    with Client(scheduler_file="scheduler.json", timeout=120) as client:
        address = client.scheduler.address
    arguments = ("study", "plug_in.yaml", "--scheduler", address, "--out", "study")
    study = start(*COMMAND, *arguments, stderr=subprocess.PIPE, text=True)
    assert any("Waiting for a worker" in line for line in study.stderr)
    Path("kit").rename("gone")
    start(*dask, "worker", "--nthreads", "1", "--no-nanny", *LOOPBACK)
    assert study.wait(240) == 0
    assert [row["served"] for row in table("study")] == ["2"]


def test_a_large_day_goes_to_a_cluster_once(cluster):
    from distributed import Client

    address = cluster(2, "--no-nanny")
    places = range(300)
    written("id,release\n" + "".join(f"r{n},0\n" for n in places[1:]), "day.csv")
    written("".join(",".join(str(abs(i - j)) for j in places) + "\n" for i in places), "km.csv")
    keys = "instance: day.csv\ntravel: {distances: km.csv}\noptimizer: insertion\nkeep_logs: false"
    written(keys + "\nsweep: {n_ts: [2, 3]}\nreplications: 4", "large.yaml")

    def count_arrivals(dask_scheduler):
        import pickle

        from distributed import SchedulerPlugin

        class Counter(SchedulerPlugin):
            def update_graph(self, scheduler, *, tasks, **_):
                for key in tasks:
                    scheduler.sizes[key] = len(pickle.dumps(scheduler.tasks[key].run_spec))

        dask_scheduler.sizes = {}
        dask_scheduler.add_plugin(Counter())

    with Client(address) as client:
        client.run_on_scheduler(count_arrivals)
        command("study", "large.yaml", "--scheduler", address)
        sizes = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.sizes)
    matrix = 8 * len(places) ** 2
    assert matrix < sum(sizes.values()) < 1.5 * matrix
