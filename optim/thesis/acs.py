"""An ant colony system, after Montemanni and others (thesis 6.1.1).

Nodes are the pending requests, then each slot's start, then the depot. Pheromone lies only on the
edges to a node's nearest requests and to the depot, so memory is linear in the day.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optim.budget import Budgeted
from optim.kernels.jit import flag, inline, inner, kernel
from optim.kernels.neighbours import nearest
from optim.kernels.problem import Ints, Problem, Routes, pack, problem_of
from optim.kernels.random_numbers import RandomState, below, random_state, uniform
from optim.kernels.roads import distance
from optim.kernels.segments import can_end_with, followed_by, start_of
from optim.protocol import Plan, Snapshot
from optim.repair import extended, finished
from optim.thesis.sequencing import sequence
from optim.thesis.swarm.slots import slots_for
from optim.vehicle_matching import with_earlier_vehicles
from sim.model.instance import DEPOT
from sim.model.segment import Segment
from sim.model.travel import Floats

DEFAULT_EVALUATIONS = 100_000
ANTS, CANDIDATES = 10, 20
GREED, EVAPORATION = 0.9, 0.1
# At each epoch, a trail is pulled this far back to its first strength.
FORGETTING = 0.3
_LEFT_OUT_COST = 1e9
_HOME = -1


class Colony(NamedTuple):
    """`trail[i, j]` is on the edge to `ends[i, j]`, in units of its first strength.

    A row of `tours` has a solution's requests as nodes, and a row of `spans` each slot's stretch
    of them. Row 0 is the ant's and row 1 the best.
    """

    stop: Ints
    node_of: Ints
    ends: Ints
    trail: Floats
    appeal: Floats
    is_open: Ints
    order: Ints
    tours: Ints
    spans: Ints
    best_cost: Floats
    path: Ints
    legs: Floats
    random: RandomState


@dataclass(kw_only=True)
class AntColony(Budgeted):
    def __post_init__(self) -> None:
        self._edges, self._trails = np.array([-1]), np.ones(1)

    def plan(self, snapshot: Snapshot) -> Plan:
        problem = problem_of(snapshot)
        start = extended(snapshot, problem)
        slots = slots_for(snapshot, problem, [start])
        colony = _colony(slots.problem, pack(slots.by_slot(start)), snapshot.seed)
        targets = np.where(colony.ends == _HOME, DEPOT, colony.stop[colony.ends])
        edges = colony.stop[:, None] << 32 | targets
        found = np.minimum(np.searchsorted(self._edges, edges), len(self._edges) - 1)
        earlier = np.where(self._edges[found] == edges, self._trails[found], 1.0)
        colony.trail[:] = FORGETTING + (1 - FORGETTING) * earlier
        evaluations = 0
        for step in self.allowance(snapshot.budget_share, DEFAULT_EVALUATIONS).steps():
            _forage(slots.problem, colony, evaluations, step.size)
            evaluations += step.size
        self._edges, first = np.unique(edges, return_index=True)
        self._trails = colony.trail.ravel()[first]
        best = [colony.stop[colony.tours[1, a:b]].tolist() for a, b in colony.spans[1].tolist()]
        routes = with_earlier_vehicles(snapshot, slots.by_vehicle(best))
        return Plan(finished(snapshot, problem, routes, or_shorter=True), evaluations)


def _colony(problem: Problem, start: Routes, seed: int) -> Colony:
    """The first ant's tour is given: the earlier plan, extended."""
    requests, slots = len(problem.pending), len(problem.start_stop)
    stop = np.concatenate([problem.pending, problem.start_stop])
    # Vehicles at the depot are at one stop, and would crowd the requests out of the lists.
    distinct, row = np.unique(stop, return_inverse=True)
    node_of = np.full(len(problem.size), _HOME)
    node_of[problem.pending] = range(requests)
    ends = node_of[distinct[nearest(problem.roads, distinct, CANDIDATES)]][row]
    tours, spans = np.zeros((2, requests), np.int64), np.zeros((2, slots, 2), np.int64)
    tours[0, : len(start.stops)] = node_of[start.stops]
    spans[0] = list(pairwise(start.offsets))
    return Colony(
        stop=stop,
        node_of=node_of,
        ends=np.hstack([np.full((len(stop), 1), _HOME), ends]),
        trail=np.ones((len(stop), ends.shape[1] + 1)),
        appeal=np.zeros(ends.shape[1] + 1),
        is_open=np.zeros(requests, dtype=np.int64),
        order=np.argsort(problem.start_stop == DEPOT, kind="stable"),
        tours=tours,
        spans=spans,
        best_cost=np.full(1, np.inf),
        path=np.zeros(requests + 2, dtype=np.int64),
        legs=np.zeros(requests + 2),
        random=random_state(seed),
    )


