"""ContDVRP's evaluation in plain scalar Numba: the baseline for speed, the reference for results.

It knows centroids, capacity and closing time on a matrix by stop, which is all the thesis needs.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from optim.kernels.problem import Problem
from optim.thesis.swarm.decoder import Encoding


class Cache(NamedTuple):
    """Route costs, by a hash of the vehicle's start and its set of requests."""

    hashes: np.ndarray
    costs: np.ndarray


def new_cache(routes: int) -> Cache:
    return Cache(np.zeros(routes, np.uint64), np.zeros(routes))


@njit(cache=True)
def evaluate(problem: Problem, encoding: Encoding, cache: Cache, vector: np.ndarray) -> float:
    slots, requests = len(problem.start_stop), len(problem.pending)
    room, hashes = problem.limits.load - problem.start_load, encoding.slot_hash.copy()
    members, counts = np.empty((slots, requests), np.int64), np.zeros(slots, np.int64)
    for request in range(requests):
        chosen, least, size = -1, np.float32(np.inf), encoding.size[request]
        for slot in range(encoding.slots):
            if size <= room[slot]:
                for centroid in range(slot * encoding.k, (slot + 1) * encoding.k):
                    dx = encoding.x[request] - vector[2 * centroid]
                    dy = encoding.y[request] - vector[2 * centroid + 1]
                    if dx * dx + dy * dy < least:
                        chosen, least = slot, dx * dx + dy * dy
        if chosen < 0:
            chosen = encoding.slots
            while size > room[chosen] and chosen + 1 < slots:
                chosen += 1
        room[chosen] -= size
        hashes[chosen] ^= encoding.request_hash[request]
        members[chosen, counts[chosen]] = problem.pending[request]
        counts[chosen] += 1
    total = 0.0
    for slot in range(slots):
        if slot < encoding.slots or counts[slot]:
            line = hashes[slot] % np.uint64(len(cache.hashes))
            if cache.hashes[line] != hashes[slot]:
                cost = _route_cost(problem, slot, members[slot, : counts[slot]])
                cache.hashes[line], cache.costs[line] = hashes[slot], cost
            total += cache.costs[line] * encoding.slot_weight[slot]
    return total


@njit(cache=True)
def _route_cost(problem: Problem, slot: int, places: np.ndarray) -> float:
    apart, path = problem.roads.distances, np.zeros(len(places) + 2, np.int64)
    path[0], path[1:-1] = problem.start_stop[slot], places
    for index in range(1, len(path) - 2):
        nearest = index
        for other in range(index + 1, len(path) - 1):
            if apart[path[index - 1], path[other]] < apart[path[index - 1], path[nearest]]:
                nearest = other
        path[index], path[nearest] = path[nearest], path[index]
    _two_opt(apart, path)
    length = service = 0.0
    for index in range(1, len(path)):
        length += apart[path[index - 1], path[index]]
        service += problem.segments[path[index], 0]
    back = problem.start_time[slot] + length / problem.roads.speed + service
    late = max(back - problem.closes, 0.0) * problem.roads.speed if len(places) else 0.0
    return length + late + late * late


@njit(cache=True)
def _two_opt(apart: np.ndarray, path: np.ndarray) -> None:
    has_improved = True
    while has_improved:
        has_improved = False
        for i in range(len(path) - 3):
            for j in range(i + 2, len(path) - 1):
                across = apart[path[i], path[j]] + apart[path[i + 1], path[j + 1]]
                along = apart[path[i], path[i + 1]] + apart[path[j], path[j + 1]]
                if across < along - 1e-9 * (1 + across):
                    for step in range((j - i) // 2):
                        path[i + 1 + step], path[j - step] = path[j - step], path[i + 1 + step]
                    has_improved = True
