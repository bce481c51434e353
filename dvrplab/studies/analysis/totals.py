"""An operator's days taken together, as if they were one long day."""

from typing import Literal, NamedTuple

import numpy as np

from dvrplab.formatting import SHARES
from dvrplab.studies.analysis.comparison import (
    Comparison,
    Contrast,
    OnDemand,
    Stages,
    difference_from,
)
from dvrplab.studies.analysis.ranking import Ranking
from dvrplab.studies.analysis.statistics import Estimate, holm, moments, student, where
from sim.model.travel import Floats

# Fewer effective days than this tell too little of how days differ, so intervals go over seeds.
FEWEST_DAYS = 5
# With a single seed the days are all that there is to go by.
FEWEST_DAYS_OF_ONE_SEED = 2
# Days agree on a difference if its sum is this share of the sum of its sizes. Higher is stricter.
AGREEMENT = 0.8
# These go with the number of days, where other totals go with the number of orders.
_DAILY_COSTS = ("cost_vehicles", "cost_owned_vehicles")
_DAILY = {"vehicles_used", "breakdowns", "evaluations", "fallbacks", *_DAILY_COSTS}

Rule = Literal["total", "weighted", "maximum"]


def rule_of(metric: str) -> Rule:
    if metric.endswith("_max"):
        return "maximum"
    is_mean = metric.endswith(("_mean", "_p95", "_per_order"))
    return "weighted" if metric in SHARES or is_mean else "total"


def is_percentile(metric: str) -> bool:
    """Percentiles of days give no percentile of all their requests, so their mean stands in."""
    return metric.endswith("_p95")


def denominator_of(metric: str, values: dict[str, Floats]) -> Floats:
    """Return what a share or a mean is taken over, in each run."""
    if metric in ("share_served", "share_on_time"):
        return values["requests"] - values["cancelled"]
    if metric == "hindsight_gap" and (cost := values.get("hindsight_cost")) is not None:
        return np.where(np.isnan(cost), values["hindsight_distance"], cost)
    if metric == "queueing_mean":
        return values["vehicles_used"] + values["reloads"]
    others = {"utilisation": "vehicles_used", "hindsight_gap": "hindsight_distance"}
    return values[others.get(metric, "requests" if metric in SHARES else "served")]


class _Pooled(NamedTuple):
    """A metric over all days, by setting; the others are indexed next by seed or by day."""

    figure: Floats
    by_seed: Floats
    without_day: Floats
    from_day: Floats


