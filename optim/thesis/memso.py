"""MEMSO, after Khouadjia and others: discrete swarms on assignments (thesis 6.1.3 and 6.2.2)."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from optim.budget import Budgeted
from optim.kernels.neighbours import nearest
from optim.kernels.problem import Ints, problem_of
from optim.protocol import Plan, Snapshot
from optim.repair import extended, finished
from optim.thesis.swarm.moves import DISCRETE_PSO, Population
from optim.thesis.swarm.search import Searcher, best_of, population_of
from optim.thesis.swarm.slots import Slots, slots_for

DEFAULT_EVALUATIONS = 1_000_000
MIGRATIONS = 3
KIN = 12
SCRAMBLED_SHARE = 0.1


@dataclass(kw_only=True)
class Memso(Budgeted):
    services: Annotated[int, Field(ge=1, le=256)] = 8
    population: Annotated[int, Field(ge=2, le=2000)] = 10

    def __post_init__(self) -> None:
        self._searcher = Searcher()
        # The vehicle that each particle of each swarm last gave to each stop.
        self._memory = np.zeros((self.services, self.population, 0), dtype=np.int64)

    def plan(self, snapshot: Snapshot) -> Plan:
        problem, random = problem_of(snapshot), np.random.default_rng(snapshot.seed)
        start = extended(snapshot, problem)
        in_use = sum(
            bool(route or v.place) for route, v in zip(start, snapshot.vehicles, strict=True)
        )
        slots = slots_for(snapshot, problem, [start], at_least=in_use + 1)
        if not slots.vehicles:
            return Plan([])
        encoding = slots.encoding(has_slots=True)
        allowance = self.allowance(snapshot.budget_share, DEFAULT_EVALUATIONS)
        vectors, kin = self._recalled(slots, start, random), _kin(slots, random)
        swarms = [
            population_of(DISCRETE_PSO, vectors[service], (snapshot.seed, service), kin)
            for service in range(allowance.shares(self.services))
        ]
        rounds = allowance.times(1 / len(swarms) / self.population).shares(MIGRATIONS + 1)
        for _ in range(rounds):
            evaluations = self._searcher.run(
                slots.problem, encoding, swarms, allowance.times(1 / rounds)
            )
            _migrate(swarms)
        for remembered, swarm in zip(self._memory, swarms, strict=False):
            remembered[:, problem.pending] = np.array(slots.vehicles)[swarm.best.astype(int)]
        routes = slots.by_vehicle(self._searcher.routes(slots.problem, encoding, best_of(swarms)))
        return Plan(finished(snapshot, problem, routes, or_shorter=True), evaluations)

    def _recalled(
        self, slots: Slots, start: list[list[int]], random: np.random.Generator
    ) -> np.ndarray:
        """Start each particle where it was. What it has not met goes as in the insertion plan."""
        pending, stops = slots.problem.pending, len(slots.problem.size)
        more = ((0, 0), (0, 0), (0, stops - self._memory.shape[2]))
        self._memory = np.pad(self._memory, more, constant_values=-1)
        inserted = np.zeros(stops, dtype=np.int64)
        for slot, route in enumerate(slots.by_slot(start)):
            inserted[route] = slot
        slot_of = np.full(max(len(slots.snapshot.vehicles), self._memory.max() + 1) + 1, -1)
        slot_of[slots.vehicles[: slots.searched]] = range(slots.searched)
        recalled = slot_of[self._memory[:, :, pending]]
        is_scrambled = random.random(recalled.shape) < SCRAMBLED_SHARE
        fresh = np.where(
            is_scrambled, random.integers(slots.searched, size=recalled.shape), inserted[pending]
        )
        vectors = np.where(recalled < 0, fresh, recalled)
        vectors[:, 0] = inserted[pending]
        return vectors.astype(np.float32)


def _kin(slots: Slots, random: np.random.Generator) -> Ints:
    """Return each request's nearest requests and slots, and one slot by chance."""
    problem, count = slots.problem, len(slots.problem.pending)
    stops = np.concatenate([problem.pending, problem.start_stop[: slots.searched]])
    near = nearest(problem.roads, stops, KIN)[:count, 1:]
    any_slot = random.integers(slots.searched, size=(count, 1))
    return np.hstack([np.where(near < count, near, count - 1 - near), -1 - any_slot])


def _migrate(swarms: list[Population]) -> None:
    """In a ring, each swarm's best takes the place of the next swarm's worst."""
    migrants = [(swarm.best[swarm.costs.argmin()].copy(), swarm.costs.min()) for swarm in swarms]
    for swarm, (vector, cost) in zip(swarms, [migrants[-1], *migrants], strict=False):
        worst = swarm.costs.argmax()
        if cost < swarm.costs[worst]:
            swarm.best[worst], swarm.trial[worst], swarm.costs[worst] = vector, vector, cost