@kernel
def _forage(problem: Problem, colony: Colony, done: int, ants: int) -> None:
    tours, spans = colony.tours, colony.spans
    for ant in range(done, done + ants):
        if ant:
            _walk(problem, colony)
        cost = _polish(problem, colony)
        if cost < colony.best_cost[0]:
            colony.best_cost[0] = cost
            for index in range(tours.shape[1]):
                tours[1, index] = tours[0, index]
            for slot in range(spans.shape[1]):
                spans[1, slot, 0], spans[1, slot, 1] = spans[0, slot, 0], spans[0, slot, 1]
        if ant % ANTS == 0:
            _reinforce(colony)


@inner
def _walk(problem: Problem, colony: Colony) -> None:
    """Fill the vehicles on the road, in any order, and then those at the depot."""
    requests, order, length = len(colony.is_open), colony.order, 0
    for node in range(requests):
        colony.is_open[node] = 1
    for index in range(len(order)):
        if problem.start_stop[order[index]] != DEPOT:
            other = below(colony.random, index + 1)
            order[index], order[other] = order[other], order[index]
    for slot in order:
        node, trip = requests + slot, start_of(problem, slot)
        colony.spans[0, slot, 0] = length
        while length < requests:
            following = _step(problem, colony, node, trip)
            if following == _HOME:
                break
            node, trip = (
                following,
                followed_by(problem, trip, colony.stop[node], colony.stop[following]),
            )
            colony.is_open[node], colony.tours[0, length], length = 0, node, length + 1
        colony.spans[0, slot, 1] = length


@inline
def _step(problem: Problem, colony: Colony, node: int, trip: Segment) -> int:
    """Choose by the pseudo-random proportional rule, and let the trail that is taken fade."""
    here, total, chosen, options = colony.stop[node], 0.0, 0, 0
    for column in range(len(colony.appeal)):
        end, appeal = colony.ends[node, column], 0.0
        if column == 0 and here != DEPOT:
            appeal = colony.trail[node, 0] / (4 * distance(problem.roads, here, DEPOT) ** 2 + 1e-12)
        elif end != _HOME and colony.is_open[end]:
            stop = colony.stop[end]
            if can_end_with(problem, trip, here, stop):
                appeal = colony.trail[node, column] / (
                    distance(problem.roads, here, stop) ** 2 + 1e-12
                )
                options += appeal > 0
        colony.appeal[column], total = appeal, total + appeal
        chosen = column if appeal > colony.appeal[chosen] else chosen
    if not options:
        return _nearest_open(problem, colony, here, trip)
    if uniform(colony.random) >= GREED:
        left = total * uniform(colony.random)
        for column in range(len(colony.appeal)):
            chosen = column if left >= 0 and colony.appeal[column] > 0 else chosen
            left -= colony.appeal[column]
    colony.trail[node, chosen] += EVAPORATION * (1 - colony.trail[node, chosen])
    return colony.ends[node, chosen]


@inline
def _nearest_open(problem: Problem, colony: Colony, here: int, trip: Segment) -> int:
    """Past the candidates, go on only to a request that is nearer than the way by the depot."""
    chosen, least = _HOME, np.inf if here == DEPOT else distance(problem.roads, here, DEPOT)
    for node in range(len(colony.is_open)):
        stop = colony.stop[node]
        apart = distance(problem.roads, here, stop) if colony.is_open[node] else np.inf
        if apart < least and can_end_with(problem, trip, here, stop):
            chosen, least = node, apart
    return chosen


@inner
def _polish(problem: Problem, colony: Colony) -> float:
    """Apply 2-opt to each of the ant's routes, and return their cost."""
    cost, left_out = 0.0, len(colony.is_open)
    for slot in range(colony.spans.shape[1]):
        route = colony.tours[0, colony.spans[0, slot, 0] : colony.spans[0, slot, 1]]
        path, left_out = colony.path[: len(route) + 2], left_out - len(route)
        for index in range(len(route)):
            path[index + 1] = colony.stop[route[index]]
        cost += sequence(problem, slot, path, colony.legs, flag(False))
        for index in range(len(route)):
            route[index] = colony.node_of[path[index + 1]]
    return cost + left_out * _LEFT_OUT_COST


@inner
def _reinforce(colony: Colony) -> None:
    """Draw the best tour's trails towards n times their first strength, as Dorigo's rule does."""
    requests = len(colony.is_open)
    for slot in range(colony.spans.shape[1]):
        node, first, last = requests + slot, colony.spans[1, slot, 0], colony.spans[1, slot, 1]
        for index in range(first, last + 1):
            following = colony.tours[1, index] if index < last else _HOME
            for column in range(colony.ends.shape[1]):
                if colony.ends[node, column] == following:
                    colony.trail[node, column] += EVAPORATION * (
                        requests - colony.trail[node, column]
                    )
                    break
            node = following
