"""The thesis's two ways to plan for requests that are still to come (7.2)."""

import math
from dataclasses import replace

import numpy as np

from optim.forecast import growth
from optim.protocol import Snapshot
from sim.model.instance import Request


def final_fleet(snapshot: Snapshot) -> int:
    """Return the vehicles that the day's whole volume will fill (7.5); 0 once all is known."""
    factor = growth(snapshot)
    volume = sum(r.size for r in snapshot.known.requests if r.size <= snapshot.capacity)
    needed = math.ceil((1 + factor) * volume / snapshot.capacity) if factor else 0
    return min(needed, len(snapshot.vehicles))


def with_artificial_requests(snapshot: Snapshot) -> Snapshot:
    """Add the expected requests as pending ones, (7.1) to (7.4). After the cut-off there are none.

    They lie evenly over the box of the known requests; on a matrix, at known places.
    """
    day, known = snapshot.known, len(snapshot.known.requests)
    count = min(round(growth(snapshot) * known), 4 * known)
    if not count:
        return snapshot
    random = np.random.default_rng([snapshot.seed, known])
    models = random.integers(1, known + 1, count).tolist()
    service = sum(request.service for request in day.requests) / known
    artificial = (
        Request(
            f"artificial {n}", min(day.at[model].size, snapshot.capacity), service, snapshot.time
        )
        for n, model in enumerate(models)
    )
    travel = day.travel.among([*range(known + 1), *models])
    if (spots := travel.coordinates) is not None and travel.distances is None is travel.durations:
        spots[known + 1 :] = random.uniform(
            spots[1:].min(axis=0), spots[1:].max(axis=0), (count, 2)
        )
    return replace(
        snapshot,
        known=replace(day, requests=(*day.requests, *artificial), travel=travel),
        pending=(*snapshot.pending, *range(known + 1, known + 1 + count)),
    )
