"""Cheapest feasible insertion: an optimizer of its own, and the repair step of the others."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optim.kernels.jit import inline, inner, kernel, plain
from optim.kernels.problem import Ints, Problem, Routes, pack, problem_of, served, unpack
from optim.kernels.roads import distance, duration
from optim.kernels.segments import latest_start, service_start
from optim.missing_roads import completed
from optim.protocol import Plan, Snapshot
from sim.model.instance import DEPOT
from sim.model.routes import trim
from sim.model.travel import Floats

# A reload is as short as a fresh vehicle, but makes a long route that must commit early.
_RELOAD_SURCHARGE = 1e-7
_END = -1
_PLAIN, _RELOAD_BEFORE, _RELOAD_AFTER = 0, 1, 2


class Insertion:
    """Put each new request where it adds least. Only missing roads make it move the others."""

    def plan(self, snapshot: Snapshot) -> Plan:
        routes = [vehicle.route for vehicle in snapshot.vehicles]
        unplanned = snapshot.unplanned
        if not unplanned:
            return Plan(routes)
        return Plan(extended(snapshot, problem_of(snapshot)), evaluations=len(unplanned))


def extended(snapshot: Snapshot, problem: Problem) -> list[list[int]]:
    """Return the earlier routes with the new requests put in."""
    earlier = [vehicle.route for vehicle in snapshot.vehicles]
    return completed(snapshot, problem, insert(problem, earlier, snapshot.unplanned))


def repair(
    snapshot: Snapshot, problem: Problem, routes: Sequence[Sequence[int]]
) -> list[list[int]]:
    """Cut each route until it is feasible, then insert whatever is missing (Algorithm 8.5)."""
    kept = [
        trim(snapshot.known, vehicle.start, routes[index])
        if index < len(routes) and routes[index]
        else ()
        for index, vehicle in enumerate(snapshot.vehicles)
    ]
    planned = {place for route in kept for place in route}
    missing = [place for place in snapshot.pending if place not in planned]
    return completed(snapshot, problem, insert(problem, kept, missing))


def finished(
    snapshot: Snapshot,
    problem: Problem,
    found: Sequence[Sequence[int]],
    *,
    or_shorter: bool = False,
) -> list[list[int]]:
    """Repair a search's routes, but keep the earlier plan, extended, if that serves more.

    With `or_shorter`, the earlier plan also wins by distance when nothing new has come.
    """
    routes = repair(snapshot, problem, found)
    if served(routes) == len(snapshot.pending) and (snapshot.unplanned or not or_shorter):
        return routes

    def merit(plan: list[list[int]]) -> tuple[int, float]:
        pairs = zip(snapshot.vehicles, plan, strict=True)
        return served(plan), -sum(snapshot.length(*pair) for pair in pairs) if or_shorter else 0

    return max(routes, extended(snapshot, problem), key=merit)


def insert(
    problem: Problem, routes: Sequence[Sequence[int]], places: Sequence[int]
) -> list[list[int]]:
    """Add places, in turn, to one feasible route a vehicle. One that fits nowhere is left out."""
    packed = pack(routes, spare=2 * len(places))
    insert_all(problem, packed, np.array(places, dtype=np.int64), chains_for(packed))
    return unpack(packed)


class Chains(NamedTuple):
    """Routes as linked nodes. Node v is vehicle v's start; each figure is for the gap after it."""

    place: Ints
    following: Ints
    vehicle: Ints
    scratch: Ints
    leave: Floats
    due: Floats
    load_before: Floats
    load_after: Floats


def chains_for(routes: Routes) -> Chains:
    nodes = len(routes.offsets) + len(routes.stops)
    return Chains(*np.empty((4, nodes), dtype=np.int64), *np.empty((4, nodes)))


