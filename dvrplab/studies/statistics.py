"""Student's intervals, paired tests and Holm's correction. A NaN is a run that is missing."""

from typing import NamedTuple

import numpy as np
from scipy import special

from sim.travel import Floats

ALPHA = 0.05
# Sums of the same legs in another order differ in their last bits.
_ROUNDING = 1e-9


class Estimate(NamedTuple):
    """`p` is for the hypothesis that the mean is 0. With one value, only `mean` is known."""

    mean: Floats
    low: Floats
    high: Floats
    p: Floats
    size: Floats


def estimate(values: Floats) -> Estimate:
    """Return means over the last axis, with their 95% intervals."""
    count = np.isfinite(values).sum(axis=-1).astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.nansum(values, axis=-1) / count
        freedom = np.where(count > 1, count - 1, np.nan)
        error = np.sqrt(np.nansum((values - mean[..., None]) ** 2, axis=-1) / freedom / count)
        t = np.where((mean == 0) & (error == 0), 0.0, np.abs(mean) / error)
    margin = special.stdtrit(freedom, 1 - ALPHA / 2) * error
    return Estimate(mean, mean - margin, mean + margin, 2 * special.stdtr(freedom, -t), count)


def paired(values: Floats, baseline: Floats) -> Estimate:
    """Estimate the difference from the baseline, over the days that both have."""
    difference = values - baseline
    return estimate(np.where(np.abs(difference) <= _ROUNDING * np.abs(baseline), 0.0, difference))


def holm(p: Floats) -> Floats:
    """Adjust p-values so that the chance of any false finding among them all stays below ALPHA."""
    flat, adjusted = p.ravel(), np.full(p.size, np.nan)
    order = np.argsort(flat, kind="stable")[: np.isfinite(flat).sum()]
    adjusted[order] = np.maximum.accumulate(flat[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0).reshape(p.shape)


def verdict(difference: float, p: float) -> str:
    if np.isnan(p):
        return "too few runs to tell"
    return "no clear difference" if p >= ALPHA else "higher" if difference > 0 else "lower"
