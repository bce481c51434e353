"""The roads among the pending requests, and which requests some way through them can serve."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optim.kernels.problem import Problem
from optim.protocol import Snapshot
from sim.model.instance import DEPOT
from sim.model.travel import Floats

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Network:
    """Arrays are by place. From a start after `due`, no way leads home in time."""

    snapshot: Snapshot
    problem: Problem
    durations: Floats
    release: Floats
    due: Floats
    is_servable: Flags


def network_of(snapshot: Snapshot, problem: Problem, routes: list[list[int]]) -> Network | None:
    """Return None unless a missing road may be why the routes leave a request out."""
    travel = snapshot.known.travel
    matrix = travel.distances if travel.durations is None else travel.durations
    if matrix is None or matrix.max() < math.inf:
        return None
    is_pending = np.zeros(len(matrix), dtype=np.bool_)
    is_pending[problem.pending] = True
    is_left_out = without(is_pending, routes)

    durations = matrix / travel.speed if travel.durations is None else matrix
    earliest, service = problem.earliest, problem.service
    latest = np.where(is_pending, problem.latest, -math.inf)
    arrivals = np.min(problem.start_time[:, None] + durations[problem.start_place], axis=0)
    if problem.reloads:
        arrivals = np.minimum(arrivals, problem.start_time.min() + durations[DEPOT])
    soonest = _soonest_starts(arrivals, durations, service, earliest, latest)
    # The last ends are the soonest starts of a day that runs backwards from closing time.
    backwards = durations[:, DEPOT] - problem.closes, durations.T, service
    due = -_soonest_starts(*backwards, -latest - service, -earliest - service) - service

    is_servable = is_pending & ((soonest <= due) | ~is_left_out)
    is_on_the_way = is_servable.copy()
    is_on_the_way[[DEPOT, *problem.start_place]] = True
    roads = np.ix_(is_left_out & is_servable, is_on_the_way)
    if np.isfinite(matrix[roads]).all() and np.isfinite(matrix.T[roads]).all():
        return None
    release = np.array([request.release for request in snapshot.known.at])
    return Network(snapshot, problem, durations, release, due, is_servable)


def without(places: Flags, routes: list[list[int]]) -> Flags:
    rest = places.copy()
    rest[[place for route in routes for place in route]] = False
    return rest


def _soonest_starts(
    arrivals: Floats, durations: Floats, service: Floats, earliest: Floats, latest: Floats
) -> Floats:
    """Dijkstra's algorithm with waiting for windows, which SciPy's cannot do."""
    starts, is_open = np.full(len(arrivals), math.inf), np.ones(len(arrivals), dtype=np.bool_)
    while True:
        begins = np.maximum(arrivals, earliest)
        begins[~is_open | (begins > latest)] = math.inf
        place = begins.argmin()
        if begins[place] == math.inf:
            return starts
        starts[place], is_open[place] = begins[place], False
        arrivals = np.minimum(arrivals, begins[place] + service[place] + durations[place])
