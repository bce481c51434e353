"""The thesis's two ways to plan for requests that are still to come (7.2)."""

import math
from dataclasses import replace

import numpy as np

from optim.forecast import growth
from optim.protocol import Snapshot
from sim.model.request import Order, placed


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
    service = sum(stop.service for stop in day.stops) / known
    travel, places = day.travel, day.legs.places[models].tolist()
    if (spots := travel.coordinates) is not None and travel.distances is None is travel.durations:
        box = spots[day.legs.places[1:]]
        drawn = random.uniform(box.min(axis=0), box.max(axis=0), (count, 2))
        travel = replace(travel, coordinates=np.vstack([spots, drawn]))
        places = list(range(len(spots), len(spots) + count))
    sizes = (min(day.request_at[model].size, snapshot.capacity) for model in models)
    artificial = (
        placed(Order(f"artificial {n}", size, service, snapshot.time), place)
        for n, (size, place) in enumerate(zip(sizes, places, strict=True))
    )
    return replace(
        snapshot,
        known=replace(day, requests=(*day.requests, *artificial), travel=travel),
        pending=(*snapshot.pending, *range(known + 1, known + 1 + count)),
    )
