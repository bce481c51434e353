"""A snapshot as the arrays that kernels read."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim.kernels.roads import Roads, roads_of
from optim.protocol import Snapshot
from sim.model.instance import DEPOT
from sim.model.routes import TIME_TOLERANCE, load_limit
from sim.model.travel import Floats

Ints = NDArray[np.int64]


class Problem(NamedTuple):
    """Request arrays are indexed by place, and `start_*` by vehicle.

    `latest`, `closes` and `capacity` hold half of the rules' tolerance, so kernels compare with
    them directly, and what they accept passes the rules in whatever order it was summed.
    """

    roads: Roads
    size: Floats
    service: Floats
    earliest: Floats
    latest: Floats
    pending: Ints
    start_place: Ints
    start_time: Floats
    start_load: Floats
    capacity: float
    closes: float
    reloads: bool
    has_windows: bool


class Routes(NamedTuple):
    """Vehicle v's route is `stops[offsets[v]:offsets[v + 1]]`."""

    stops: Ints
    offsets: Ints


def problem_of(snapshot: Snapshot) -> Problem:
    day, vehicles = snapshot.known, snapshot.vehicles
    earliest = _floats([request.earliest for request in day.at])
    latest = _floats([request.latest for request in day.at])
    return Problem(
        roads=roads_of(day.travel),
        size=_floats([request.size for request in day.at]),
        service=_floats([request.service for request in day.at]),
        earliest=earliest,
        latest=latest + TIME_TOLERANCE / 2,
        pending=np.array(snapshot.pending, dtype=np.int64),
        start_place=np.array([vehicle.place for vehicle in vehicles], dtype=np.int64),
        start_time=_floats([vehicle.time for vehicle in vehicles]),
        start_load=_floats([vehicle.load for vehicle in vehicles]),
        capacity=(day.fleet.capacity + load_limit(day.fleet.capacity)) / 2,
        closes=day.closes + TIME_TOLERANCE / 2,
        reloads=day.fleet.reloads,
        has_windows=day.with_windows > 0,
    )


def pack(routes: Sequence[Sequence[int]], spare: int = 0) -> Routes:
    """Lay routes end to end, with room for `spare` more stops."""
    offsets = np.cumsum([0, *map(len, routes)], dtype=np.int64)
    stops = np.fromiter(chain(*routes, [0] * spare), dtype=np.int64)
    return Routes(stops, offsets)


def unpack(routes: Routes) -> list[list[int]]:
    stops = routes.stops.tolist()
    return [stops[begin:end] for begin, end in pairwise(routes.offsets.tolist())]


def served(routes: Sequence[Sequence[int]]) -> int:
    return sum(len(route) - route.count(DEPOT) for route in routes)


def _floats(values: list[float]) -> Floats:
    return np.array(values, dtype=np.float64)
