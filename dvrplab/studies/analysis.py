"""Comparing a study's settings: on each day, and across days once those are normalised."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from dvrplab.spelling import SHARES
from dvrplab.studies.figures import WALL_CLOCK, Figures, metrics_of
from dvrplab.studies.statistics import Estimate, estimate, holm, paired, verdict
from sim.travel import Floats

_SAME = 1e-9


class Comparison:
    """`values[metric]` is indexed by setting, then by anything, and last by what is paired."""

    def __init__(self, values: dict[str, Floats], baseline: int) -> None:
        self.values, self.baseline = values, baseline
        self.means = {metric: estimate(figures) for metric, figures in values.items()}
        self.differences = {metric: self._from_baseline(f) for metric, f in values.items()}

    def _from_baseline(self, figures: Floats) -> Estimate:
        difference = paired(figures, figures[self.baseline])
        difference.p[self.baseline] = np.nan  # it is not one of the comparisons
        return difference._replace(p=holm(difference.p))

    @cached_property
    def serves_most(self) -> np.ndarray:
        """Whether no other setting serves a larger share, or as large a share of more requests."""
        is_top = self._is_whole | ~self._is_whole.any(axis=0)
        for metric in ("share_served", "served"):
            means = np.where(is_top, np.nan_to_num(self.means[metric].mean, nan=-1), -1)
            is_top &= means >= np.maximum(means.max(axis=0) - _SAME, 0)
        return is_top

    @cached_property
    def ranks(self) -> np.ndarray:
        """Serving comes before distance, and a setting with failed runs comes last."""
        share, served, distance = (
            np.round(self.means[m].mean, 9) for m in ("share_served", "served", "distance")
        )
        order = np.lexsort((distance, -served, -share, ~self._is_whole), axis=0)
        return np.argsort(order, axis=0) + 1

    @property
    def _is_whole(self) -> np.ndarray:
        counts = self.means["distance"].size
        return counts == counts.max(axis=0)

    def columns(self, index: tuple[int, ...], metrics: tuple[str, ...]) -> dict[str, Any]:
        row: dict[str, Any] = {"rank": int(self.ranks[index])}
        for metric in metrics:
            for suffix, found in (("", self.means[metric]), ("_diff", self.differences[metric])):
                for end, values in zip(
                    ("_mean" if not suffix else "", "_low", "_high"), found, strict=False
                ):
                    row[f"{metric}{suffix}{end}"] = plain(values[index])
            difference, p = self.differences[metric].mean[index], self.differences[metric].p[index]
            row[f"{metric}_p"] = plain(p)
            row[f"{metric}_verdict"] = (
                "baseline" if index[0] == self.baseline else verdict(difference, p)
            )
        return row


class Analysis:
    """`overall` has one figure a setting: over the seeds, or with several days over the days."""

    def __init__(self, figures: Figures) -> None:
        self.figures, self.outline = figures, figures.outline
        self.metrics, self.is_pooled = metrics_of(figures.outline), len(figures.days) > 1
        self.by_day = Comparison(figures.values, figures.baseline)
        overall = {metric: self._overall(metric) for metric in self.metrics}
        self.overall = Comparison(overall, figures.baseline)

    def _overall(self, metric: str) -> Floats:
        if not self.is_pooled:
            return self.figures.values[metric][:, 0]
        means = self.by_day.means[metric].mean
        if metric in SHARES:
            return means
        scale = means[self.figures.baseline]
        return means / np.where(scale > 0, scale, np.nan)

    @cached_property
    def rel_res(self) -> Floats:
        """Thesis (8.2), by setting and day. A setting that serves fewer requests has none."""
        distance = np.where(self.by_day.serves_most, self.by_day.means["distance"].mean, np.nan)
        best = np.fmin.reduce(distance, axis=0)
        return distance / np.where(best > 0, best, np.nan)

    def summary_rows(self) -> Iterator[dict[str, Any]]:
        means = self.by_day.means
        for s, setting in enumerate(self.figures.settings):
            for d, day in enumerate(self.figures.days):
                yield {
                    **day,
                    **setting,
                    "runs": int(means["distance"].size[s, d]),
                    "rel_res": plain(self.rel_res[s, d]),
                    "perf": plain(self.rel_res[s].sum()),
                    **self.by_day.columns((s, d), self.metrics),
                }

    def pooled_rows(self) -> Iterator[dict[str, Any]]:
        means = self.by_day.means
        for s, setting in enumerate(self.figures.settings if self.is_pooled else ()):
            yield {
                **setting,
                "days": int(self.overall.means["distance"].size[s]),
                "distance_sum": plain(means["distance"].mean[s].sum()),
                "perf": plain(self.rel_res[s].sum()),
                **self.overall.columns((s,), self.metrics),
                **{f"{name}_mean": plain(means[name].mean[s].mean()) for name in WALL_CLOCK},
            }


def plain(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
