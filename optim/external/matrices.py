"""The matrices that a solver outside is given."""

import numpy as np
from numpy.typing import NDArray

from optim.kernels.roads import distances_among, durations_among, roads_of
from sim.model.instance import Instance
from sim.model.travel import Floats


def matrices_of(view: Instance, stops: NDArray[np.int64]) -> tuple[Floats, Floats]:
    """Return one type of vehicle's distances and durations among these stops."""
    if view.has_plain_fleet:
        roads = roads_of(view.legs)
        return distances_among(roads, stops), durations_among(roads, stops)
    origins, targets = np.meshgrid(stops, stops, indexing="ij")
    legs = view.legs
    return legs.distances_between(origins, targets), legs.durations_between(origins, targets)
