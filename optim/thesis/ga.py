"""A genetic algorithm on request sequences, after Hanshar and Ombuki-Berman (thesis 6.1.2).

A genome is the pending requests in driving order, with a marker for each vehicle on the road. The
requests after a marker go to its vehicle while they fit, and from then on to fresh vehicles.
"""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from optim.budget import Budgeted
from optim.kernels.cheapest_insertion import Chains, chains_for, insert_all
from optim.kernels.jit import inline, inner, kernel, plain
from optim.kernels.problem import Ints, Problem, Routes, pack, problem_of, unpack
from optim.kernels.random_numbers import RandomState, below, random_state, uniform
from optim.kernels.segments import assess, can_end_with, followed_by, ready_at, start_of
from optim.protocol import Plan, Snapshot
from optim.repair import extended, finished
from optim.thesis.swarm.slots import Slots, slots_for
from optim.vehicle_matching import with_earlier_vehicles
from sim.model.instance import DEPOT
from sim.model.travel import Floats

DEFAULT_EVALUATIONS = 100_000
CROSSOVER_RATE, MUTATION_RATE, FITTER_WINS = 0.9, 0.15, 0.8
_LEFT_OUT_COST = 1e9


class Breeding(NamedTuple):
    """The last row of `genomes` is the child. Marker -1 - s stands for slot s."""

    genomes: Ints
    costs: Floats
    routes: Routes
    chains: Chains
    slot_of: Ints
    moved: Ints
    random: RandomState


@dataclass(kw_only=True)
class Genetic(Budgeted):
    population: Annotated[int, Field(ge=2, le=2000)] = 40

    def __post_init__(self) -> None:
        self._last: list[list[int]] = []  # genomes, with markers by vehicle

    def plan(self, snapshot: Snapshot) -> Plan:
        problem = problem_of(snapshot)
        start = extended(snapshot, problem)
        slots = slots_for(snapshot, problem, [start])
        single_trips = slots.problem._replace(reloads=False)
        genomes = self._inherited(slots, start)
        routes = pack([()] * len(single_trips.start_stop), spare=len(snapshot.pending))
        breeding = Breeding(
            genomes=np.vstack([genomes, genomes[:1]]),
            costs=np.full(len(genomes), np.nan),
            routes=routes,
            chains=chains_for(routes),
            slot_of=np.zeros(len(problem.size), dtype=np.int64),
            moved=np.zeros(len(snapshot.pending), dtype=np.int64),
            random=random_state(snapshot.seed),
        )
        evaluations = 0
        for step in self.allowance(snapshot.budget_share, DEFAULT_EVALUATIONS).steps():
            _breed(single_trips, breeding, evaluations, step.size)
            evaluations += step.size
        self._last = [
            [gene if gene > 0 else -1 - slots.vehicles[-1 - gene] for gene in genome]
            for genome in breeding.genomes[:-1].tolist()
        ]
        best = with_earlier_vehicles(snapshot, slots.by_vehicle(unpack(routes)))
        return Plan(finished(snapshot, problem, best, or_shorter=True), evaluations)

    def _inherited(self, slots: Slots, start: list[list[int]]) -> Ints:
        """Return the insertion plan, then the last population with new genes put in at random."""
        snapshot, by_slot = slots.snapshot, slots.by_slot(start)
        away = np.flatnonzero(slots.problem.start_stop).tolist()
        marker_of = {-1 - slots.vehicles[slot]: -1 - slot for slot in away}
        gene_of = marker_of | {stop: stop for stop in snapshot.pending}
        first = [stop for slot, route in enumerate(by_slot) if slot not in away for stop in route]
        first += [gene for slot in away for gene in (-1 - slot, *by_slot[slot])]
        kept = [[gene_of[g] for g in genome if g in gene_of] for genome in self._last[1:]]
        genomes = [first, *kept, *([] for _ in range(self.population - 1 - len(kept)))]
        random, genes = np.random.default_rng(snapshot.seed), set(gene_of.values())
        for genome in genomes:
            missing = sorted(genes.difference(genome))
            for gene, share in zip(missing, random.random(len(missing)).tolist(), strict=True):
                genome.insert(int(share * (len(genome) + 1)), gene)
        return np.array(genomes, dtype=np.int64)


@kernel
def _breed(problem: Problem, breeding: Breeding, done: int, evaluations: int) -> None:
    """Evaluate the members, then a child at a time. Leave the best member's routes decoded."""
    genomes, costs, child = breeding.genomes, breeding.costs, breeding.genomes[-1]
    for turn in range(done, done + evaluations):
        if turn < len(costs):
            costs[turn] = _decode(problem, breeding, genomes[turn])
            continue
        _copy(genomes[_tournament(breeding)], child)
        if uniform(breeding.random) < CROSSOVER_RATE:
            _cross(problem, breeding, child, genomes[_tournament(breeding)])
        if uniform(breeding.random) < MUTATION_RATE:
            _invert(breeding.random, child)
        cost, worst, is_new = _decode(problem, breeding, child), 0, True
        for member in range(len(costs)):
            worst = member if costs[member] > costs[worst] else worst
            is_new &= abs(costs[member] - cost) > 1e-9  # twins would soon fill the population
        if is_new and cost < costs[worst]:
            _copy(child, genomes[worst])
            costs[worst] = cost
    best = 0
    for member in range(len(costs)):
        best = member if costs[member] < costs[best] else best
    _decode(problem, breeding, genomes[best])


