"""Settings side by side: their means, their differences from the baseline, and their ranks."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np

from dvrplab.formatting import SHARES
from dvrplab.studies.analysis.ranking import Ranking, by_distance
from dvrplab.studies.analysis.statistics import (
    ROUNDING,
    Estimate,
    estimate,
    holm,
    minus,
    verdict,
    where,
)
from sim.model.travel import Floats

# Makes new rows of an array whose rows are settings, by subtracting or averaging them.
Contrast = Callable[[Floats], Floats]
T = TypeVar("T")


class OnDemand(dict[str, T]):
    """A value for each metric, worked out when it is first asked for."""

    def __init__(self, work_out: Callable[[str], T]) -> None:
        self._work_out = work_out

    def __missing__(self, metric: str) -> T:
        return self.setdefault(metric, self._work_out(metric))


class Stages(NamedTuple):
    """In a race: how many seeds each setting had, and the comparison on the first so many."""

    seeds: np.ndarray
    on_first: Callable[[int], "Comparison"]


class Comparison:
    """`values[metric]` is indexed by setting, then by anything, and last by what is paired.

    `steps` has the least by which a metric can change, for those that count something. With
    `stages`, two settings are compared on the seeds that both had.
    """

    def __init__(
        self,
        values: dict[str, Floats],
        baseline: int,
        steps: Mapping[str, Floats | float] | None = None,
        ranking: Ranking | None = None,
        stages: Stages | None = None,
    ) -> None:
        self._ranking = ranking or by_distance(len(values["distance"]))
        self.values, self.baseline, self._steps = values, baseline, steps or {}
        self.aim, self._stages = self._ranking.aim, stages
        self.means = OnDemand(lambda metric: self.mean_of(metric, lambda rows: rows))
        self.differences = OnDemand(self._from_baseline)
        self.here = OnDemand(lambda metric: self.holds_here(metric, baseline))

    def shared_by(self, settings: list[int] | slice = slice(None)) -> "Comparison":
        """Return the comparison on the seeds that all of these settings had."""
        stages = self._stages
        return self if stages is None else stages.on_first(int(stages.seeds[settings].min()))

    def repeats(self, metric: str) -> Floats:
        """Return the independent observations of a metric, which are on the last axis."""
        return self.values[metric]

    def contrast(self, metric: str, contrast: Contrast) -> Estimate:
        return self._difference(metric, contrast, np.zeros(()))

    def mean_of(self, metric: str, contrast: Contrast) -> Estimate:
        return _within(self._estimate(metric, contrast), *self._range_of(metric))

    def against(self, metric: str, other: int) -> Estimate:
        """Return each setting's difference from another. Its p-values are not yet corrected."""
        if self._stages:
            parts = [(own, stage.against(metric, other)) for own, stage in self.stages_with(other)]
            return reduce(lambda whole, part: where(part[0], part[1], whole), parts, parts[0][1])
        found = self._difference(metric, difference_from(other), self._step(metric, other))
        found.p[other] = np.nan  # it is not one of the comparisons
        least, most = self._range_of(metric)
        return _within(found, least - most, most - least)

    def holds_here(self, metric: str, other: int) -> np.ndarray:
        """Whether a difference is clear on the study's own days, if not on days like them."""
        if self._stages:
            parts = (own & s.holds_here(metric, other) for own, s in self.stages_with(other))
            return reduce(np.logical_or, parts)
        return self._holds_here(metric, other)

    def stages_with(self, other: int) -> Iterator[tuple[np.ndarray, "Comparison"]]:
        """Yield the settings that share as many seeds with another, and the comparison on those."""
        assert self._stages is not None
        shared = np.minimum(self._stages.seeds, self._stages.seeds[other])
        for count in np.unique(shared).tolist():
            yield shared == count, self._stages.on_first(count)

    def _holds_here(self, metric: str, other: int) -> np.ndarray:
        return np.zeros(self.values[metric].shape[:-1], dtype=bool)

    def _step(self, metric: str, other: int) -> Floats:
        are_repeats = self.are_repeats & self.are_repeats[other]
        return np.where(are_repeats, 0.0, self._steps.get(metric, 0.0))

    def _range_of(self, metric: str) -> tuple[float, float]:
        if metric == "hindsight_gap":
            return -1, math.inf
        # Overtime can take utilisation past a whole day.
        is_bounded = metric in SHARES and not (self.values[metric] > 1).any()
        return 0, 1 if is_bounded else math.inf

    def _estimate(self, metric: str, contrast: Contrast, step: Floats | float = 0.0) -> Estimate:
        return estimate(contrast(self.values[metric]), step)

    def _difference(self, metric: str, contrast: Contrast, step: Floats) -> Estimate:
        return self._estimate(metric, contrast, step)

    def _from_baseline(self, metric: str) -> Estimate:
        difference = self.against(metric, self.baseline)
        return difference._replace(p=holm(difference.p))

    @cached_property
    def are_repeats(self) -> np.ndarray:
        """Whether a setting's runs are one run over again, as their distances and costs tell."""
        both = np.array([self.values["distance"], self.values[self._ranking.aim]])
        most = np.fmax.reduce(both, axis=-1)
        return (most - np.fmin.reduce(both, axis=-1) <= ROUNDING * most).all(axis=0)

    @cached_property
    def serves_most(self) -> np.ndarray:
        """Whether no other setting serves a larger share, or as large a share of more requests."""
        is_top = self.is_whole | ~self.is_whole.any(axis=0)
        for metric in ("share_served", "served"):
            means = np.where(is_top, np.nan_to_num(self.means[metric].mean, nan=-1), -1)
            is_top &= means >= np.maximum(means.max(axis=0) - ROUNDING, 0)
        return is_top

    @cached_property
    def ranks(self) -> np.ndarray:
        """Serving comes first unless rejections have a price. Fewer results put a setting last."""
        ranking = self._ranking
        share, served, aim = (
            np.round(self.means[m].mean, 9) for m in ("share_served", "served", ranking.aim)
        )
        share[~ranking.serves_first] = served[~ranking.serves_first] = 0
        if ranking.aim == "cost_per_order":
            served[:] = 0  # more requests are no merit where the cost of each is known
        results = self._results() if ranking.is_race else self.is_whole.astype(int)
        keys, ranks = np.array([aim, -served, -share, -results]), np.zeros(aim.shape, int)
        for group in ranking.groups:
            ranks[group] = np.argsort(np.lexsort(keys[:, group], axis=0), axis=0) + 1
        return ranks

    @property
    def is_whole(self) -> np.ndarray:
        counts = self._results()
        return counts == counts.max(axis=0)

    def _results(self) -> Floats:
        return self.means["distance"].size

    def columns(self, index: tuple[int, ...], metrics: tuple[str, ...]) -> dict[str, Any]:
        row: dict[str, Any] = {"rank": int(self.ranks[index])}
        for metric in metrics:
            mean, difference = self.means[metric].at(index), self.differences[metric].at(index)
            ends = ("mean", "low", "high", "diff", "diff_low", "diff_high", "p")
            for end, value in zip(ends, (*mean[:3], *difference[:4]), strict=True):
                row[f"{metric}_{end}"] = plain(float(value))
            row[f"{metric}_verdict"] = (
                "baseline"
                if index[0] == self.baseline
                else verdict(difference, self.here[metric][index])
            )
        return row


def difference_from(other: int) -> Contrast:
    return lambda rows: minus(rows, rows[other])


def _within(found: Estimate, least: float, most: float) -> Estimate:
    """Cut an interval where the figure ends. What is cut off could not hold the true mean."""
    return found._replace(low=np.maximum(found.low, least), high=np.minimum(found.high, most))


def plain(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
