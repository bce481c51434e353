"""Along a swept number: what one step changes, and where that turns."""

from typing import NamedTuple

import numpy as np

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.statistics import ALPHA, ROUNDING, Estimate
from sim.model.travel import Floats

# A turn is told if one side is this many times as steep as the other, or goes the other way.
STEEPER = 2.0


class Series(NamedTuple):
    """Settings that differ in one number, which rises. `positions` count its steps."""

    settings: list[int]
    positions: Floats


def slope(analysis: Analysis, metric: str, series: Series, first: int, last: int) -> Estimate:
    """Return the change for each step, on average between two points of the series."""
    ends = [series.settings[first], series.settings[last]]
    change = analysis.overall.shared_by(ends).against(metric, ends[0]).at(ends[1])
    return change.times(1 / (series.positions[last] - series.positions[first]))


def turn(analysis: Analysis, metric: str, series: Series) -> int | None:
    """Return the point at which the slope clearly changes.

    That is the lowest or the highest point, or else the one at which two straight lines fit best.
    """
    x, y = series.positions, analysis.comparable(metric).mean[series.settings]
    inner = range(1, len(x) - 1)
    if not inner or not np.isfinite(y).all():
        return None
    # Only a point that both ends clearly lie beyond is an extreme.
    for point in (int(y.argmin()), int(y.argmax())):
        sides = ((0, point), (point, len(x) - 1)) if point in inner else ()
        if sides and all(slope(analysis, metric, series, *side).is_clear for side in sides):
            return point
    misfits = [((np.interp(x, x[[0, n, -1]], y[[0, n, -1]]) - y) ** 2).sum() for n in inner]
    point = inner[int(np.argmin(misfits))]
    left, right = 1 / (x[point] - x[0]), 1 / (x[-1] - x[point])
    before, after = (y[point] - y[0]) * left, (y[-1] - y[point]) * right
    flat, steep = sorted(np.abs([before, after]))
    if steep <= ROUNDING * np.abs(y).max() or (before * after > 0 and steep < STEEPER * flat):
        return None
    corners = [series.settings[n] for n in (0, point, -1)]
    weights, shared = np.array([[left, -left - right, right]]), analysis.overall.shared_by(corners)
    bend = shared.contrast(metric, lambda rows: weights @ rows[corners])
    # The point was picked by looking, so allow for each that there was.
    return point if (bend.is_exact | (bend.p < ALPHA / len(inner))).all() else None
