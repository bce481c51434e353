"""Putting one vehicle's requests in order: nearest neighbour, then 2-opt (thesis 4.1.1)."""

import math
from collections.abc import Sequence

import numpy as np

from optim.kernels.jit import inline, inner, kernel
from optim.kernels.problem import Ints, Problem, Routes, pack, unpack
from optim.kernels.roads import distance
from optim.kernels.segments import assess, earliest_end, fetch, followed_by, start_of
from sim.model.instance import DEPOT
from sim.model.travel import Floats

# Strict improvement: Algorithm 4.1 as printed would loop for ever on ties.
IMPROVEMENT = 1e-9
_WORST = 1e100  # finite, so that costs can be subtracted


def sequenced(
    problem: Problem, groups: Sequence[Sequence[int]], *, from_scratch: bool
) -> list[list[int]]:
    """Return each vehicle's requests in a good order, which may still break a time rule."""
    routes, longest = pack(groups), max(map(len, groups), default=0)
    _sequence_all(
        problem, routes, np.empty(longest + 2, np.int64), np.empty(longest + 2), from_scratch
    )
    return unpack(routes)


@kernel
def _sequence_all(
    problem: Problem, routes: Routes, path: Ints, legs: Floats, from_scratch: bool
) -> None:
    for vehicle in range(len(routes.offsets) - 1):
        first, count = (
            routes.offsets[vehicle],
            routes.offsets[vehicle + 1] - routes.offsets[vehicle],
        )
        for index in range(count):
            path[index + 1] = routes.stops[first + index]
        sequence(problem, vehicle, path[: count + 2], legs, from_scratch)
        for index in range(count):
            routes.stops[first + index] = path[index + 1]


@inner
def sequence(problem: Problem, vehicle: int, path: Ints, legs: Floats, from_scratch: bool) -> float:
    """Order the requests in `path[1:-1]`, and return the route's penalised cost."""
    path[0], path[-1] = problem.start_stop[vehicle], DEPOT
    if from_scratch and problem.has_windows:
        _most_pressing_first(problem, vehicle, path)
    elif from_scratch:
        _nearest_first(problem, path)
    _two_opt(problem, vehicle, path, legs)
    return penalised(problem, vehicle, path[1:-1])


@inner
def penalised(problem: Problem, vehicle: int, route: Ints) -> float:
    """Return the length, plus a penalty that grows with the square of the lateness."""
    length, whole = assess(problem, vehicle, route)
    is_in_time = whole.time_warp <= problem.limits.time_warp
    late = 0.0 if is_in_time else whole.time_warp * problem.roads.speed
    cost = length + late + late * late
    return cost if cost < _WORST else _WORST


@inline
def _nearest_first(problem: Problem, path: Ints) -> None:
    for index in range(1, len(path) - 2):
        here, least, nearest = path[index - 1], math.inf, index
        for other in range(index, len(path) - 1):
            apart = distance(problem.roads, here, path[other])
            nearest, least = other if apart < least else nearest, min(apart, least)
        path[index], path[nearest] = path[nearest], path[index]


@inner
def _most_pressing_first(problem: Problem, vehicle: int, path: Ints) -> None:
    """Nearest neighbour in time, drawn towards the windows that close soon."""
    trip = start_of(problem, vehicle)
    for index in range(1, len(path) - 1):
        here, least, chosen = path[index - 1], math.inf, index
        for other in range(index, len(path) - 1):
            own = fetch(problem.segments, path[other])
            longer = followed_by(problem, trip, here, path[other])
            start = earliest_end(longer) + longer.time_warp - own.duration
            urge = start + min(own.latest, problem.closes)
            if urge < least:
                least, chosen = urge, other
        path[index], path[chosen] = path[chosen], path[index]
        trip = followed_by(problem, trip, here, path[index])


@inline
def _two_opt(problem: Problem, vehicle: int, path: Ints, legs: Floats) -> None:
    roads, last = problem.roads, len(path) - 1
    # With windows or one-way roads, two shorter legs do not prove a better route.
    must_verify = problem.has_windows or not roads.symmetric
    cost = penalised(problem, vehicle, path[1:-1]) if must_verify else 0.0
    for index in range(last):
        legs[index] = distance(roads, path[index], path[index + 1])
    has_improved = True
    while has_improved:
        has_improved = False
        for first in range(last - 2):
            for second in range(first + 2, last):
                across = distance(roads, path[first], path[second])
                across += distance(roads, path[first + 1], path[second + 1])
                if not across < legs[first] + legs[second] - IMPROVEMENT * (1 + across):
                    continue
                _reverse(path, first + 1, second)
                if must_verify:
                    reversed_cost = penalised(problem, vehicle, path[1:-1])
                    if not reversed_cost < cost - IMPROVEMENT:
                        _reverse(path, first + 1, second)
                        continue
                    cost = reversed_cost
                for index in range(first, second + 1):
                    legs[index] = distance(roads, path[index], path[index + 1])
                has_improved = True


@inline
def _reverse(path: Ints, low: int, high: int) -> None:
    while low < high:
        path[low], path[high] = path[high], path[low]
        low, high = low + 1, high - 1
