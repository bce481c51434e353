"""Running populations against a decoder, each on whichever thread is free."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from optim.budget import Allowance
from optim.kernels.jit import kernel
from optim.kernels.problem import Ints, Problem
from optim.kernels.random_numbers import random_state
from optim.kernels.threads import in_parallel, thread_count
from optim.thesis.swarm.decoder import Encoding, Hashes, Scratch, Singles, decode, evaluate
from optim.thesis.swarm.moves import Population, propose

CACHED_ROUTES = 1 << 15
NEIGHBOUR_CHANCE = 0.5
_NO_KIN = np.zeros((0, 0), dtype=np.int64)


def population_of(
    method: int, vectors: Singles, seed: Sequence[int], kin: Ints = _NO_KIN
) -> Population:
    """Start a population at these vectors. A particle sets off towards another, at random."""
    members, size = vectors.shape
    random = np.random.default_rng(seed)
    vectors = np.ascontiguousarray(vectors, dtype=np.float32)
    velocity = (vectors[random.permutation(members)] - vectors) * np.float32(0.5)
    return Population(
        method=method,
        best=vectors.copy(),
        trial=vectors.copy(),
        velocity=velocity,
        costs=np.full(members, math.inf),
        informs=random.random((members, members)) < NEIGHBOUR_CHANCE,
        kin=kin,
        draws=np.empty(2 * size, dtype=np.float32),
        turn=np.zeros(16, dtype=np.int64),  # a cache line of its own
        random=random_state(*seed),
    )


class Searcher:
    """Keeps the route cache all day. Hashes are drawn anew each epoch, so none goes stale."""

    def __init__(self) -> None:
        self.cache = new_cache()

    def run(
        self,
        problem: Problem,
        encoding: Encoding,
        populations: Sequence[Population],
        allowance: Allowance,
    ) -> int:
        """Share the allowance among the populations, and return the evaluations made."""
        return self.run_new(problem, encoding, populations.__getitem__, len(populations), allowance)

    def run_new(
        self,
        problem: Problem,
        encoding: Encoding,
        start: Callable[[int], Population],
        count: int,
        allowance: Allowance,
    ) -> int:
        """Like `run`, but each thread starts its own populations while the others search."""
        each = allowance.times(
            1 / math.ceil(count / thread_count()) if allowance.is_seconds else 1 / count
        )

        def search(index: int) -> int:
            population = start(index)
            scratch = scratch_for(problem, encoding, self.cache)
            for step in each.steps():
                advance(problem, encoding, scratch, population, step.size)
            return int(population.turn[0])

        return sum(in_parallel(search, range(count)))

    def routes(self, problem: Problem, encoding: Encoding, vector: Singles) -> list[list[int]]:
        scratch = scratch_for(problem, encoding, self.cache)
        slots = decode(problem, encoding, scratch, vector)
        return [scratch.members[slot, : scratch.counts[slot]].tolist() for slot in range(slots)]


def new_cache() -> Hashes:
    return np.zeros(2 * CACHED_ROUTES, dtype=np.uint64)


def scratch_for(problem: Problem, encoding: Encoding, cache: Hashes) -> Scratch:
    slots, padded, requests = len(problem.start_stop), len(encoding.x), len(encoding.size)
    return Scratch(
        apart=np.empty((encoding.slots if encoding.k else 0, padded), dtype=np.float32),
        least=np.empty(padded, dtype=np.float32),
        choice=np.zeros(padded, dtype=np.int32),
        room=np.empty(slots),
        hashes=np.empty(slots, dtype=np.uint64),
        costs=np.empty(slots),
        counts=np.empty(slots, dtype=np.int64),
        members=np.empty((slots, requests), dtype=np.int32),
        missing=np.empty(slots, dtype=np.int64),
        path=np.empty(requests + 2, dtype=np.int64),
        legs=np.empty(requests + 2),
        cache=cache,
    )


def best_of(populations: Sequence[Population]) -> Singles:
    population = min(populations, key=lambda population: population.costs.min())
    return population.best[population.costs.argmin()]


@kernel
def advance(
    problem: Problem, encoding: Encoding, scratch: Scratch, population: Population, evaluations: int
) -> None:
    """Evaluate the members as they start, and from then on what each proposes in turn."""
    members = len(population.costs)
    member = population.turn[0] % members
    for turn in range(population.turn[0], population.turn[0] + evaluations):
        if turn >= members:
            propose(population, member)
        trial = population.trial[member]
        cost = evaluate(problem, encoding, scratch, trial, population.costs[member])
        if cost < population.costs[member]:
            population.costs[member] = cost
            for index in range(len(trial)):
                population.best[member, index] = trial[index]
        member = member + 1 if member + 1 < members else 0
    population.turn[0] += evaluations
