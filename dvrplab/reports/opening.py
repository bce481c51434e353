"""The moment at which a day's page opens."""

import math

import numpy as np

from sim.log.state import State
from sim.model.instance import DEPOT

MOMENTS = 400  # the most drives that are tried


def opening_time(state: State) -> float:
    """Return a moment with many vehicles out, and with work both behind and ahead of them."""
    trips, drives = [], []
    for vehicle in state.vehicles.values():
        left = None
        for visit in vehicle.visits:
            if visit.depart is None:
                continue
            left = visit.depart if left is None else left
            if visit.stop != DEPOT:
                arrive = state.time if visit.arrive is None else visit.arrive
                drives.append((visit.depart + arrive) / 2)
            elif visit.arrive is not None:
                trips.append((left, visit.arrive))
                left = None
        if left is not None:
            trips.append((left, math.inf))
    if not drives:  # nobody has left, so show what was planned or rejected
        return state.time
    times, (lefts, backs) = np.sort(drives), np.sort(np.array(trips), axis=0).T
    tried = np.arange(0, len(times), len(times) // MOMENTS + 1)
    out = lefts.searchsorted(times[tried], "right") - backs.searchsorted(times[tried], "left")
    done = (tried + 0.5) / len(times)
    return float(times[tried[np.argmax(out * done * (1 - done))]])
