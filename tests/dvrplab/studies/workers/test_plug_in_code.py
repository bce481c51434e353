"""All of a plug-in's code counts in a run's identity."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.running import PROJECT, command
from tests.sim.formats.samples import written

# It serves LIMIT requests, which each form of plug-in finds in a module of its own.
LIMITED = """\
from dvrplab import Plan
{above}
class Limited:
    def plan(self, snapshot):
        {inside}
        return Plan([list(snapshot.pending)[:LIMIT] if snapshot.time == 0 else []])
"""
FORMS = {
    "imported above": ("mine", "helper", "from helper import LIMIT", ""),
    "imported late": ("mine", "helper", "", "from helper import LIMIT"),
    "by name": (
        "mine",
        "helper",
        "import importlib",
        "LIMIT = importlib.import_module('hel' + 'per').LIMIT",
    ),
    "in a package": ("kit/mine", "kit/parts/helper", "", "from .parts.helper import LIMIT"),
}
DAY = "id,x,y\ndepot,0,0\na,1,0\nb,2,0\nc,3,0\n"


def plug_in(form, limit):
    """Write the plug-in, and return the arguments that study it."""
    module, helper, above, inside = FORMS[form]
    Path(helper).parent.mkdir(parents=True, exist_ok=True)
    written(LIMITED.format(above=above, inside=inside), f"{module}.py")
    written(f"LIMIT = {limit}" + "\n" * limit, f"{helper}.py")
    written(DAY, "day.csv")
    keys = {"instance": "day.csv", "optimizer": f"{module.replace('/', '.')}:Limited"}
    written(json.dumps(keys | {"t_ac": 1, "n_ts": 2, "replications": 1}), "plug_in.yaml")
    return "study", "plug_in.yaml", "--json"


def new_and_served(*arguments):
    found = json.loads(command(*arguments).stdout)
    return found["new"], found["summary"][0]["served_mean"]


@pytest.mark.parametrize("form", FORMS)
def test_a_changed_helper_module_is_run_again(form):
    assert new_and_served(*plug_in(form, 1)) == (1, 1)
    assert new_and_served(*plug_in(form, 1)) == (0, 1)
    assert new_and_served(*plug_in(form, 2)) == (1, 2)


def test_a_scripts_class_counts_with_what_it_uses_and_nothing_else():
    def new(extra, limit, remark=""):
        plug_in("imported above", limit)
        above = f"import dvrplab, helper\ndef limit(): return helper.LIMIT + {extra}"
        keys = "{'instance': 'day.csv', 'optimizer': Limited, 'replications': 1}"
        script = LIMITED.format(above=above, inside="LIMIT = limit()")
        written(f"{script}print(dvrplab.study({keys}).new)  # {remark}", "script.py")
        return int(subprocess.check_output([sys.executable, "script.py"]))

    assert [new(0, 1), new(0, 1, "a remark"), new(1, 1), new(1, 2)] == [1, 0, 1, 1]


def test_a_module_that_a_command_imports_counts():
    def new(remark):
        written(f"# {remark}", "helper.py")
        return json.loads(command("study", "solver.yaml", "--json").stdout)["new"]

    written((PROJECT / "examples/solver.py").read_text() + "\nimport helper\n", "solver.py")
    keys = {"name": "command", "args": ["python3", "solver.py"]}
    written(
        json.dumps({"optimizer": keys, "generate": {"requests": 3}, "replications": 1}),
        "solver.yaml",
    )
    assert [new("one"), new("one"), new("two")] == [1, 0, 1]
