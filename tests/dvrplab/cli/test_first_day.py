"""The shipped day of `make run`."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import dvrplab
from tests.running import PROJECT, command, without_clock

QUICK = {"optimizer": "insertion"}


def test_make_run_can_be_repeated_and_tells_a_day_in_units():
    recipe = re.search(r"(?m)^run:.*\n\t\S+ (.*)", (PROJECT / "Makefile").read_text())[1]
    for _ in range(2):
        text = command(*shlex.split(recipe), "--set", "optimizer=insertion").stdout
    assert text.startswith("wholesaler on 2026-03-05: 120 requests, 07:30 to 17:30")
    assert re.search(r"(?s)On time .*% .*Cost .* an order.* km\n.*van \d of 4, truck \d of 2", text)
    report = Path(re.search(r"Open (\S+) to watch", text)[1])
    assert report.is_file()
    assert f"/{report.parts[0]}/" in (PROJECT / ".gitignore").read_text().split()
    assert dvrplab.replay(report.parent, at="9:30").summary["served"] >= 10


def test_a_copy_brings_its_orders_and_replaces_no_others():
    for name in ("a", "b"):
        command("scenarios", "wholesaler", "--out", f"mine/{name}.yaml")
    copied, shipped = (dvrplab.run(name, QUICK).summary for name in ("mine/b.yaml", "wholesaler"))
    assert without_clock(copied) == without_clock(shipped)
    Path("mine/wholesaler.csv").write_text("mine")
    error = command("scenarios", "wholesaler", "--out", "mine/c.yaml", status=2).stderr
    assert "wholesaler.csv: already exists" in error
    assert Path("mine/wholesaler.csv").read_text() == "mine"
    assert not Path("mine/c.yaml").exists()


def test_the_orders_are_those_that_the_script_makes():
    made = subprocess.check_output([sys.executable, PROJECT / "examples/make_orders.py"], text=True)
    assert made == (PROJECT / "scenarios/wholesaler.csv").read_text()
