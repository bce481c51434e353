"""Which pending requests some way through the others can serve."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optim.kernels.problem import Problem
from optim.protocol import Snapshot
from sim.model.instance import DEPOT
from sim.model.reach import Ways, may_gain_by_detour
from sim.model.routes import is_in_time
from sim.model.travel import Floats

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Network:
    """Arrays are by stop. After its `last_departure`, no way leads home in time."""

    snapshot: Snapshot
    problem: Problem
    last_departure: Floats
    is_servable: Flags


def network_of(snapshot: Snapshot, problem: Problem, routes: list[list[int]]) -> Network | None:
    """Return None unless a missing road may be why the routes leave a request out."""
    day, travel = snapshot.known, snapshot.known.travel
    matrix = travel.distances if travel.durations is None else travel.durations
    if matrix is None or not may_gain_by_detour(day) or matrix.max() < math.inf:
        return None
    ways = Ways(day, snapshot.pending)
    starts = {(vehicle.place, vehicle.time) for vehicle in snapshot.vehicles}
    if problem.reloads:
        starts.add((DEPOT, problem.start_time.min()))
    direct = [time + day.legs.durations_between(stop, ways.stops) for stop, time in starts]
    last_departure = np.full(len(day.stops), -math.inf)
    last_departure[ways.stops] = ways.last_departures()
    due = list(map(ways.last_arrival, range(len(ways.stops)), last_departure[ways.stops].tolist()))
    arrivals = ways.arrivals(np.min(direct, axis=0), due).tolist()

    is_servable = np.zeros(len(day.stops), dtype=np.bool_)
    is_servable[ways.stops] = [is_in_time(day, *pair) for pair in zip(arrivals, due, strict=True)]
    is_left_out = without(is_servable, routes)
    is_servable[[stop for route in routes for stop in route if stop != DEPOT]] = True
    is_on_the_way = is_servable.copy()
    is_on_the_way[[DEPOT, *problem.start_stop]] = True
    roads = np.ix_(day.legs.places[is_left_out], day.legs.places[is_on_the_way])
    if np.isfinite(matrix[roads]).all() and np.isfinite(matrix.T[roads]).all():
        return None
    return Network(snapshot, problem, last_departure, is_servable)


def without(stops: Flags, routes: list[list[int]]) -> Flags:
    rest = stops.copy()
    rest[[stop for route in routes for stop in route]] = False
    return rest
