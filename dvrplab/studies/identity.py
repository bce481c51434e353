"""Hashes of what a run depends on, so that a study knows which results it already has."""

import hashlib
import inspect
import marshal
import pickle
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import orjson

from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.schema import Scenario
from dvrplab.scenario.setup import stated
from dvrplab.version import __version__
from optim.registry import BUILT_IN
from sim.formats.native import json_of
from sim.formats.reading import Reading


def content_digest(reading: Reading | None) -> str:
    return "" if reading is None else hashlib.sha256(json_of(reading.instance)).hexdigest()


def variant_digest(scenario: Scenario, content: str, choice: Choice, *, hindsight: bool) -> str:
    keys = stated(scenario, choice) | {"seed": None}
    digest = hashlib.sha256(
        orjson.dumps([__version__, content, hindsight, keys], option=orjson.OPT_SORT_KEYS)
    )
    for part in _own_code(choice):
        digest.update(part)
    return digest.hexdigest()[:32]


def _own_code(choice: Choice) -> Iterator[bytes]:
    """A user's optimizer changes between studies without changing its name."""
    if choice.name == "command":
        for argument in choice.options["args"]:
            with suppress(OSError, ValueError):
                if (file := Path(choice.options["folder"], argument)).is_file():
                    yield file.read_bytes()
    if choice.name in BUILT_IN:
        return
    maker = choice.maker
    kind = maker if isinstance(maker, type) or inspect.isfunction(maker) else type(maker)
    try:
        # A script's own class stands beside the study's keys, which may change freely.
        yield inspect.getsource(
            kind if kind.__module__ == "__main__" else inspect.getmodule(kind) or kind
        ).encode()
    except (OSError, TypeError):  # typed into an interpreter
        for code in (getattr(member, "__code__", None) for member in (kind, *vars(kind).values())):
            yield marshal.dumps(code and code.replace(co_filename="", co_firstlineno=1), 2)
    for value in (
        *choice.options.values(),
        *(() if kind is maker else getattr(maker, "__dict__", {}).values()),
    ):
        try:
            yield pickle.dumps(value)
        except Exception:  # its address then makes every study run it anew, which is safe
            yield repr(value).encode()
