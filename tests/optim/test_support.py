import sys
from dataclasses import replace
from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from optim.insertion import Insertion
from optim.registry import BUILT_IN
from optim.support import refuse_unsupported
from sim.model.costs import Costs
from tests.days import day_of
from tests.pairs import line_day
from tests.running import PROJECT, SMALL, built
from tests.sim.formats.samples import written


class Declaring(Insertion):
    def __init__(self, supported_features=("capacity",)):
        self.supported_features = supported_features

    def plan(self, snapshot):
        assert "windows" in self.supported_features or not snapshot.known.with_windows
        return super().plan(snapshot)


def on_a_matrix(cells):
    travel = {"distances": written(cells, "km.csv")}
    return {"instance": written("id\nA\nB\n"), "travel": travel}


NEEDS = {
    "capacity": lambda: SMALL,
    "windows": lambda: SMALL | {"generate.window": 0.2},
    "per_request": lambda: SMALL | {"loading": "per_request"},
    "matrix_only": lambda: on_a_matrix("0,1,1\n1,0,1\n1,1,0\n"),
    "missing_roads": lambda: on_a_matrix("0,1,1\n1,0,\n1,1,0\n"),
}


@pytest.mark.parametrize("feature", NEEDS)
def test_a_day_that_needs_more_is_refused_by_name_before_it_starts(feature):
    day, others = NEEDS[feature](), [name for name in NEEDS if name != feature]
    with pytest.raises(InputError, match=f"this day needs {feature} .*Declaring does not list"):
        dvrplab.run(day, {"optimizer": Declaring(others)}, out="day")
    assert not Path("day").exists()
    for optimizer in (Declaring([*others, feature]), Insertion()):
        assert dvrplab.run(day, {"optimizer": optimizer}).summary["served"]


def test_a_fork_a_study_and_a_command_are_held_to_it_too():
    day = NEEDS["windows"]()
    dvrplab.run(day, out="day")
    with pytest.raises(InputError, match="needs windows"):
        dvrplab.fork("day", {"optimizer": Declaring}, at=100)
    solver = {"name": "command", "args": [sys.executable, str(PROJECT / "examples/solver.py")]}
    keys = {"optimizer": solver | {"supported_features": ["capacity"]}}
    with pytest.raises(InputError, match="needs windows"):
        dvrplab.run(day, keys)
    [row] = dvrplab.study(day, keys | {"replications": 1}, jobs=1).rows()
    assert "needs windows" in row["error"]


DAY = day_of((1, 1))


@pytest.mark.parametrize(
    ("feature", "changes"),
    {
        "several_depots": {"depots": DAY.depots * 2},
        "vehicle_types": {"vehicle_types": DAY.vehicle_types * 2},
        "costs": {"costs": Costs(per_rejection=40)},
        "pairs": {"requests": line_day((1, None)).requests},
    }.items(),
)
def test_an_optimizer_that_declares_nothing_gets_no_day_beyond_the_first_releases(feature, changes):
    declaring = {"lns", "insertion", "pyvrp"}
    for name in BUILT_IN.keys() - {"command", *declaring}:
        with pytest.raises(InputError, match=f"needs {feature} "):
            refuse_unsupported(built(name), name, replace(DAY, **changes))


@pytest.mark.parametrize(
    ("declared", "message"),
    [(["window"], "Did you mean 'windows'"), ("windows", "a list of names")],
)
def test_a_faulty_declaration_is_refused(declared, message):
    with pytest.raises(InputError, match=message):
        dvrplab.run(SMALL, {"optimizer": Declaring(declared)})


@pytest.mark.parametrize("declared", [[], ["capacity"]])
def test_the_check_of_an_optimizer_keeps_to_what_it_supports(declared):
    class Idle(Declaring):
        def plan(self, snapshot):
            return dvrplab.Plan([])

    assert dvrplab.check_optimizer(Declaring(declared)) == []
    assert dvrplab.check_optimizer(Idle(declared)) == [
        "an easy day: it leaves 12 requests unserved"
    ]
