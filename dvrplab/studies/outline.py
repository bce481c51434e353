"""study.json: which runs a study is made of. With their results, it gives every table again."""

import hashlib
import math
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, Final, Literal, Self

import numpy as np
from pydantic import BaseModel, ValidationError, model_validator

from dvrplab.paths import ORDER_LOG_ENDINGS, STUDY_NAME
from sim.errors import InputError
from sim.files.text import read_text
from sim.log.bill import BILL
from sim.log.metrics import METRICS, QUEUEING

STUDY_VERSION: Final = 2
VARIANT = "variant"
# These say which day is simulated; the other keys say how.
DAY_KEYS = ("instance", "date")
HINDSIGHT = ("hindsight_distance", "hindsight_gap")

Cell = str | int | float


class Prices(BaseModel):
    """`value` names the column of values. Serving comes first where a rejection has no price."""

    costs: dict[str, float]
    value: str | None = None
    serves_first: bool


class Variant(BaseModel):
    """`cells` has its value of each swept key, and `changes` what a named variant sets.

    `digest` and `hindsight` are hashes of all but the seed that its runs depend on.
    `vehicles` is the size of its fleet, where the scenario gives it.
    """

    cells: list[Cell]
    changes: dict[str, Cell] = {}
    digest: str
    hindsight: str | None = None
    prices: Prices | None = None
    vehicles: int | None = None


class Requirement(BaseModel):
    """A service level: a bound on the mean of a metric."""

    metric: str
    bound: float
    is_minimum: bool


class Level(Requirement):
    """The service level of a breaking-point study, whose `key` runs from easy to hard."""

    key: str


class Goal(BaseModel):
    """`aim` is a metric or a swept key. Without one, it is what the settings are ranked by."""

    aim: str | None = None
    is_maximum: bool = False
    levels: list[Requirement] = []
    within: float | None = None


class Race(BaseModel):
    """How far a race has come. `seeds` says how many of the study's seeds each setting is given.

    The settings in `confirmed` are also run on the `fresh_seeds`, which have no part in the race.
    """

    seeds: list[int]
    fresh_seeds: list[int]
    confirmed: list[int] = []
    is_over: bool = False


class Outline(BaseModel):
    """`variants` are every combination of the `axes`, the last axis changing fastest.

    `baseline` has the index of the baseline's value on each axis. `adds_up` tells an operator's
    days, which pool by totals, from benchmark instances. `has_today` tells whether the baseline is
    the scenario's own setting, or one that it names. `hours` are the depot's, if all share them.
    `vehicle` is the name of the fleet's only type. `further_metrics` are those that only some
    kinds of day have in their summaries.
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
    further_metrics: list[str] = []
    has_today: bool = False
    vehicle: str | None = None
    hours: tuple[float, float] | None = None
    goal: Goal | None = None
    race: Race | None = None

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

    @property
    def levels(self) -> list[Requirement]:
        return [*(self.goal.levels if self.goal else ()), *filter(None, [self.level])]

    @property
    def service(self) -> Requirement:
        """The first service level, or else that of serving all."""
        return next(iter(self.levels), Requirement(metric="share_served", bound=1, is_minimum=True))

    @cached_property
    def has_costs(self) -> bool:
        return any(variant.prices for variant in self.variants)

    @cached_property
    def has_costs_throughout(self) -> bool:
        return all(any(self.variants[n].prices for n in row) for row in self.numbers)

    @cached_property
    def metrics(self) -> tuple[str, ...]:
        """The figures that this study's runs have."""
        has_hindsight = self.variants[0].hindsight is not None
        groups = (
            (METRICS, True),
            (self.further_metrics, True),
            (QUEUEING, self.has_docks),
            (BILL, self.has_costs),
            (("hindsight_cost",), has_hindsight and self.has_costs),
            (HINDSIGHT, has_hindsight),
        )
        return tuple(metric for metrics, is_given in groups if is_given for metric in metrics)

    @cached_property
    def numbers(self) -> np.ndarray:
        """The index of each variant, by setting and day."""
        keys = list(self.axes)
        order = sorted(range(len(keys)), key=lambda axis: keys[axis] in DAY_KEYS)
        table = np.arange(len(self.variants)).reshape([*map(len, self.axes.values())])
        days = math.prod(len(self.axes[key]) for key in keys if key in DAY_KEYS)
        return table.transpose(order).reshape(-1, days)

    @property
    def size(self) -> int:
        """The number of runs, without those of hindsight."""
        return sum(len(seeds) for _, seeds in self.runs())

    def runs(self) -> Iterator[tuple[Variant, list[int]]]:
        """Yield each variant with the seeds that it is run on."""
        settings = np.argsort(self.numbers, axis=None) // self.numbers.shape[1]
        for variant, setting in zip(self.variants, settings.tolist(), strict=True):
            if (race := self.race) is None:
                yield variant, self.seeds
            else:
                fresh = race.fresh_seeds if setting in race.confirmed else []
                yield variant, [*self.seeds[: race.seeds[setting]], *fresh]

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