@kernel
def insert_all(problem: Problem, routes: Routes, places: Ints, chains: Chains) -> None:
    vehicles = nodes = len(problem.start_place)
    for vehicle in range(vehicles):
        chains.place[vehicle], chains.vehicle[vehicle] = problem.start_place[vehicle], vehicle
        chains.following[vehicle], last = _END, vehicle
        for index in range(routes.offsets[vehicle], routes.offsets[vehicle + 1]):
            _link(chains, last, nodes, routes.stops[index])
            last, nodes = nodes, nodes + 1
        _refresh(problem, chains, vehicle)
    for place in places:
        gap, way = _cheapest_gap(problem, chains, nodes, place)
        if gap == _END:
            continue
        _link(chains, gap, nodes, place)
        if way != _PLAIN:
            _link(chains, gap if way == _RELOAD_BEFORE else nodes, nodes + 1, plain(DEPOT))
        nodes += 1 if way == _PLAIN else 2
        _refresh(problem, chains, chains.vehicle[gap])
    count = 0
    for vehicle in range(vehicles):
        node = chains.following[vehicle]
        while node != _END:
            routes.stops[count] = chains.place[node]
            node, count = chains.following[node], count + 1
        routes.offsets[vehicle + 1] = count


@inner
def _link(chains: Chains, after: int, node: int, place: int) -> None:
    chains.place[node], chains.vehicle[node] = place, chains.vehicle[after]
    chains.following[node], chains.following[after] = chains.following[after], node


@inner
def _refresh(problem: Problem, chains: Chains, vehicle: int) -> None:
    chains.leave[vehicle] = problem.start_time[vehicle]
    chains.load_before[vehicle] = problem.start_load[vehicle]
    chains.scratch[0], node, count = vehicle, vehicle, 1
    while chains.following[node] != _END:
        last, node = node, chains.following[node]
        place = chains.place[node]
        begin = service_start(problem, chains.place[last], chains.leave[last], place)
        chains.leave[node] = begin + problem.service[place]
        load = chains.load_before[last] + problem.size[place]
        chains.load_before[node] = 0.0 if place == DEPOT else load
        chains.scratch[count], count = node, count + 1
    due, load, following = problem.closes, 0.0, plain(DEPOT)
    for index in range(count - 1, -1, -1):
        node = chains.scratch[index]
        place = chains.place[node]
        chains.due[node], chains.load_after[node] = due, load
        due, following = latest_start(problem, place, following, due), place
        load = 0.0 if place == DEPOT else load + problem.size[place]


@inner
def _cheapest_gap(problem: Problem, chains: Chains, nodes: int, place: int) -> tuple[int, int]:
    roads, room = problem.roads, problem.capacity - problem.size[place]
    depot = plain(DEPOT)
    out, back = distance(roads, depot, place), distance(roads, place, depot)
    least, best_gap, best_way, idle_since = math.inf, _END, _PLAIN, math.inf
    for gap in range(nodes):
        a, node = chains.place[gap], chains.following[gap]
        b = depot if node == _END else chains.place[node]
        if a == DEPOT and b == DEPOT:
            # Idle vehicles differ only in when they are free.
            if chains.leave[gap] >= idle_since:
                continue
            idle_since = chains.leave[gap]
        before, after = chains.load_before[gap], chains.load_after[gap]
        to, on, saved = distance(roads, a, place), distance(roads, place, b), distance(roads, a, b)
        for way in range(3 if problem.reloads else 1):
            if way == _PLAIN:
                fits, added = before + after <= room, to + on - saved
            elif way == _RELOAD_BEFORE:
                fits = a != DEPOT and after <= room
                added = distance(roads, a, depot) + out + on - saved + _RELOAD_SURCHARGE
            else:
                fits = b != DEPOT and before <= room
                added = to + back + distance(roads, depot, b) - saved + _RELOAD_SURCHARGE
            if fits and added < least and _is_in_time(problem, chains, gap, place, b, way):
                least, best_gap, best_way = added, gap, way
    return best_gap, best_way


@inline
def _is_in_time(problem: Problem, chains: Chains, gap: int, place: int, b: int, way: int) -> bool:
    roads, depot = problem.roads, plain(DEPOT)
    here, time = chains.place[gap], chains.leave[gap]
    if way == _RELOAD_BEFORE:
        here, time = depot, time + duration(roads, here, depot)
    begin = service_start(problem, here, time, place)
    here, time = place, begin + problem.service[place]
    if way == _RELOAD_AFTER:
        here, time = depot, time + duration(roads, here, depot)
    return begin <= problem.latest[place] and time + duration(roads, here, b) <= chains.due[gap]
