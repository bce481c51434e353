"""How a population proposes its next vector. None of these knows what a vector means."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim.kernels.jit import inline
from optim.kernels.problem import Ints
from optim.kernels.random_numbers import RandomState, below, fill_uniform, uniform
from sim.model.travel import Floats

PSO, DE, DISCRETE_PSO = range(3)

# Thesis Table 8.1.
INERTIA, OWN_PULL, NEIGHBOUR_PULL = np.float32(0.63), np.float32(2.2), np.float32(0.6)
CROSSOVER, DIFFERENCE_WEIGHT = np.float32(0.9), np.float32(0.5)

# The chances that a particle takes a request's slot from its informant, and keeps its last move.
FOLLOW_RATE, PERSISTENCE = 0.3, 0.3


class Population(NamedTuple):
    """`best` is each particle's best vector, or each member itself, and `trial` its latest try.

    `informs[i, j]` says that particle i hears from j. `kin` lists, for the discrete swarm, the
    entries that are related to each entry. `turn` counts the evaluations made.
    """

    method: int
    best: NDArray[np.float32]
    trial: NDArray[np.float32]
    velocity: NDArray[np.float32]
    costs: Floats
    informs: NDArray[np.bool_]
    kin: Ints
    draws: NDArray[np.float32]
    turn: Ints
    random: RandomState


@inline
def propose(population: Population, member: int) -> None:
    if population.method == PSO:
        _fly(population, member)
    elif population.method == DE:
        _recombine(population, member)
    else:
        _hop(population, member)


@inline
def _informant(population: Population, member: int) -> int:
    best, least = member, population.costs[member]
    for other in range(len(population.costs)):
        cost = population.costs[other] if population.informs[member, other] else least
        best, least = other if cost < least else best, min(cost, least)
    return best


@inline
def _fly(population: Population, member: int) -> None:
    """Particle swarm, (6.1) and (6.2)."""
    position, velocity, own = (
        population.trial[member],
        population.velocity[member],
        population.best[member],
    )
    heard, size = population.best[_informant(population, member)], len(position)
    fill_uniform(population.random, population.draws)
    first, second = population.draws[:size], population.draws[size:]
    for i in range(size):
        pull = OWN_PULL * first[i] * (own[i] - position[i])
        speed = INERTIA * velocity[i] + pull + NEIGHBOUR_PULL * second[i] * (heard[i] - position[i])
        # A swarm at rest would reach subnormal numbers, which are a hundred times slower.
        velocity[i] = speed if abs(speed) > np.float32(1e-12) else np.float32(0)
    for i in range(size):
        position[i] += velocity[i]


@inline
def _recombine(population: Population, member: int) -> None:
    """DE/rand/1/bin, (6.3) and (6.4)."""
    random, best, members = population.random, population.best, len(population.costs)
    a = b = c = member
    while a == member:
        a = below(random, members)
    while b in (member, a):
        b = below(random, members)
    while c in (member, a, b):
        c = below(random, members)
    trial, draws = population.trial[member], population.draws
    fill_uniform(random, draws[: len(trial)])
    draws[below(random, len(trial))] = 0
    own, base, plus, minus = best[member], best[a], best[b], best[c]
    for i in range(len(trial)):
        mutant, kept = base[i] + DIFFERENCE_WEIGHT * (plus[i] - minus[i]), own[i]
        trial[i] = mutant if draws[i] < CROSSOVER else kept


@inline
def _hop(population: Population, member: int) -> None:
    """Particle swarm on labels, where a difference is a list of entries to take over.

    Sums of vehicle numbers would mean nothing. So inertia keeps part of the last move, the two
    pulls copy entries, and a little turbulence moves an entry to where one of its kin is.
    """
    random, position, own = population.random, population.trial[member], population.best[member]
    heard, draws = population.best[_informant(population, member)], population.draws
    fill_uniform(random, draws[: len(position)])
    follows, persists = FOLLOW_RATE * uniform(random), PERSISTENCE * uniform(random)
    for i in range(len(position)):
        position[i] = (
            heard[i] if draws[i] < follows else position[i] if draws[i] > 1 - persists else own[i]
        )
    entry = below(random, len(position))
    relative = population.kin[entry, below(random, population.kin.shape[1])]
    earlier = position[entry]
    position[entry] = position[relative] if relative >= 0 else -1 - relative
    if relative >= 0 and uniform(random) < 0.5:
        position[relative] = earlier
