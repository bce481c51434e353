"""Pydantic's errors in a user's words."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from sim.errors import suggestion


def explain(error: ValidationError, model: type[BaseModel]) -> tuple[str, str]:
    """Return the dotted key of the first fault, and what is wrong with it."""
    faults = error.errors()
    # A misspelt key also makes the right one missing, and the spelling is the cause.
    fault = next((f for f in faults if f["type"] == "extra_forbidden"), faults[0])
    key, kind, given = ".".join(map(str, fault["loc"])), fault["type"], fault["input"]
    if kind == "extra_forbidden":
        return key, f"there is no such key. {_key_hint(key, model)}"
    if kind == "value_error":
        return key, str(fault["ctx"]["error"])
    if kind == "missing":
        return key, "this key is needed"
    if kind in ("model_type", "dict_type"):
        return key, f"this takes keys of its own, as {{key: value}}, not {given!r:.60}"
    problem = f"{fault['msg'].replace('Input should', 'it should')}, not {given!r:.60}"
    if kind == "literal_error":
        choices = fault["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        if close := get_close_matches(str(given).lower(), choices, n=1):
            problem += f". Did you mean '{close[0]}'?"
    return key, problem


def _key_hint(key: str, model: type[BaseModel]) -> str:
    *parents, word = (part for part in key.split(".") if not part.isdigit() or part == key)
    section, known = "".join(f"{parent}." for parent in parents), list(keys_of(model))
    if named := re.match(r"(fleet\.types\.|depots\.)([^.]+)\.(.+)", key):
        start, name, rest = named.groups()
        *parents, word = (part for part in rest.split(".") if not part.isdigit() or part == rest)
        section = start + "".join(f"{parent}." for parent in parents)
        if not parents and word[0].isdigit():
            return f"A name cannot hold a dot; write {name}_{word}."
        known = [k for k in known if k.startswith(start)]
        siblings = [k.removeprefix(section) for k in known if k.rpartition(".")[0] == section[:-1]]
        return suggestion(word, siblings)
    siblings = [k.removeprefix(section) for k in known if k.rpartition(".")[0] == section[:-1]]
    elsewhere = [k for k in known if k.rpartition(".")[2] == word]
    return f"Did you mean '{elsewhere[0]}'?" if elsewhere else suggestion(word, siblings)


def keys_of(model: type[BaseModel]) -> Iterator[str]:
    """Yield every dotted key of a model."""
    for name, field in model.model_fields.items():
        key = field.alias or name
        yield key
        for section in _sections_in(field.annotation):
            yield from (f"{key}.{inner}" for inner in keys_of(section))


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if (
        isinstance(annotation, type)
        and not get_args(annotation)
        and issubclass(annotation, BaseModel)
    ):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections_in(argument)
