"""A scenario as the user wrote it, which can still be changed, and knows where each key is from."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dvrplab.scenario.catalogue import shipped
from dvrplab.scenario.changes import changed, plain_key
from dvrplab.scenario.faults import explain
from dvrplab.scenario.files import find_file
from dvrplab.scenario.schema import SCENARIO_VERSION, Scenario
from dvrplab.scenario.shipped_fit import form_for, keys_to_drop
from dvrplab.scenario.yaml_text import parse_yaml
from sim import limits
from sim.errors import InputError, suggestion
from sim.files.text import head, read_text, stem

Source = str | os.PathLike[str] | Mapping[str, Any] | None
Settings = Mapping[str, Any] | None

_SCENARIO_KEY = re.compile(
    rb"(?im)^(\xef\xbb\xbf)?(instance|generate|sweep|optimizer|t_co|n_ts|slice_length) *:"
)


@dataclass(frozen=True)
class Draft:
    keys: dict[str, Any]
    name: str = "day"
    folder: Path = field(default_factory=Path)
    origins: Mapping[str, str] = field(default_factory=dict)

    def changed(self, settings: Settings) -> "Draft":
        if not settings:
            return self
        names = [plain_key(key) for key in settings]
        origins = {
            key: origin
            for key, origin in self.origins.items()
            if not any(f"{key}.".startswith(f"{name}.") for name in names)
        }
        return replace(self, keys=changed(self.keys, settings), origins=origins)

    def over(self, defaults: Mapping[str, Any]) -> "Draft":
        return replace(self, keys=changed(defaults, self.keys))

    def validated(self) -> Scenario:
        if (version := self.keys.get("format_version", SCENARIO_VERSION)) != SCENARIO_VERSION:
            newest = f"this dvrplab reads {SCENARIO_VERSION}; a higher one needs a newer dvrplab"
            raise self.error("format_version", f"it is {version}, and {newest}")
        try:
            return Scenario.model_validate(self.keys)
        except ValidationError as error:
            raise self.error(*explain(error, Scenario)) from None

    def error(self, key: str, problem: str) -> InputError:
        origin = self.origins.get(key)
        return InputError(": ".join(filter(None, (origin, key, problem))))


def draft_of(source: Source, settings: Settings = None, seed: int | None = None) -> Draft:
    """Take a scenario or instance file, a shipped scenario's name, a mapping, or nothing."""
    if source is None or isinstance(source, Mapping):
        draft = Draft(changed({}, source or {}))
    else:
        path = _locate(os.fspath(source))
        if settings and path == shipped().get(name := os.fspath(source)):
            draft = _read(shipped()[form_for(name, settings)])
            draft = draft.changed(keys_to_drop(name, draft.keys, settings, draft.folder))
        elif _is_scenario(path):
            draft = _read(path)
        else:
            draft = Draft({"instance": str(path)}, stem(path))
    return draft.changed(settings).changed(None if seed is None else {"seed": seed})


def _locate(name: str) -> Path:
    if name in shipped() and not Path(name).is_file():
        return shipped()[name]
    try:
        return find_file(name, Path())
    except InputError as error:
        if Path(name).suffix or Path(name).is_dir():
            raise
        raise InputError(
            f"{error} Nor is it a shipped scenario. {suggestion(name, shipped())}"
        ) from None


def _is_scenario(path: Path) -> bool:
    is_named_so = path.name.lower().removesuffix(".gz").endswith((".yaml", ".yml"))
    return is_named_so or _SCENARIO_KEY.search(head(path, 5000)) is not None


def _read(path: Path) -> Draft:
    keys, lines = parse_yaml(read_text(path, limit=limits.SCENARIO_BYTES), path)
    if not isinstance(keys, dict):
        raise InputError(f"{path}: a scenario is made of `key: value` lines, such as `t_co: 0.5`")
    origins = {"": str(path)} | {key: f"{path}, line {line}" for key, line in lines.items()}
    return Draft(changed({}, keys), stem(path), path.parent, origins)
