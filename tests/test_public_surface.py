"""What is released must keep working. Lines may be added to public_surface.txt, but none may go."""

import dataclasses
import inspect
from pathlib import Path

import typer

import dvrplab
from dvrplab.cli import app
from dvrplab.scenario.faults import keys_of
from dvrplab.scenario.optimizers import choose
from dvrplab.scenario.schema import OptimizerKeys, Scenario
from optim.registry import BUILT_IN
from tests.running import SMALL

INTERNAL = ("known", "policy", "futures", "start", "view", "duty")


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
    yield from (f"summary {key}" for key in dvrplab.run(SMALL | {"costs.per_hour": 1}).summary)


def test_the_public_surface_is_as_pinned():
    pinned = Path(__file__).with_name("public_surface.txt").read_text().splitlines()
    assert sorted(surface()) == sorted(pinned)
