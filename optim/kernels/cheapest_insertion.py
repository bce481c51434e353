"""Putting each stop into the gap where it adds the least distance and keeps every rule."""

import math
from typing import NamedTuple

import numpy as np

from optim.kernels.jit import inline, inner, kernel, plain
from optim.kernels.problem import Ints, Problem, Routes
from optim.kernels.roads import distance, duration
from optim.kernels.segments import (
    FIELDS,
    could_join,
    due_by,
    earliest_end,
    fetch,
    followed_by,
    join,
    keeps_limits,
    next_trip,
    preceded_by,
    start_of,
    store,
)
from sim.model.instance import DEPOT
from sim.model.travel import Floats

# A reload is as short as a fresh vehicle, but makes a long route that must commit early.
_RELOAD_SURCHARGE = 1e-7
_END = -1
_PLAIN, _RELOAD_BEFORE, _RELOAD_AFTER = 0, 1, 2


class Chains(NamedTuple):
    """Routes as linked nodes. Node v is vehicle v's start.

    Of the gap after a node, `before` has its trip so far, and `after` the rest of its route.
    """

    stop: Ints
    following: Ints
    vehicle: Ints
    scratch: Ints
    before: Floats
    after: Floats


def chains_for(routes: Routes) -> Chains:
    nodes = len(routes.offsets) + len(routes.stops)
    return Chains(*np.empty((4, nodes), dtype=np.int64), *np.empty((2, nodes, FIELDS)))


@kernel
def insert_all(problem: Problem, routes: Routes, stops: Ints, chains: Chains) -> None:
    vehicles = nodes = len(problem.start_stop)
    for vehicle in range(vehicles):
        chains.stop[vehicle], chains.vehicle[vehicle] = problem.start_stop[vehicle], vehicle
        chains.following[vehicle], last = _END, vehicle
        for index in range(routes.offsets[vehicle], routes.offsets[vehicle + 1]):
            _link(chains, last, nodes, routes.stops[index])
            last, nodes = nodes, nodes + 1
        _refresh(problem, chains, vehicle)
    for stop in stops:
        gap, way = _cheapest_gap(problem, chains, nodes, stop)
        if gap == _END:
            continue
        _link(chains, gap, nodes, stop)
        if way != _PLAIN:
            _link(chains, gap if way == _RELOAD_BEFORE else nodes, nodes + 1, plain(DEPOT))
        nodes += 1 if way == _PLAIN else 2
        _refresh(problem, chains, chains.vehicle[gap])
    count = 0
    for vehicle in range(vehicles):
        node = chains.following[vehicle]
        while node != _END:
            routes.stops[count] = chains.stop[node]
            node, count = chains.following[node], count + 1
        routes.offsets[vehicle + 1] = count


@inner
def _link(chains: Chains, after: int, node: int, stop: int) -> None:
    chains.stop[node], chains.vehicle[node] = stop, chains.vehicle[after]
    chains.following[node], chains.following[after] = chains.following[after], node


@inner
def _refresh(problem: Problem, chains: Chains, vehicle: int) -> None:
    trip = start_of(problem, vehicle)
    store(chains.before, vehicle, trip)
    chains.scratch[0], node, count = vehicle, vehicle, 1
    while chains.following[node] != _END:
        last, node = node, chains.following[node]
        trip = followed_by(problem, trip, chains.stop[last], chains.stop[node])
        trip = next_trip(trip, problem.limits) if chains.stop[node] == DEPOT else trip
        store(chains.before, node, trip)
        chains.scratch[count], count = node, count + 1
    rest, first = due_by(problem.closes), plain(DEPOT)
    for index in range(count - 1, -1, -1):
        node = chains.scratch[index]
        store(chains.after, node, rest)
        rest, first = preceded_by(problem, chains.stop[node], first, rest), chains.stop[node]


@inner
def _cheapest_gap(problem: Problem, chains: Chains, nodes: int, stop: int) -> tuple[int, int]:
    roads, depot = problem.roads, plain(DEPOT)
    out, back = distance(roads, depot, stop), distance(roads, stop, depot)
    least, best_gap, best_way, idle_since = math.inf, _END, _PLAIN, math.inf
    for gap in range(nodes):
        a, node = chains.stop[gap], chains.following[gap]
        b = depot if node == _END else chains.stop[node]
        if a == DEPOT and b == DEPOT:
            # Idle vehicles differ only in when they are free.
            free = earliest_end(fetch(chains.before, gap))
            if free >= idle_since:
                continue
            idle_since = free
        to, on, saved = distance(roads, a, stop), distance(roads, stop, b), distance(roads, a, b)
        for way in range(3 if problem.reloads else 1):
            added = to + on - saved
            if way == _RELOAD_BEFORE:
                by_depot = distance(roads, a, depot) + out + on - saved + _RELOAD_SURCHARGE
                added = math.inf if a == DEPOT else by_depot
            elif way == _RELOAD_AFTER:
                by_depot = to + back + distance(roads, depot, b) - saved + _RELOAD_SURCHARGE
                added = math.inf if b == DEPOT else by_depot
            if added < least and _fits(problem, chains, gap, stop, b, way):
                least, best_gap, best_way = added, gap, way
    return best_gap, best_way


@inline
def _fits(problem: Problem, chains: Chains, gap: int, stop: int, first: int, way: int) -> bool:
    last, depot, limits = chains.stop[gap], plain(DEPOT), problem.limits
    trip, rest = fetch(chains.before, gap), fetch(chains.after, gap)
    if way == _RELOAD_BEFORE:
        last, trip = depot, next_trip(followed_by(problem, trip, last, depot), limits)
    elif way == _RELOAD_AFTER:
        first, rest = depot, preceded_by(problem, depot, first, rest)
    if not could_join(trip, fetch(problem.segments, stop), limits):
        return False
    trip = followed_by(problem, trip, last, stop)
    return keeps_limits(join(trip, duration(problem.roads, stop, first), rest), limits)
