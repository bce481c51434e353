import json
import os
import shutil
from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError, Plan
from examples.farthest import FarthestFirst
from tests.running import PROJECT, SMALL, command
from tests.sim.formats.samples import written


def test_the_example_is_short_and_sound():
    assert len((PROJECT / "examples/farthest.py").read_text().splitlines()) <= 30
    assert dvrplab.check_optimizer(FarthestFirst) == []


def test_an_object_a_class_a_name_and_an_entry_point_are_the_same():
    def distance(optimizer):
        return dvrplab.run(SMALL, {"optimizer": optimizer}).summary["distance"]

    shutil.copy(PROJECT / "examples/farthest.py", "mine.py")
    Path("mine-1.dist-info").mkdir()
    written("Name: mine\nVersion: 1\n", "mine-1.dist-info/METADATA")
    written("[dvrplab.optimizers]\nfar = mine:FarthestFirst\n", "mine-1.dist-info/entry_points.txt")
    sets = ("--set", "generate.requests=20", "--set", "n_ts=10", "--set", "optimizer=far")
    registered = command("run", *sets, "--json", env=os.environ | {"PYTHONPATH": "."})
    assert (
        distance(FarthestFirst())
        == distance(FarthestFirst)
        == distance("mine:FarthestFirst")
        == json.loads(registered.stdout)["distance"]
    )


def test_options_reach_the_workers():
    keys = {"optimizer": FarthestFirst, "sweep": {"optimizer.vehicle_cost": [-1000, 1000]}}
    rows = dvrplab.study(SMALL | keys | {"replications": 1}, jobs=2).rows()
    lavish, thrifty = (row["vehicles_used"] for row in rows)
    assert lavish > thrifty


@pytest.mark.parametrize(
    ("optimizer", "message"),
    [
        ({"name": FarthestFirst, "vehicle_cost": "high"}, "optimizer.vehicle_cost .* number"),
        ({"name": FarthestFirst, "vehicel_cost": 1}, "Did you mean 'vehicle_cost'"),
        ("nowhere:Class", "could not be imported"),
        ("fractions:Fraction", "has no method plan"),
    ],
)
def test_a_bad_choice_is_bad_input(optimizer, message):
    with pytest.raises(InputError, match=message):
        dvrplab.run(SMALL, {"optimizer": optimizer})


def test_the_helper_finds_an_optimizer_that_ignores_the_rules():
    class AllOnOne:
        def plan(self, snapshot):
            return Plan([snapshot.pending])

    faults = dvrplab.check_optimizer(AllOnOne)
    assert any(fault.startswith("tight windows") and "infeasible" in fault for fault in faults)
