"""Starting vectors: what one slice hands to the next (thesis 6.2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from optim.thesis.swarm.decoder import Singles
from optim.thesis.swarm.slots import Slots
from sim.model.instance import DEPOT
from sim.model.travel import Floats

# A quarter of the map does better than the thesis's twice the map.
START_RADIUS = 0.25
JITTER = 0.01


@dataclass
class Memory:
    """The last best vector, by vehicle and by stop, since slots and requests come and go."""

    centroids: dict[int, Floats] = field(default_factory=dict)
    ranks: dict[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    """Makes vectors for one epoch's slots and requests."""

    memory: Memory
    slots: Slots
    spots: Floats
    k: int
    has_ranks: bool
    random: np.random.Generator

    @property
    def radius(self) -> Floats:
        """How far each entry of a starting vector may lie from its seed's."""
        centroids = np.full(2 * self.k * self.slots.searched, START_RADIUS * self._map_size)
        return np.append(centroids, np.full(len(self._ranked), START_RADIUS))

    def recovered(self, routes: Sequence[Sequence[int]]) -> Floats:
        """Put a vehicle's centroids at the mean of its requests, a little apart from each other."""
        return self._vector(self._means(routes))

    def direct(self, routes: Sequence[Sequence[int]]) -> Floats:
        """Take the last best vector as it was, and recover what it did not have."""
        centroids = self._means(routes)
        for slot, vehicle in enumerate(self.slots.vehicles[: self.slots.searched]):
            centroids[slot] = self.memory.centroids.get(vehicle, centroids[slot])
        return self._vector(centroids)

    def remember(self, vector: Singles) -> None:
        size = 2 * self.k * self.slots.searched
        centroids = vector[:size].astype(np.float64).reshape(-1, self.k, 2)
        self.memory.centroids = dict(zip(self.slots.vehicles, centroids, strict=False))
        self.memory.ranks = dict(zip(self._ranked, vector[size:].tolist(), strict=True))

    @property
    def _ranked(self) -> tuple[int, ...]:
        return self.slots.snapshot.pending if self.has_ranks else ()

    @property
    def _map_size(self) -> float:
        return float(np.ptp(self.spots, axis=0).max()) or 1.0

    def _means(self, routes: Sequence[Sequence[int]]) -> Floats:
        slots = self.slots
        means = self.spots[self.random.choice(slots.problem.pending, slots.searched)]
        for slot, vehicle in enumerate(slots.vehicles[: slots.searched]):
            if stops := [stop for stop in routes[vehicle] if stop != DEPOT]:
                means[slot] = self.spots[stops].sum(axis=0) / len(stops)
            elif slots.problem.start_stop[slot] != DEPOT:
                means[slot] = self.spots[slots.problem.start_stop[slot]]
        jitter = self.random.uniform(-JITTER, JITTER, (slots.searched, self.k, 2))
        return means[:, None] + jitter * self._map_size

    def _vector(self, centroids: Floats) -> Floats:
        ranks = self.memory.ranks  # ranks are always handed on directly
        fresh = self.random.random(len(self._ranked)).tolist()
        return np.append(
            centroids, [ranks.get(*pair) for pair in zip(self._ranked, fresh, strict=True)]
        )


def scattered(
    seeds: list[Floats], radius: Floats, shape: tuple[int, int], random: np.random.Generator
) -> Singles:
    """Return each service's members: the seeds, then vectors within the radius of the first."""
    vectors = seeds[0] + radius * random.uniform(-1, 1, (*shape, len(radius)))
    vectors[:, : len(seeds)] = seeds
    return vectors.astype(np.float32)
