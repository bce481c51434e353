"""The middle of a set of places, on a plane or on the globe."""

import numpy as np

from sim.model.travel import Floats


def middle_of(places: Floats, geographic: bool) -> Floats:
    """Return the median of each axis, which a few stray places do not move."""
    if not geographic:
        return np.median(places, axis=0)
    middle = np.median(unwrapped(places), axis=0)
    return wrapped(middle[None])[0]


def unwrapped(places: Floats) -> Floats:
    """Let longitudes run on past 180, where the places lie on both sides of it."""
    eastward = places + np.where(places[:, :1] < 0, (360, 0), 0)
    return eastward if eastward[:, 0].std() < places[:, 0].std() - 1e-6 else places


def wrapped(places: Floats) -> Floats:
    return places - np.where(abs(places[:, :1]) > 180, (360, 0), 0) * np.sign(places[:, :1])
