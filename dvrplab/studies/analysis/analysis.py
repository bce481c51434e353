"""Comparing a study's settings: on each day, and across days."""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

import numpy as np

from dvrplab.formatting import SHARES, is_money
from dvrplab.studies.analysis.comparison import Comparison, Stages, plain
from dvrplab.studies.analysis.figures import WALL_CLOCK, Figures
from dvrplab.studies.analysis.ranking import ranking_of
from dvrplab.studies.analysis.statistics import Estimate, moments
from dvrplab.studies.analysis.totals import Totals, denominator_of, is_percentile, rule_of
from sim.log.bill import PARTS
from sim.model.travel import Floats


class Analysis:
    """`overall` has one figure a setting, and `pooled_as` says how each metric's is made.

    An operator's days give `totals`, which are then `overall`. Benchmark instances give a `ratio`
    to the baseline, or the `mean` over instances for a share and where the baseline has a 0.
    """

    def __init__(self, figures: Figures) -> None:
        self.figures, self.outline = figures, figures.outline
        self.metrics, self.is_pooled = figures.outline.metrics, len(figures.days) > 1
        runs, baseline = figures.values, figures.baseline
        sizes = _sizes_of_counts(runs, self.metrics)
        self.ranking = ranking = ranking_of(figures)
        self.aim = ranking.aim
        self.by_day = Comparison(runs, baseline, {m: 1 / s for m, s in sizes.items()}, ranking)
        self._stages = stages = None
        if figures.given is not None:
            on_first = cache(lambda seeds: Analysis(figures.on_first(seeds)).overall)
            self._stages = stages = Stages(figures.given, on_first)
        self.totals: Totals | None = None
        self.pooled_as: dict[str, str] = {}
        steps: dict[str, Floats | float] = {m: 1 / size.mean() for m, size in sizes.items()}
        if not self.is_pooled:
            of_day = {metric: runs[metric][:, 0] for metric in self.metrics}
            self.overall = Comparison(of_day, baseline, steps, ranking, stages)
        elif self.outline.adds_up:
            self.pooled_as = {
                metric: "mean of percentiles" if is_percentile(metric) else rule_of(metric)
                for metric in self.metrics
            }
            steps |= {m: 1 / size.sum() for m, size in sizes.items() if m in SHARES}
            self.overall = self.totals = Totals(runs, baseline, steps, ranking, stages)
        else:
            self.overall = self._by_ratios(steps)

    def _by_ratios(self, steps: dict[str, Floats | float]) -> Comparison:
        values, baseline = {}, self.figures.baseline
        for metric in self.metrics:
            means = self.by_day.means[metric].mean
            is_ratio = metric not in SHARES and not (means[baseline] == 0).any()
            is_ratio &= not (is_money(metric) and np.isnan(means[baseline]).all())
            self.pooled_as[metric] = "ratio" if is_ratio else "mean"
            values[metric] = means / means[baseline] if is_ratio else means
            if is_ratio and metric in steps:
                steps[metric] = 1 / moments(means[baseline])[0]
        return Comparison(values, baseline, steps, self.ranking, self._stages)

    def is_ratio(self, metric: str) -> bool:
        return self.pooled_as.get(metric) == "ratio"

    def per_day(self, metric: str) -> float:
        """Return the factor that makes one day's figure of an overall one."""
        is_total = self.totals and rule_of(metric) == "total"
        return 1 / self.totals.is_counted.sum() if self.totals and is_total else 1.0

    def comparable(self, metric: str) -> Estimate:
        """Return the means, as they would be if every setting of a race had run on all seeds.

        A setting's few seeds may have been easy days. It keeps its proportion to the setting that
        ran longest, on the seeds that they share. Shares and service levels stay as they are.
        """
        return self.overall.means[metric].times(self.scale(metric))

    def scale(self, metric: str) -> Floats | float:
        levels = [level.metric for level in self.outline.levels]
        is_scaled = metric in ("cost", "cost_per_order", "distance", "waiting_mean")
        if not (self._stages and is_scaled) or metric in levels:
            return 1.0
        longest, means = int(self.overall.ranks.argmin()), self.overall.means[metric].mean
        scaled = means.copy()
        with np.errstate(divide="ignore", invalid="ignore"):
            for own, stage in self.overall.stages_with(longest):
                shared = stage.means[metric].mean
                scaled[own] = shared[own] * means[longest] / shared[longest]
            scaled /= scaled[self.figures.baseline] if self.is_ratio(metric) else 1
            return np.where(np.isfinite(scaled / means), scaled / means, 1.0)

    def sums(self, metric: str) -> Floats:
        """Return each setting's sum over the days, of its means over the seeds."""
        if self.totals:
            return self.totals.means[metric].mean
        return self.by_day.means[metric].mean.sum(axis=1)

    @cached_property
    def cost_parts(self) -> dict[str, Floats]:
        """The `sums` of each part of the cost that some setting pays, made comparable."""
        parts = [part for part in PARTS if part in self.metrics]
        sums = {part: self.sums(part) for part in parts}
        if self._stages and parts:  # what the fleet costs to own does not go by the seed
            owned, cost = sums["cost_owned_vehicles"], self.sums("cost")
            factor = (cost * self.scale("cost") - owned) / np.where(cost > owned, cost - owned, 1)
            sums = {part: sums[part] * factor for part in parts} | {"cost_owned_vehicles": owned}
        return {part: amounts for part, amounts in sums.items() if (amounts > 0).any()}

    @cached_property
    def days_counted(self) -> np.ndarray:
        """On how many days each setting's pooled figures rest."""
        has_day = np.isfinite(self.by_day.means["distance"].mean)
        return (has_day & (self.totals.is_counted if self.totals else True)).sum(axis=1)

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
        sums = {m: self.sums(m) for m in self.metrics if rule_of(m) == "total"}
        for s, setting in enumerate(self.figures.settings if self.is_pooled else ()):
            yield {
                **setting,
                "days": int(self.days_counted[s]),
                "distance_sum": plain(sums["distance"][s]),
                "perf": plain(self.rel_res[s].sum()),
                **self.overall.columns((s,), self.metrics),
                **{f"{name}_mean": plain(means[name].mean[s].mean()) for name in WALL_CLOCK},
                **{f"{metric}_sum": plain(values[s]) for metric, values in sums.items()},
                **{f"{metric}_pooled_as": how for metric, how in self.pooled_as.items()},
            }


def _sizes_of_counts(runs: dict[str, Floats], metrics: tuple[str, ...]) -> dict[str, Floats]:
    """For each metric that is a count or a share of one, return by day what it is divided by."""
    wanted = np.fmax.reduce(denominator_of("share_served", runs), axis=(0, 2), initial=1)
    totals = (m for m in metrics if rule_of(m) == "total" and not is_money(m) and m != "queueing")
    counts = [m for m in totals if not (runs[m] % 1 > 0).any()]
    shares = ("share_served", "share_on_time")
    return {m: wanted if m in shares else np.ones_like(wanted) for m in (*counts, *shares)}
