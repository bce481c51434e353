"""Fitting a shipped scenario to the user's own instance, or to an optimizer without costs."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dvrplab.scenario.catalogue import shipped
from dvrplab.scenario.changes import changed
from dvrplab.scenario.optimizers import choose
from dvrplab.scenario.schema import OptimizerKeys
from dvrplab.scenario.values import listed
from sim.errors import InputError, InputWarning


def form_for(name: str, settings: Mapping[str, Any]) -> str:
    """Return the name of its plain form, if it has one and the settings bring their own instance.

    The hours, fleet and prices of a made-up day would contradict that instance, or distort it.
    """
    plain = f"plain/{name}"
    has_instance = any(keys.get("instance") for keys in _sections(changed({}, settings)))
    if not (has_instance and plain in shipped()):
        return name
    warnings.warn(
        f"The hours, fleet and prices of the shipped scenario {name} belong to a made-up day, so "
        f"{plain} runs on your instance in its place. To keep them, copy it with `dvrplab "
        f"scenarios {name} --out FILE`.",
        InputWarning,
        stacklevel=4,
    )
    return plain


def keys_to_drop(
    name: str, keys: Mapping[str, Any], settings: Mapping[str, Any], folder: Path
) -> dict[str, None]:
    """Return the changes that take its prices and its goal away, if the settings call for that.

    Prices that the settings give are the user's own, and are never dropped.
    """
    given = changed({}, settings)
    if "costs" not in keys or "costs" in given:
        return {}
    for optimizer in _optimizers_in(given):
        if unable := _name_if_unable(optimizer, folder):
            warnings.warn(
                f"{unable} cannot plan for costs, so the shipped scenario {name} runs without its "
                "prices and its goal. Requests served and distance are what counts.",
                InputWarning,
                stacklevel=4,
            )
            return {"costs": None, "goal": None}
    return {}


def _sections(given: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """Return all that can set a scenario key: the settings, their sweep and their variants."""
    variants = given.get("variants")
    named = variants.values() if isinstance(variants, Mapping) else ()
    return [keys for keys in (given, given.get("sweep"), *named) if isinstance(keys, Mapping)]


def _optimizers_in(given: Mapping[str, Any]) -> Iterator[Any]:
    for section in _sections(given):
        for key in ("optimizer", "optimizer.name"):
            yield from listed(section.get(key) or [])


def _name_if_unable(optimizer: Any, folder: Path) -> str | None:
    # A faulty optimizer is reported later, with the place of its key.
    with suppress(InputError, ValidationError):
        keys = changed({}, {"optimizer": optimizer})["optimizer"]
        choice = choose(OptimizerKeys.model_validate(keys), folder)
        of_class = getattr(choice.maker, "supported_features", None)
        if "costs" not in (choice.options.get("supported_features") or of_class or ()):
            return choice.name
    return None
