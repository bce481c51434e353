"""Student's intervals, paired tests and Holm's correction. A NaN is a run that is missing."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from sim.model.travel import Floats

ALPHA = 0.05
# Sums of the same legs in another order differ in their last bits.
ROUNDING = 1e-9


class Estimate(NamedTuple):
    """`p` is for the hypothesis that the mean is 0. With one value, only `mean` is known.

    A mean other than 0 that has no scatter `is_exact`. There is nothing to test, so it has no `p`.
    """

    mean: Floats
    low: Floats
    high: Floats
    p: Floats
    size: Floats
    is_exact: np.ndarray
    error: Floats
    freedom: Floats

    @property
    def is_clear(self) -> np.ndarray:
        return (self.p < ALPHA) | self.is_exact

    def at(self, index: Any) -> "Estimate":
        return Estimate(*(values[index] for values in self))

    def times(self, factor: Floats | float) -> "Estimate":
        ends = self.low * factor, self.high * factor
        return self._replace(
            mean=self.mean * factor,
            low=np.minimum(*ends),
            high=np.maximum(*ends),
            error=self.error * np.abs(factor),
        )

    def margin(self, alpha: Floats | float) -> Floats:
        """Return how far the true mean lies to one side of the mean, with a chance of `alpha`."""
        return special.stdtrit(self.freedom, 1 - alpha) * self.error

    def confidence_below(self, bound: Floats | float) -> Floats:
        """Return the one-sided confidence that the true mean is at most `bound`."""
        room = minus(bound + 0 * self.mean, self.mean)
        with np.errstate(divide="ignore", invalid="ignore"):
            t = np.where((room == 0) & (self.error == 0), np.inf, room / self.error)
        return special.stdtr(self.freedom, t)


def where(condition: np.ndarray, one: Estimate, other: Estimate) -> Estimate:
    return Estimate(*(np.where(condition, *pair) for pair in zip(one, other, strict=True)))


def student(
    mean: Floats, error: Floats, freedom: Floats, size: Floats, step: Floats | float = 0.0
) -> Estimate:
    """Return the 95% interval and the test for a mean with this standard error.

    Counts often agree by chance. Where they move by `step`, a mean without scatter is given the
    least that it could have had: that of one value a step away from the others.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        is_constant = (error <= ROUNDING * np.abs(mean)) & (mean != 0)
        error = np.where(is_constant, step / (freedom + 1), error)
        is_exact = is_constant & (error == 0)
        t = np.where((mean == 0) & (error == 0), 0.0, np.abs(mean) / error)
    margin = special.stdtrit(freedom, 1 - ALPHA / 2) * error
    p = np.where(is_exact, np.nan, 2 * special.stdtr(freedom, -t))
    return Estimate(mean, mean - margin, mean + margin, p, size, is_exact, error, freedom)


def moments(values: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the mean over the last axis, its standard error, its freedom and the count."""
    count = np.isfinite(values).sum(axis=-1).astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.nansum(values, axis=-1) / count
        freedom = np.where(count > 1, count - 1, np.nan)
        error = np.sqrt(np.nansum((values - mean[..., None]) ** 2, axis=-1) / freedom / count)
    return mean, error, freedom, count


def estimate(values: Floats, step: Floats | float = 0.0) -> Estimate:
    """Return means over the last axis, with their 95% intervals."""
    return student(*moments(values), step)


def minus(values: Floats, baseline: Floats) -> Floats:
    difference = values - baseline
    return np.where(np.abs(difference) <= ROUNDING * np.abs(baseline), 0.0, difference)


def paired(values: Floats, baseline: Floats, step: Floats | float = 0.0) -> Estimate:
    """Estimate the difference from the baseline, over the days that both have."""
    return estimate(minus(values, baseline), step)


def holm(p: Floats) -> Floats:
    """Adjust p-values so that the chance of any false finding among them all stays below ALPHA."""
    flat, adjusted = p.ravel(), np.full(p.size, np.nan)
    order = np.argsort(flat, kind="stable")[: np.isfinite(flat).sum()]
    adjusted[order] = np.maximum.accumulate(flat[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0).reshape(p.shape)


def verdict(difference: Estimate, holds_here: bool = False) -> str:
    if difference.is_clear or holds_here:
        way = "higher" if difference.mean > 0 else "lower"
        return way if difference.is_clear else f"{way} on these days"
    return "too few runs to tell" if np.isnan(difference.p) else "no clear difference"
