"""Capacitated Kruskal clustering, then 2-opt (thesis 4.1.2)."""

from collections.abc import Sequence

import numpy as np

from optim.kernels.jit import inline, kernel
from optim.kernels.neighbours import nearest
from optim.kernels.problem import Ints, Problem, on_duty, problem_of
from optim.kernels.roads import Roads, distance
from optim.protocol import Plan, Snapshot
from optim.repair import finished
from optim.thesis.sequencing import sequenced
from optim.vehicle_matching import with_earlier_vehicles
from sim.model.instance import DEPOT
from sim.model.travel import Floats

# Edges to farther stops almost never join two clusters, and all of them would be quadratic.
EDGES_A_PLACE = 100


class Tree:
    """Plans each epoch afresh. The earlier plan stays if it is shorter and nothing has come."""

    def plan(self, snapshot: Snapshot) -> Plan:
        problem = problem_of(snapshot)
        routes = sequenced(problem, kruskal(snapshot, problem), from_scratch=True)
        return Plan(finished(snapshot, problem, routes, or_shorter=True), 1)


def kruskal(snapshot: Snapshot, problem: Problem, fewest: int = 0) -> list[Sequence[int]]:
    """Return the requests of each vehicle. Merging stops at `fewest` clusters (7.2.2).

    A vehicle on the road is a cluster from the start. Clusters beyond the fleet are left out.
    """
    in_service = np.array(on_duty(snapshot), dtype=np.int64)
    away = in_service[problem.start_stop[in_service] != DEPOT]
    stops = np.concatenate([problem.start_stop[away], problem.pending])
    loads = np.concatenate([problem.start_load[away], problem.size[problem.pending]])
    ends = nearest(problem.roads, stops, EDGES_A_PLACE)
    origins = np.repeat(np.arange(len(stops)), ends.shape[1])
    is_new = origins < ends.ravel() if ends.shape[1] == len(stops) else origins != ends.ravel()
    origins, targets = origins[is_new], ends.ravel()[is_new]
    lengths = np.empty(len(origins))
    _measure(problem.roads, stops[origins], stops[targets], lengths)
    order = np.argsort(lengths, kind="stable")
    roots = np.arange(len(stops))
    _merge(origins[order], targets[order], roots, loads, problem.limits.load, len(away), fewest)

    clusters: dict[int, list[int]] = {}
    for root, stop in zip(roots[len(away) :].tolist(), snapshot.pending, strict=True):
        clusters.setdefault(root, []).append(stop)
    groups: list[Sequence[int]] = [()] * len(snapshot.vehicles)
    for root, vehicle in enumerate(away.tolist()):
        groups[vehicle] = clusters.pop(root, ())
    home = in_service[problem.start_stop[in_service] == DEPOT]
    home = home[np.argsort(problem.start_time[home], kind="stable")].tolist()
    for vehicle, cluster in zip(
        home, sorted(clusters.values(), key=len, reverse=True), strict=False
    ):
        groups[vehicle] = cluster
    return with_earlier_vehicles(snapshot, groups)


@kernel
def _measure(roads: Roads, origins: Ints, targets: Ints, lengths: Floats) -> None:
    for edge in range(len(lengths)):
        there = distance(roads, origins[edge], targets[edge])
        lengths[edge] = min(there, distance(roads, targets[edge], origins[edge]))


@kernel
def _merge(
    origins: Ints,
    targets: Ints,
    roots: Ints,
    loads: Floats,
    capacity: float,
    away: int,
    fewest: int,
) -> None:
    """The lower index becomes the root, so a cluster with a vehicle is named after it."""
    clusters = len(roots)
    for edge in range(len(origins)):
        a, b = _root(roots, origins[edge]), _root(roots, targets[edge])
        a, b = min(a, b), max(a, b)
        if a != b and b >= away and loads[a] + loads[b] <= capacity and clusters > fewest:
            roots[b], clusters = a, clusters - 1
            loads[a] += loads[b]
    for node in range(len(roots)):
        roots[node] = _root(roots, node)


@inline
def _root(roots: Ints, node: int) -> int:
    while roots[node] != node:
        roots[node] = roots[roots[node]]
        node = roots[node]
    return node
