"""The vehicles that an epoch's search may use, and the fixed part of its encoding."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optim.kernels.jit import kernel
from optim.kernels.problem import Ints, Problem, on_duty
from optim.kernels.roads import Roads, distance
from optim.protocol import Snapshot
from optim.thesis.swarm.decoder import Encoding
from sim.model.instance import DEPOT
from sim.model.travel import Floats

_LANES = 8
# What a trip beyond the fleet costs, as a multiple of its length, if no reload can make it.
_BEYOND_THE_FLEET = 10.0


@dataclass(frozen=True)
class Slots:
    """`vehicles` has each slot's index in the snapshot, as far as the fleet goes.

    The first `searched` are in the vector. `problem` has the starts of all, spares included.
    """

    snapshot: Snapshot
    vehicles: list[int]
    searched: int
    problem: Problem

    def by_vehicle(self, routes: Sequence[Sequence[int]]) -> list[Sequence[int]]:
        """Return routes by vehicle. Trips beyond the fleet are left for the repair to place."""
        found = dict(zip(self.vehicles, routes, strict=False))
        return [found.get(index, ()) for index in range(len(self.snapshot.vehicles))]

    def by_slot(self, routes: Sequence[Sequence[int]]) -> list[list[int]]:
        """Return the requests of each slot, in order, from routes by vehicle."""
        found = [[p for p in routes[vehicle] if p != DEPOT] for vehicle in self.vehicles]
        return found + [[] for _ in range(len(self.problem.start_stop) - len(found))]

    def encoding(
        self,
        spots: Floats | None = None,
        *,
        k: int = 0,
        has_slots: bool = False,
        has_ranks: bool = False,
        fleet_target: int = 0,
    ) -> Encoding:
        problem, snapshot, count = self.problem, self.snapshot, len(self.problem.start_stop)
        pending, random = (
            problem.pending,
            np.random.default_rng([snapshot.seed, k, *self.vehicles[:1]]),
        )
        padded = np.zeros((2, -(-len(pending) // _LANES) * _LANES), dtype=np.float32)
        if spots is not None:
            padded[:, : len(pending)] = spots[pending].T
        weight = np.ones(count)
        weight[len(self.vehicles) :] = 1.0 if problem.reloads else _BEYOND_THE_FLEET
        # Slots that start alike share a hash, and so their cached routes.
        starts = list(zip(problem.start_stop, problem.start_time, weight, strict=True))
        hashes = random.integers(2**64, size=len(pending) + count, dtype=np.uint64)
        first_alike = dict(zip(reversed(starts), range(count - 1, -1, -1), strict=True))
        floor, reach = np.zeros(len(pending)), np.zeros((self.searched + 1, len(pending)))
        if not snapshot.known.travel.has_shortcuts:
            _bounds(
                problem.roads,
                pending,
                np.append(problem.start_stop[: self.searched], DEPOT),
                floor,
                reach,
            )
        return Encoding(
            k=k,
            slots=self.searched,
            has_slots=has_slots,
            has_ranks=has_ranks,
            improves=True,
            fleet_target=fleet_target,
            x=padded[0],
            y=padded[1],
            size=problem.size[pending],
            request_hash=hashes[count:],
            slot_hash=hashes[[first_alike[start] for start in starts]],
            slot_weight=weight,
            floor=floor,
            reach=reach,
        )


def slots_for(
    snapshot: Snapshot,
    problem: Problem,
    seeds: Sequence[Sequence[Sequence[int]]],
    at_least: int = 0,
) -> Slots:
    """Take the vehicles on the road and those that a seed plan uses, then idle ones as spares."""
    vehicles = snapshot.vehicles
    in_service = on_duty(snapshot)
    wanted = {i for i in in_service if vehicles[i].place != DEPOT or any(seed[i] for seed in seeds)}
    idle = sorted(
        (index for index in in_service if index not in wanted), key=lambda i: vehicles[i].time
    )
    searched = max(min(max(len(wanted), at_least), len(in_service)), 1)
    volume = problem.size[problem.pending].sum() / problem.limits.load
    # First fit leaves at most one trip half empty, so these spares always have room.
    count = searched + min(int(2 * volume) + 1, len(problem.pending))
    chosen = [*sorted(wanted), *idle][:count]

    def starts(values: np.ndarray, beyond: float) -> np.ndarray:
        return np.concatenate([values[chosen], np.full(count - len(chosen), beyond, values.dtype)])

    slotted = problem._replace(
        start_stop=starts(problem.start_stop, DEPOT),
        start_time=starts(problem.start_time, snapshot.time),
        start_load=starts(problem.start_load, 0.0),
    )
    return Slots(snapshot, chosen, searched, slotted)


@kernel
def _bounds(roads: Roads, pending: Ints, starts: Ints, floor: Floats, reach: Floats) -> None:
    for request in range(len(pending)):
        stop = pending[request]
        nearest = second = distance(roads, DEPOT, stop)
        for other in range(len(pending) + len(starts)):
            neighbour = pending[other] if other < len(pending) else starts[other - len(pending)]
            if other != request:
                apart = distance(roads, neighbour, stop)
                nearest, second = min(nearest, apart), min(second, max(nearest, apart))
        floor[request] = (nearest + second) / 2
        for slot in range(len(starts)):
            reach[slot, request] = distance(roads, starts[slot], stop) + distance(
                roads, stop, DEPOT
            )
