"""The hours of the day at which driving is clearly slower than at the others."""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from dvrplab.calibration.legs import Legs
from dvrplab.calibration.model import SlowSpell, time_of_day
from sim.clock import HOUR

# Fits some legs, and returns their pace with its standard error.
PaceOf = Callable[[Legs], tuple[float, float]]

_LEAST_LEGS = 20
# An hour is slow only if it is so beyond this many standard errors, and by this factor.
_ERRORS = 3.0
_LEAST_SLOWNESS = 1.15


def slow_spells(legs: Legs, pace_of: PaceOf) -> tuple[SlowSpell, ...]:
    """One of many hours looks slow by chance, so earlier and later tours must both show it."""
    is_early = legs.tour <= np.median(legs.tour)
    slow = sorted(_slow_hours(legs[is_early], pace_of) & _slow_hours(legs[~is_early], pace_of))
    hours = time_of_day(legs) // HOUR
    if not slow or (usual := pace_of(legs[~np.isin(hours, slow)])[0]) <= 0:
        return ()
    spells = []
    for _, run in groupby(enumerate(slow), key=lambda pair: pair[1] - pair[0]):
        own = [hour for _, hour in run]
        slowness = pace_of(legs[np.isin(hours, own)])[0] / usual
        spells.append(SlowSpell(own[0] * HOUR, (own[-1] + 1) * HOUR, slowness))
    return tuple(spell for spell in spells if spell.slowness >= _LEAST_SLOWNESS)


def _slow_hours(legs: Legs, pace_of: PaceOf) -> set[float]:
    hours = time_of_day(legs) // HOUR
    paces = {
        float(hour): pace_of(legs[hours == hour])
        for hour, count in zip(*np.unique(hours, return_counts=True), strict=True)
        if count >= _LEAST_LEGS
    }
    if not (told := sorted(own for own in paces.values() if own[1] < np.inf)):
        return set()
    usual, doubt = told[(len(told) - 1) // 2]
    return {
        h for h, (pace, error) in paces.items() if pace - usual > _ERRORS * np.hypot(error, doubt)
    }
