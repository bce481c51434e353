"""PyVRP's profiles: the legs as each type of vehicle has them.

Its locations are the end of a route, the depot as a start or a reload, the vehicles on the road,
and the pending requests. Where the first two lie is up to each profile.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim.external.matrices import matrices_of
from sim.model.instance import Instance
from sim.model.travel import Floats

END, START = 0, 1


class Profile(NamedTuple):
    """No road leads to a request that its vehicles may not serve."""

    view: Instance
    distances: Floats
    durations: Floats


def profiles_of(
    day: Instance, types: Iterable[int], stops: NDArray[np.int64], depots: int
) -> tuple[list[Profile], dict[int, int]]:
    """Return the profiles, and the index of each type's. Requests begin at `stops[depots]`."""
    profiles: list[Profile] = []
    indexes: dict[tuple[Any, ...], int] = {}
    of_type = {}
    for index in sorted(types):
        view = day.views[index]
        kind = view.vehicle_type
        legs = kind.returns, kind.end_place, kind.speed_factor, kind.setup_time, kind.profile
        key = view.depot, view.costs, legs, kind.skills
        if key not in indexes:
            indexes[key] = len(profiles)
            profiles.append(_profile(view, stops, depots))
        of_type[index] = indexes[key]
    return profiles, of_type


def _profile(view: Instance, stops: NDArray[np.int64], depots: int) -> Profile:
    barred = [i for i in range(depots, len(stops)) if not view.may_serve(view.request_at[stops[i]])]
    matrices = matrices_of(view, stops)
    for matrix in matrices:
        matrix[:, barred] = math.inf
        np.fill_diagonal(matrix, 0)
    return Profile(view, *matrices)