class Totals(Comparison):
    """`runs[metric]` is indexed by setting, day and seed, and `values[metric]` by setting and seed.

    Days and seeds are both taken as random. The days' part of the variance is a jackknife's, whose
    freedom comes from Kish's effective number of days, so that tiny days add no certainty. Where
    that number is too small, `is_over_days` is false and the estimates are of these days alone.
    """

    def __init__(
        self,
        runs: dict[str, Floats],
        baseline: int,
        steps: dict[str, Floats | float],
        ranking: Ranking | None = None,
        stages: Stages | None = None,
    ) -> None:
        self._has_run = np.isfinite(runs["distance"])
        has_day = self._has_run.sum(axis=2) > 0
        # Totals compare only over the same days.
        is_shared = has_day[has_day.any(axis=1)].all(axis=0)
        self.is_counted = is_shared | ~is_shared.any()
        runs = {metric: values[:, self.is_counted] for metric, values in runs.items()}
        self._orders = np.nan_to_num(np.fmax.reduce(_mean(runs["requests"]), axis=0))
        self._effective_days = float(_ratio(self._orders.sum() ** 2, (self._orders**2).sum()))
        fewest = FEWEST_DAYS if self._has_run.shape[2] > 1 else FEWEST_DAYS_OF_ONE_SEED
        self.is_over_days = self._effective_days >= fewest
        self._pooled = OnDemand(lambda metric: self._pool(metric, runs))
        by_seed = OnDemand(lambda metric: self._pooled[metric].by_seed)
        super().__init__(by_seed, baseline, steps, ranking, stages)

    def _results(self) -> Floats:
        return self._has_run.sum(axis=(1, 2))

    def repeats(self, metric: str) -> Floats:
        """Over days, these are the jackknife's pseudo-values."""
        pooled, days = self._pooled[metric], len(self._orders)
        if not self.is_over_days:
            return pooled.by_seed
        values = days * pooled.figure[:, None] - (days - 1) * pooled.without_day
        return values - values.mean(axis=1, keepdims=True) + pooled.figure[:, None]

    def _range_of(self, metric: str) -> tuple[float, float]:
        if metric in ("served", "rejected", "cancelled", "late"):
            return 0, float(self._orders.sum())
        return super()._range_of(metric)

    def _pool(self, metric: str, runs: dict[str, Floats]) -> _Pooled:
        values, rule = runs[metric], rule_of(metric)
        if rule == "maximum":
            return _maximum(values)
        if metric == "cost_per_order":  # a day on which nobody was served has a cost too
            return _weighted(runs["cost"], runs["served"] + 0 * runs["cost"])
        if rule == "weighted":
            weights = denominator_of(metric, runs)
            # A run may have no such figure, as when it served nobody.
            weights = np.where(np.isnan(values), 0 * runs["distance"], weights)
            return _weighted(np.nan_to_num(values) * weights, weights)
        # The number of orders is given, so a total is as uncertain as its amount for each order.
        days = _mean(values)
        daily = days if metric in _DAILY else 0 * days
        if metric == "cost":
            daily = daily + sum(_mean(runs[part]) for part in _DAILY_COSTS if part in runs)
        without_day = _without_day(daily, np.ones_like(self._orders))
        without_day += _without_day(days - daily, self._orders)
        return _Pooled(days.sum(axis=1), values.sum(axis=1), without_day, days)

    def _estimate(self, metric: str, contrast: Contrast, step: Floats | float = 0.0) -> Estimate:
        over = self._over_days if self.is_over_days else self._over_seeds
        return over(metric, contrast, step)

    def _difference(self, metric: str, contrast: Contrast, step: Floats) -> Estimate:
        found = self._estimate(metric, contrast, step)
        if self.is_over_days:
            return found
        # However few the days, a difference is not clear while they pull in opposite directions.
        wider = self._over_days(metric, contrast, step)
        is_wider = ~self._days_agree(metric, contrast) & (wider.low < found.low)
        return where(is_wider, wider, found)

    def _holds_here(self, metric: str, other: int) -> np.ndarray:
        found = self._over_seeds(metric, difference_from(other), self._step(metric, other))
        found.p[other] = np.nan
        is_clear = found._replace(p=holm(found.p)).is_clear
        return is_clear & self._days_agree(metric, difference_from(other))

    def _days_agree(self, metric: str, contrast: Contrast) -> np.ndarray:
        parts = contrast(self._pooled[metric].from_day)
        return np.abs(parts.sum(axis=1)) >= AGREEMENT * np.abs(parts).sum(axis=1)

    def _over_seeds(self, metric: str, contrast: Contrast, step: Floats | float) -> Estimate:
        pooled = self._pooled[metric]
        _, error, freedom, seeds = moments(contrast(pooled.by_seed))
        return student(contrast(pooled.figure), error, freedom, seeds, step)

    def _over_days(self, metric: str, contrast: Contrast, step: Floats | float) -> Estimate:
        pooled, days = self._pooled[metric], len(self._orders)
        figure = contrast(pooled.figure)
        of_days = ((contrast(pooled.without_day) - figure[:, None]) ** 2).sum(axis=1)
        of_days *= (days - 1) / days
        # The jackknife of a maximum rests on the two worst days alone.
        day_freedom = 1 if rule_of(metric) == "maximum" else max(self._effective_days - 1, 1)
        # One seed draws the same breakdowns on every day, which the days' scatter cannot show.
        _, error, seed_freedom, _ = moments(contrast(pooled.by_seed))
        of_seeds = np.nan_to_num(error**2)
        variance = of_days + of_seeds
        spread = of_days**2 / day_freedom + np.nan_to_num(of_seeds**2 / seed_freedom)
        freedom = np.where(spread > 0, _ratio(variance**2, spread), day_freedom)  # Satterthwaite
        return student(figure, np.sqrt(variance), freedom, np.isfinite(figure) * days, step)


def _without_day(days: Floats, sizes: Floats) -> Floats:
    """Return the total that the other days give, when scaled up to the size of all."""
    factors = np.nan_to_num(_ratio(sizes.sum(), sizes.sum() - sizes), nan=1)
    return (days.sum(axis=1, keepdims=True) - days) * factors


def _weighted(parts: Floats, weights: Floats) -> _Pooled:
    part, weight = _mean(parts), _mean(weights)
    top, bottom = part.sum(axis=1, keepdims=True), weight.sum(axis=1, keepdims=True)
    return _Pooled(
        _ratio(top, bottom)[:, 0],
        _ratio(parts.sum(axis=1), weights.sum(axis=1)),
        _ratio(top - part, bottom - weight),
        _ratio(part, bottom),
    )


def _maximum(values: Floats) -> _Pooled:
    filled = np.where(np.isnan(values), _mean(values)[..., None], values)
    ordered = np.sort(filled, axis=1)
    worst, next_worst = ordered[:, -1:], ordered[:, -2:][:, :1]
    without_day = np.where(filled == worst, next_worst, worst).mean(axis=2)
    figure = worst.mean(axis=(1, 2))
    return _Pooled(figure, values.max(axis=1), without_day, figure[:, None])


def _mean(values: Floats) -> Floats:
    return moments(values)[0]


def _ratio(part: Floats | float, whole: Floats | float) -> Floats:
    return part / np.where(whole > 0, whole, np.nan)
