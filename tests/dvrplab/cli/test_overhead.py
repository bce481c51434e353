"""What the command spares itself in starting and ending. Each run is a process of its own."""

import subprocess
import sys
from pathlib import Path

import pytest

import dvrplab
from tests.running import command

LIST_MODULES = """
import sys
from dvrplab.cli import main
try:
    main()
finally:
    print(*sys.modules)
"""
HEAVY = {
    *("scipy.linalg", "scipy.spatial", "numba.np.linalg", "rich", "plotly", "dask", "loky"),
    *("sim.formats.orders.order_log", "sim.formats.vroom.keys", "dvrplab.studies", "optim.thesis"),
}
CARELESS = """
from dvrplab import Plan

class Careless:
    def __init__(self):
        self.itself, self.calls = self, 0

    def __del__(self, open=open):
        with open("notes.txt", "wb") as notes:
            notes.write(b"asked %d times" % self.calls)

    def plan(self, snapshot):
        self.calls += 1
        return Plan([])
"""


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [([], {"jinja2", "sim.formats.schedules"}), (["day.vrp", "--json", "--out", "day"], set())],
)
def test_a_plain_run_imports_nothing_heavy(arguments, unused):
    keys = {"generate.requests": 10, "optimizer.evaluations": 100}
    dvrplab.run(keys)  # so that the kernels are on disk
    dvrplab.generate(keys, out="day.vrp")
    line = [sys.executable, "-c", LIST_MODULES, "run", *arguments, "--set=optimizer.evaluations=9"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    loaded = set(done.stdout.split())
    assert "optim.lns" in loaded
    assert loaded & (HEAVY | unused) == set()
    assert "Simulating took" in done.stderr


def test_a_plug_in_is_still_finalised_at_exit():
    Path("careless.py").write_text(CARELESS)
    command("run", "--set", "optimizer=careless:Careless", "--set", "n_ts=2")
    assert Path("notes.txt").read_text() == "asked 2 times"
