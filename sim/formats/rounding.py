"""Rounding the legs of a benchmark file, and saying what of it is assumed."""

import numpy as np

from sim.model.travel import Floats, Rounding, Travel

# On a map fewer steps of rounding wide than this, the rounding would outweigh the routing.
_LEAST_STEPS_ACROSS = 20
# The step of each rounding, the leg below which it gives 0, and its name in a sentence.
_RULES: dict[Rounding, tuple[float, float, str]] = {
    "nearest": (1.0, 0.5, "rounded to whole numbers"),
    "one_decimal": (0.1, 0.1, "cut to one decimal"),
    "three_decimals": (0.001, 0.0005, "rounded to three decimals"),
}
TOO_CLOSE = {"rounding": "Legs are exact, since the places are too close together to round them"}


def usually_rounded(places: Floats, rounding: Rounding) -> tuple[Travel, dict[str, str]]:
    """Return the roads and what was assumed, for a file that does not show how it is scored."""
    step, least, how = _RULES[rounding]
    is_small = np.ptp(places, axis=0).max() < _LEAST_STEPS_ACROSS * step
    if (is_small and _has_fractions(places)) or loses_legs(places, least):
        return Travel(places), TOO_CLOSE
    note = f"Legs are {how}; a published cost may be for exact legs, which `none` gives"
    return Travel(places, rounding=rounding), {"rounding": note}


def loses_legs(places: Floats, least: float) -> bool:
    """Tell whether most places are nearer than `least` to another."""
    if not _has_fractions(places):
        return False
    from scipy.spatial import KDTree

    distinct = np.unique(places, axis=0)
    return bool(np.median(KDTree(distinct).query(distinct, k=[2])[0]) < least)


def _has_fractions(places: Floats) -> bool:
    return bool((places % 1).any())