@inline
def _copy(genome: Ints, target: Ints) -> None:
    for index in range(len(genome)):
        target[index] = genome[index]


@inline
def _tournament(breeding: Breeding) -> int:
    a, b = below(breeding.random, len(breeding.costs)), below(breeding.random, len(breeding.costs))
    is_fitter = breeding.costs[a] < breeding.costs[b]
    return a if is_fitter == (uniform(breeding.random) < FITTER_WINS) else b


@inline
def _invert(random: RandomState, genome: Ints) -> None:
    a, b = below(random, len(genome)), below(random, len(genome))
    for step in range((abs(a - b) + 1) // 2):
        low, high = min(a, b) + step, max(a, b) - step
        genome[low], genome[high] = genome[high], genome[low]


@inner
def _cross(problem: Problem, breeding: Breeding, child: Ints, mate: Ints) -> None:
    """Take the requests of one of the mate's routes out of the child, and reinsert them."""
    routes, slot_of, moved = breeding.routes, breeding.slot_of, breeding.moved
    _decode(problem, breeding, mate)
    chosen, count = slot_of[problem.pending[below(breeding.random, len(problem.pending))]], 0
    for stop in problem.pending:
        if slot_of[stop] == chosen:
            other = below(breeding.random, count + 1)
            moved[count] = moved[other]
            moved[other], count = stop, count + 1
    _decode(problem, breeding, child)
    for stop in moved[:count]:
        slot_of[stop] = -1
    _lay_out(breeding, child)
    insert_all(problem, routes, moved[:count], breeding.chains)
    _encode(problem, breeding, child)


@inner
def _encode(problem: Problem, breeding: Breeding, genome: Ints) -> None:
    stops, offsets, length = breeding.routes.stops, breeding.routes.offsets, 0
    for stop in problem.pending:
        breeding.slot_of[stop] = -1
    for is_away in range(2):
        for slot in range(len(problem.start_stop)):
            if (problem.start_stop[slot] != DEPOT) != is_away:
                continue
            if is_away:
                genome[length], length = -1 - slot, length + 1
            for stop in stops[offsets[slot] : offsets[slot + 1]]:
                genome[length], breeding.slot_of[stop], length = stop, slot, length + 1
    for stop in problem.pending:
        if breeding.slot_of[stop] < 0:
            genome[length], length = stop, length + 1


@inner
def _decode(problem: Problem, breeding: Breeding, genome: Ints) -> float:
    """Split a genome into `breeding.routes`, and return their cost."""
    slots, slot, fresh, cost = len(problem.start_stop), -1, 0, 0.0
    here, trip = plain(DEPOT), ready_at(np.inf, 0.0)
    for gene in genome:
        opened = -1 - gene
        if gene > 0 and (slot < 0 or not can_end_with(problem, trip, here, gene)):
            while fresh < slots and problem.start_stop[fresh] != DEPOT:
                fresh += 1
            home = plain(DEPOT)
            if fresh == slots or not can_end_with(problem, start_of(problem, fresh), home, gene):
                breeding.slot_of[gene], cost = -1, cost + _LEFT_OUT_COST
                continue
            opened, fresh = fresh, fresh + 1
        if opened >= 0:
            slot, here, trip = opened, problem.start_stop[opened], start_of(problem, opened)
        if gene > 0:
            trip = followed_by(problem, trip, here, gene)
            here, breeding.slot_of[gene] = gene, slot
    _lay_out(breeding, genome)
    stops, offsets = breeding.routes.stops, breeding.routes.offsets
    for slot in range(slots):
        cost += min(assess(problem, slot, stops[offsets[slot] : offsets[slot + 1]])[0], 1e100)
    return cost


@inner
def _lay_out(breeding: Breeding, genome: Ints) -> None:
    """Sort the genes into routes by their slots, keeping their order."""
    stops, offsets, slot_of = breeding.routes.stops, breeding.routes.offsets, breeding.slot_of
    for slot in range(len(offsets)):
        offsets[slot] = 0
    for gene in genome:
        if gene > 0 and slot_of[gene] >= 0:
            offsets[slot_of[gene]] += 1
    for slot in range(1, len(offsets)):
        offsets[slot] += offsets[slot - 1]
    for index in range(len(genome) - 1, -1, -1):
        gene = genome[index]
        if gene > 0 and slot_of[gene] >= 0:
            offsets[slot_of[gene]] -= 1
            stops[offsets[slot_of[gene]]] = gene
