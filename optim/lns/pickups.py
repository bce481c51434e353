"""A snapshot's pairs and collections, as the kernels have them."""

from collections.abc import Sequence

import numpy as np

from optim.kernels.jit import records
from optim.lns.memory import (
    COLLECTION,
    DELIVERY,
    NOWHERE,
    OWED,
    PICKUP,
    Cargo,
    Gap,
    Pickups,
)
from optim.protocol import Snapshot, Vehicle
from sim.model.segment import limits_of


def pickups_of(snapshot: Snapshot, vehicles: Sequence[Vehicle], nodes: int) -> Pickups | None:
    day = snapshot.known
    if not day.has_pickups:
        return None
    node_of = {stop: node for node, stop in enumerate(snapshot.pending)}
    cargo, amounts = records(Cargo, nodes), np.zeros((nodes, max(len(day.units), 1)))
    roles, partners = cargo["role"], cargo["partner"]
    partners[:] = NOWHERE
    for stop, node in node_of.items():
        request, partner = day.request_at[stop], day.partners[stop]
        amounts[node, : 1 + len(request.further_sizes)] = request.size, *request.further_sizes
        if partner in node_of:
            roles[node], partners[node] = PICKUP if partner > stop else DELIVERY, node_of[partner]
        elif partner:
            roles[node] = OWED
        elif day.stops[stop].kind == "pickup":
            roles[node] = COLLECTION
    limits = [
        [limits_of(most, 0.5).load for most in (kind.capacity, *kind.further_capacities)]
        for kind in day.vehicle_types
    ]
    for head, vehicle in enumerate(vehicles, len(node_of)):
        amounts[head + len(vehicles)] = limits[vehicle.type]
        if aboard := vehicle.duty.aboard:
            amounts[head, : len(aboard)] = aboard
            for stop in vehicle.aboard:
                amounts[head] -= amounts[node_of[stop]]
    return Pickups(cargo, amounts, records(Gap, len(node_of) + 1))
