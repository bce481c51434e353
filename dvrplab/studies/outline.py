"""study.json: which runs a study is made of. With their results, it gives every table again."""

import hashlib
from functools import cached_property
from pathlib import Path
from typing import Any, Final, Literal, Self

from pydantic import BaseModel, ValidationError, model_validator

from dvrplab.paths import ORDER_LOG_ENDINGS, STUDY_NAME
from sim.errors import InputError
from sim.files.text import read_text

STUDY_VERSION: Final = 2
VARIANT = "variant"
# These say which day is simulated; the other keys say how.
DAY_KEYS = ("instance", "date")

Cell = str | int | float


class Prices(BaseModel):
    """`value` names the column of values. Serving comes first where a rejection has no price."""

    costs: dict[str, float]
    value: str | None = None
    serves_first: bool


class Variant(BaseModel):
    """`cells` has its value of each swept key, and `changes` what a named variant sets.

    `digest` and `hindsight` are hashes of all but the seed that its runs depend on.
    """

    cells: list[Cell]
    changes: dict[str, Cell] = {}
    digest: str
    hindsight: str | None = None
    prices: Prices | None = None


class Level(BaseModel):
    """The service level of a breaking-point study, whose `key` runs from easy to hard."""

    key: str
    metric: str
    bound: float
    is_minimum: bool


class Outline(BaseModel):
    """`variants` are every combination of the `axes`, the last axis changing fastest.

    `baseline` has the index of the baseline's value on each axis. `adds_up` tells an operator's
    days, which pool by totals, from benchmark instances.
    """

    format_version: Literal[1, 2]
    version: str
    name: str
    description: str
    clock: bool
    axes: dict[str, list[Cell]]
    baseline: dict[str, int]
    seeds: list[int]
    variants: list[Variant]
    level: Level | None = None
    assumptions: list[str] = []
    published: dict[str, dict[str, float]] = {}
    adds_up: bool = False
    has_docks: bool = False

    @model_validator(mode="after")
    def _from_version_1(self) -> Self:
        """It did not keep what kind its files were, so their names must tell."""
        if self.format_version == 1:
            names = [str(name).lower() for name in self.axes.get("instance", [])]
            are_orders = bool(names) and all(name.endswith(ORDER_LOG_ENDINGS) for name in names)
            self.adds_up = "date" in self.axes or are_orders
        return self

    @property
    def setting_keys(self) -> list[str]:
        return [key for key in self.axes if key not in DAY_KEYS]

    @cached_property
    def has_costs(self) -> bool:
        return any(variant.prices for variant in self.variants)

    def keys_of(self, variant: Variant) -> dict[str, Any]:
        return dict(zip(self.axes, variant.cells, strict=True))


def run_id(digest: str, seed: int) -> str:
    return hashlib.sha256(f"{digest} {seed}".encode()).hexdigest()[:20]


def read_outline(folder: Path) -> Outline:
    path = folder / STUDY_NAME
    try:
        return Outline.model_validate_json(read_text(path))
    except ValidationError as error:
        fault = error.errors()[0]
        if fault["loc"] == ("format_version",) and isinstance(fault["input"], int):
            problem = f"has format version {fault['input']}; open it with a newer dvrplab"
        else:
            problem = "is damaged. Delete it and run the study again; the runs are kept."
        raise InputError(f"{path}: {problem}") from None
