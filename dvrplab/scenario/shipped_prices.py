"""A shipped scenario runs under any optimizer, also one that cannot plan for its prices."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dvrplab.scenario.changes import changed
from dvrplab.scenario.optimizers import choose
from dvrplab.scenario.schema import OptimizerKeys
from dvrplab.scenario.values import listed
from sim.errors import InputError, InputWarning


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


def _optimizers_in(given: Mapping[str, Any]) -> Iterator[Any]:
    variants = given.get("variants")
    named = variants.values() if isinstance(variants, Mapping) else ()
    for section in (given, given.get("sweep"), *named):
        if isinstance(section, Mapping):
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
