"""The hours that were really worked, and the size of the fleet."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from dvrplab.calibration.legs import Tour
from dvrplab.calibration.model import Model

# The share of tours that may start before opening, and the share that may end after closing.
_ODD_TOURS = 0.02
_STEP = 30.0  # minutes, to which the hours are rounded


def hours_of(tours: Sequence[Tour], model: Model, service: float) -> tuple[float, float]:
    starts = [tour.first_done - service - model.setup - model.pace * tour.out for tour in tours]
    ends = [tour.last_done + model.pace * tour.home for tour in tours]
    opens = max(round(np.quantile(starts, _ODD_TOURS) / _STEP), 0) * _STEP
    return opens, max(round(np.quantile(ends, 1 - _ODD_TOURS) / _STEP) * _STEP, opens + _STEP)


def fleet_of(tours: Sequence[Tour]) -> tuple[int, int, int]:
    """Return the number of vehicles at work on the median day, and the least and the most."""
    counts = sorted(Counter(tour.date for tour in tours).values())
    return counts[len(counts) // 2], counts[0], counts[-1]
