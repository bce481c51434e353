"""What is released must keep working. Lines may be added to public_surface.txt, but none may go."""

import dataclasses
import inspect
import tomllib
from pathlib import Path

import gymnasium
import typer

import dvrplab
from dvrplab.cli import app
from dvrplab.scenario.faults import keys_of
from dvrplab.scenario.optimizers import choose
from dvrplab.scenario.schema import OptimizerKeys, Scenario
from optim.registry import BUILT_IN
from tests.running import PROJECT, SMALL, Greedy

INTERNAL = ("known", "policy", "futures", "start", "view", "duty")
EXTRAS = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
GYM_ID = "dvrplab.gym:dvrplab/Dispatch-v0"
RICH = SMALL | {"generate.kind": "couriers", "optimizer": Greedy, "costs.per_hour": 1}
RICH |= {"depot": {"loading_time": 1, "docks": 1}}
PINNED = Path(__file__).with_name("public_surface.txt").read_text().splitlines()
# Of these, only the keys that the manual promises are pinned.
RESULTS = ("schedule", "hindsight", "replay", "check", "compare", "calibrate", "recommended")


def signature(function):
    full = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in full.parameters.values()]
    return full.replace(parameters=bare, return_annotation=full.empty)


def python_names():
    for name in dvrplab.__all__:
        value = getattr(dvrplab, name)
        yield f"{name}{signature(value) if inspect.isfunction(value) or name == 'Plan' else ''}"
        if inspect.isclass(value) and not issubclass(value, Exception):
            is_data = dataclasses.is_dataclass(value)
            fields = [f.name for f in dataclasses.fields(value)] if is_data else []
            for member in sorted({*fields, *dir(value)}.difference(INTERNAL)):
                method = getattr(value, member, None)
                if not member.startswith("_"):
                    call = signature(method) if inspect.isfunction(method) else ""
                    yield f"{name}.{member}{call}"


def surface():
    yield from python_names()
    for verb, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            is_flag = parameter.opts[0].startswith("-")
            yield f"dvrplab {verb} {parameter.opts[0] if is_flag else parameter.metavar}"
    yield from (f"key {key}" for key in keys_of(Scenario))
    for name in BUILT_IN:
        keys = OptimizerKeys(name=name, **({"args": ["true"]} if name == "command" else {}))
        yield f"optimizer {name}"
        yield from (f"optimizer {name}: {option}" for option in choose(keys, Path()).options)
    yield from (f"extra {name}" for name in EXTRAS if name != "dev")
    yield f"gym Dispatch-v0{signature(gymnasium.make(GYM_ID, source=SMALL).unwrapped.__init__)}"
    yield from (f"summary {key}" for key in dvrplab.run(RICH).summary)


def test_the_public_surface_is_as_pinned():
    assert sorted(surface()) == sorted(line for line in PINNED if line.split()[0] not in RESULTS)


def test_each_result_has_its_pinned_keys():
    dvrplab.run(RICH, out="day")
    sweep = SMALL | {"sweep.t_co": [0.2, 0.8], "replications": 2, "goal.minimize": "distance"}
    results = {
        "schedule": Path("day/schedule.csv").read_text().splitlines()[0].split(","),
        "hindsight": dvrplab.hindsight(RICH).summary,
        "replay": dvrplab.replay("day").summary,
        "check": dvrplab.check(RICH, "day/schedule.csv"),
        "compare": dvrplab.compare("day", "day"),
        "calibrate": dvrplab.calibrate(PROJECT / "tests/stored/version_2_calibration/orders.csv"),
        "recommended": dvrplab.study(sweep, out="study", jobs=1).recommended,
    }
    found = {f"{name} {key}" for name in RESULTS for key in results[name]}
    assert {line for line in PINNED if line.split()[0] in RESULTS} - found == set()
