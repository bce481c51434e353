"""A snapshot as the arrays that kernels read."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim.kernels.roads import Roads, roads_of
from optim.protocol import Snapshot
from sim.model.instance import DEPOT
from sim.model.routes import is_on_duty
from sim.model.segment import Limits, Segment, limits_of
from sim.model.travel import Floats

Ints = NDArray[np.int64]


class Problem(NamedTuple):
    """`segments` and `size` are indexed by stop, and `start_*` by vehicle.

    It is the whole truth only for a plain fleet. `lns` alone knows the rest, as its `Van`.
    """

    roads: Roads
    segments: Floats
    size: Floats
    pending: Ints
    start_stop: Ints
    start_time: Floats
    start_load: Floats
    limits: Limits
    closes: float
    reloads: bool
    has_windows: bool

    @property
    def segment_columns(self) -> Any:
        """`segments` as one `Segment` of arrays, which can be written to."""
        return Segment(*self.segments.T)


class Routes(NamedTuple):
    """Vehicle v's route is `stops[offsets[v]:offsets[v + 1]]`."""

    stops: Ints
    offsets: Ints


def problem_of(snapshot: Snapshot) -> Problem:
    day, vehicles = snapshot.known, snapshot.vehicles
    return Problem(
        roads=roads_of(day.legs),
        segments=day.segment_table.copy(),
        size=_floats([request.size for request in day.request_at]),
        pending=np.array(snapshot.pending, dtype=np.int64),
        start_stop=np.array([vehicle.place for vehicle in vehicles], dtype=np.int64),
        start_time=_floats([vehicle.time for vehicle in vehicles]),
        start_load=_floats([vehicle.load for vehicle in vehicles]),
        limits=limits_of(max(kind.capacity for kind in day.vehicle_types), share_of_tolerance=0.5),
        closes=float(max(view.ends for view in day.views)),
        reloads=any(kind.reloads for kind in day.vehicle_types),
        has_windows=day.with_windows > 0,
    )


def on_duty(snapshot: Snapshot) -> list[int]:
    """Return the indexes of the vehicles that could still be given something."""
    views = snapshot.known.views
    return [i for i, v in enumerate(snapshot.vehicles) if is_on_duty(views[v.type], v.time)]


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
