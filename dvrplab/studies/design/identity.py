"""Hashes of what a run depends on, so that a study knows which results it already has."""

import hashlib
import pickle
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import FunctionType

import orjson

from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.schema import Scenario
from dvrplab.scenario.setup import stated
from dvrplab.studies.workers.plug_in_code import PlugInCode
from dvrplab.version import __version__
from optim.registry import BUILT_IN
from sim.formats.native import json_of
from sim.formats.reading import Reading
from sim.log.history_data import history_data_of


def content_digest(reading: Reading | None) -> str:
    """The other days of a log count too, since they decide this one's default hours."""
    if reading is None:
        return ""
    days = filter(None, (reading.instance, reading.all_days))
    parts = [*map(json_of, days)]
    if (past := reading.past) and past.history:
        # The files' names do not count, and whether a day has a date does.
        sources = [source._replace(file="")[:] for source in past.sources]
        parts.append(orjson.dumps([history_data_of(past.history), sources, reading.date]))
    return hashlib.sha256(b"".join(parts)).hexdigest()


def variant_digest(
    scenario: Scenario, content: str, choice: Choice, code: PlugInCode, *, hindsight: bool
) -> str:
    keys = stated(scenario, choice) | {"seed": None}
    digest = hashlib.sha256(
        orjson.dumps([__version__, content, hindsight, keys], option=orjson.OPT_SORT_KEYS)
    )
    for part in _own_parts(choice, code):
        digest.update(part)
    return digest.hexdigest()[:32]


def _own_parts(choice: Choice, code: PlugInCode) -> Iterator[bytes]:
    """A user's optimizer changes between studies without changing its name."""
    if choice.name == "command":
        for argument in choice.options["args"]:
            with suppress(OSError, ValueError):
                if (file := Path(choice.options["folder"], argument)).is_file():
                    yield file.read_bytes()
                    if file.suffix == ".py":
                        yield code.digest_of_script(file)
    if choice.name in BUILT_IN:
        return
    maker = choice.maker
    is_object = not isinstance(maker, type | FunctionType)
    values = [
        *choice.options.values(),
        *(getattr(maker, "__dict__", {}).values() if is_object else ()),
    ]
    yield code.digest_of(maker, values)
    for value in values:
        try:
            yield pickle.dumps(value)
        except Exception:  # its address then makes every study run it anew, which is safe
            yield repr(value).encode()
