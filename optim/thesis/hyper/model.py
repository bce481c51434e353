"""A fitted model as plain data. It can name only built-in optimizers, so it is safe to open."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError, model_validator

from optim.protocol import Optimizer
from optim.registry import BUILT_IN
from optim.thesis.instance_features import NAMES
from sim.errors import InputError
from sim.files.text import read_text

CHOOSABLE = tuple(name for name in BUILT_IN if name not in ("command", "hyper"))


class Model(BaseModel):
    """Predicts the first optimizer's distance divided by the second's."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    format_version: Literal[1]
    optimizers: tuple[dict[str, Any], dict[str, Any]]
    intercept: float
    coefficients: dict[str, float]
    leave_one_out: dict[str, float] = {}

    @model_validator(mode="after")
    def _names_what_exists(self) -> Self:
        if unknown := self.coefficients.keys() - set(NAMES):
            raise ValueError(f"there is no feature '{min(unknown)}'")
        if any(keys.get("name") not in CHOOSABLE for keys in self.optimizers):
            raise ValueError(f"a model can choose only among {', '.join(CHOOSABLE)}")
        return self

    def ratio(self, features: Mapping[str, float]) -> float:
        return self.intercept + sum(c * features[name] for name, c in self.coefficients.items())


def read_model(path: Path) -> Model:
    try:
        return Model.model_validate_json(read_text(path))
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(map(str, fault["loc"]))
        raise InputError(
            f"{path}: is not a model from `dvrplab fit` ({key} {fault['msg']})"
        ) from None


def build(keys: Mapping[str, Any], budget: Mapping[str, Any]) -> Optimizer:
    maker = resolve_name(BUILT_IN[keys["name"]])
    if not is_dataclass(maker):
        return maker()
    return TypeAdapter(maker).validate_python({**keys, **budget})
