"""The search over one likely future, with the pending requests among its own."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from optim.forecast import when_planned
from optim.lns.annealing import Annealing, Routes, task_of
from optim.protocol import Snapshot


def with_routes(snapshot: Snapshot, routes: Routes) -> Snapshot:
    """Return the snapshot as if these were the vehicles' earlier routes."""
    pairs = zip(snapshot.vehicles, chain(routes, repeat(())), strict=False)
    vehicles = [replace(v, route=tuple(route)) if route or v.route else v for v, route in pairs]
    return replace(snapshot, vehicles=tuple(vehicles))


def search_over(future: Snapshot, per_vehicle: Sequence[float] | None) -> Annealing:
    """A request of the future is taken up by the first plan after its release."""
    # A guess need not look for the rare trip that a further stop makes quicker.
    task = task_of(future, {"sends_by": future.next_plan, "has_shortcuts": 0}, per_vehicle)
    segments = task.problem.segment_columns
    for stop in future.pending:
        if (release := future.known.request_at[stop].release) > future.time:
            segments.known[stop] = time = when_planned(future, release)
            segments.release[stop] = time if np.isfinite(segments.release[stop]) else -np.inf
    return Annealing(task)
