"""Least squares for durations, which are never negative and have pauses mixed in."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from sim.model.travel import Floats

_ROUNDS = 200
_SETTLED = 1e-5  # the change in the share of standstills at which the rounds end
_TINY = 1e-6
# A duration is a pause if its logarithm lies this many standard deviations above the others.
_PAUSE_DEVIATIONS = 3.5
# No real work is steadier than this, so that a day without noise has no pauses either.
_LEAST_DEVIATION = 0.1
# Minutes. A standstill that is shorter on average cannot be told from a slow drive. Nor can one
# that is shorter than the drives.
_SHORTEST_STANDSTILL = 8.0


class Line(NamedTuple):
    """A coefficient for each column, and its standard error: infinite if the data leave it open."""

    values: Floats
    errors: Floats


def line(columns: Floats, times: Floats, weights: Floats | float = 1.0) -> Line:
    """Fit by non-negative least squares. The errors hold for any scatter (White's, as HC3)."""
    roots = np.sqrt(np.broadcast_to(weights, times.shape))
    rows, targets = columns * roots[:, None], times * roots
    values = nnls(rows, targets)[0]
    sizes = np.linalg.norm(rows, axis=0)
    is_open = len(times) < len(values) + 3 or not sizes.all() or np.linalg.cond(rows / sizes) > 1e4
    if is_open:
        return Line(values, np.full(len(values), np.inf))
    inverse = np.linalg.pinv(rows)
    leverage = np.einsum("ij,ji->i", rows, inverse)
    misses = (targets - rows @ values) / np.maximum(1 - leverage, _TINY)
    return Line(values, np.sqrt(np.square(inverse) @ np.square(misses)))


def line_of_totals(columns: Floats, times: Floats, weights: Floats | float = 1.0) -> Line:
    """Weigh each time by the inverse of its estimate, so that the two have the same sum."""
    found = line(columns, times, weights)
    for _ in range(4):
        found = line(columns, times, weights / _estimates(columns, found))
    return found


def without_outliers(columns: Floats, times: Floats) -> Floats:
    """Return 0 for each time that stands well clear of the rest, and else 1.

    A long tail without a gap is how the work goes, and it stays.
    """
    weights = np.ones(len(times))
    for _ in range(4):
        ratios = times / _estimates(columns, line_of_totals(columns, times, weights))
        if not (ratios > 0).any():
            break
        logs = np.log(ratios[ratios > 0])
        middle = np.median(logs)
        deviation = max(1.4826 * np.median(np.abs(logs - middle)), _LEAST_DEVIATION)
        weights = (ratios <= np.exp(middle + _PAUSE_DEVIATIONS * deviation)).astype(float)
    return weights


def without_standstills(columns: Floats, times: Floats, rounding: float) -> Floats:
    """Return the chance that each time is a drive alone, with no standstill before it.

    By expectation maximisation, of log-normal drives and exponential standstills. The last column
    has the lengths, and `rounding` is the variance that the clock's resolution adds.
    """
    estimates = np.maximum(columns[:, -1] * np.quantile(times / columns[:, -1], 0.4), _TINY)
    logs = np.log(np.maximum(times, max(np.sqrt(rounding), _TINY)))
    shortest = max(_SHORTEST_STANDSTILL, float(estimates.mean()))
    scatter, share, standstill = 0.3, 0.3, 2 * shortest
    for _ in range(_ROUNDS):
        variance = np.log1p(max(scatter, 0.02) ** 2 + rounding / estimates**2)
        distance = np.square(logs - np.log(estimates) + variance / 2) / variance
        driving = (1 - share) * np.exp(-distance / 2 - logs) / np.sqrt(2 * np.pi * variance)
        excess = np.maximum(times - estimates, 0)
        standing = share * np.exp(-excess / standstill) / standstill * (excess > 0)
        weights = 1 - standing / np.maximum(driving + standing, 1e-300)
        estimates = _estimates(columns, line(columns, times, weights / estimates))
        scatter = scatter_of(times, estimates, weights, rounding)
        share, earlier = float(np.mean(1 - weights)), share
        standstill = max((1 - weights) @ excess / (len(times) * share + _TINY), shortest)
        if abs(share - earlier) < _SETTLED:
            break
    return weights


def scatter_of(times: Floats, estimates: Floats, weights: Floats, rounding: float) -> float:
    """Return the standard deviation of the times, as a share of their estimates."""
    estimates = np.maximum(estimates, _TINY)
    excess = float(weights @ ((np.square(times - estimates) - rounding) / estimates))
    return math.sqrt(max(excess, 0.0) / max(float(weights @ estimates), _TINY))


def sums(groups: NDArray[np.intp], values: Floats) -> Floats:
    return np.bincount(groups, values).astype(np.float64)


def _estimates(columns: Floats, found: Line) -> Floats:
    estimates = columns @ found.values
    return np.maximum(estimates, max(1e-3 * estimates.mean(), _TINY))
