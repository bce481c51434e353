"""From `optimizer:` to an object. Options are validated against its constructor's annotations."""

import copy
import importlib
import inspect
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, get_type_hints

from pydantic import BaseModel, ConfigDict, ValidationError, create_model
from pydantic_core import to_jsonable_python

from dvrplab.scenario.faults import explain
from dvrplab.scenario.files import find_file
from dvrplab.scenario.schema import OptimizerKeys
from optim.protocol import Optimizer
from optim.registry import BUILT_IN
from sim.errors import InputError, suggestion
from sim.file_names import escaped

ENTRY_POINTS = "dvrplab.optimizers"


@dataclass(frozen=True)
class Choice:
    """`maker` is a class to call with `options`, or an optimizer to copy for each day."""

    name: str
    maker: Any
    options: Mapping[str, Any] = field(default_factory=dict)

    def build(self) -> Optimizer:
        try:
            if not isinstance(self.maker, type) and hasattr(self.maker, "plan"):
                return self.maker
            optimizer = self.maker(**copy.deepcopy(dict(self.options)))
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"optimizer: {self.name} could not be set up: {error}") from error
        if not callable(getattr(optimizer, "plan", None)):
            raise InputError(f"optimizer: {self.name} has no method plan(snapshot)")
        return optimizer

    def described(self) -> dict[str, Any]:
        options = {k: v for k, v in self.options.items() if v is not None and k != "folder"}
        plain = to_jsonable_python(escaped(options), fallback=_type_name)
        return {"name": escaped(self.name), **plain}


def choose(keys: OptimizerKeys, folder: Path) -> Choice:
    options = dict(keys.model_extra or {})
    if isinstance(keys.name, str):
        name = keys.name.lower() if keys.name.lower() in BUILT_IN else keys.name
        maker = _find(name, folder.resolve())
    elif hasattr(keys.name, "plan"):
        maker, name = keys.name, _type_name(keys.name)
        if not isinstance(maker, type):
            if options:
                raise InputError(
                    f"optimizer.{min(options)}: an object takes no options; pass its class"
                )
            return Choice(name, maker)
    else:
        raise InputError(f"optimizer: {keys.name!r} is no name, and has no method plan(snapshot)")
    model = _options_model(maker)
    # A budget means nothing to a method that does not search, and a sweep may still give it one.
    budget = keys.model_dump(
        include={"evaluations", "seconds"} & model.model_fields.keys(), exclude_none=True
    )
    spelling = {option.lower(): option for option in model.model_fields}
    options = {spelling.get(key, key): value for key, value in options.items()} | budget
    if name == "command":
        options.setdefault("folder", str(folder.resolve()))
    if name == "hyper" and isinstance(options.get("model"), str):
        from optim.thesis.hyper.model import read_model

        options["model"] = read_model(find_file(options["model"], folder))
    try:
        return Choice(name, maker, dict(model.model_validate(options)))
    except ValidationError as error:
        key, problem = explain(error, model)
        raise InputError(f"optimizer.{key} (of {name}): {problem}") from None


def is_safe(described: object) -> bool:
    """Tell whether a log's optimizer is one of ours, and so runs no code that the log names."""
    if not isinstance(described, Mapping) or isinstance(described.get("model"), str):
        return False
    return described.get("name") in [name for name in BUILT_IN if name != "command"]


@cache
def _find(name: str, folder: Path) -> Any:
    target = BUILT_IN.get(name, name)
    if ":" not in target:
        installed = {point.name: point.value for point in entry_points(group=ENTRY_POINTS)}
        if name not in installed:
            hint = suggestion(name, [*BUILT_IN, *installed])
            raise InputError(
                f"optimizer: there is no '{name}'. {hint} Name your own as module:Class."
            )
        target = installed[name]
    elif name not in BUILT_IN:
        sys.path += [path for path in (str(folder), str(Path.cwd())) if path not in sys.path]
        importlib.invalidate_caches()
    try:
        maker = resolve_name(target)
    except InputError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"optimizer: {name} could not be imported ({cause})") from error
    if not callable(maker):
        raise InputError(f"optimizer: {name} is not a class")
    return maker


@cache
def _options_model(maker: Callable[..., Any]) -> type[BaseModel]:
    if isinstance(maker, type) and issubclass(maker, BaseModel):
        return maker
    try:
        parameters = inspect.signature(maker).parameters.values()
        owner = maker.__init__ if isinstance(maker, type) else maker  # type: ignore[misc]
        hints = get_type_hints(owner, include_extras=True)
    except (NameError, TypeError, ValueError) as error:
        raise InputError(f"optimizer: the options of {maker} cannot be read ({error})") from None
    fields: dict[str, Any] = {
        p.name: (hints.get(p.name, Any), _default(maker, p))
        for p in parameters
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    }
    config = ConfigDict(
        extra="allow" if any(p.kind is p.VAR_KEYWORD for p in parameters) else "forbid",
        arbitrary_types_allowed=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
    )
    return create_model("Options", __config__=config, **fields)


def _default(maker: Any, parameter: inspect.Parameter) -> Any:
    declared = getattr(maker, "__dataclass_fields__", {}).get(parameter.name)
    if declared is not None and callable(declared.default_factory):
        return declared.default_factory()
    return ... if parameter.default is parameter.empty else parameter.default


def _type_name(value: Any) -> str:
    kind = value if isinstance(value, type) else type(value)
    return f"{kind.__module__}:{kind.__qualname__}"
