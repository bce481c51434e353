"""Keeping routes with the vehicles that had them, where it makes no difference to the distance."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from optim.protocol import Snapshot
from sim.model.instance import DEPOT


def with_earlier_vehicles(
    snapshot: Snapshot, routes: Sequence[Sequence[int]]
) -> list[Sequence[int]]:
    """Swap routes between vehicles that start alike, so that few requests change vehicle."""
    vehicles = snapshot.vehicles
    earlier = {stop: index for index, vehicle in enumerate(vehicles) for stop in vehicle.route}
    earlier.pop(DEPOT, None)
    starts = [(v.place, v.time, v.load, v.paid_until, v.type, v.duty) for v in vehicles]
    unplaced = {index: route for index, route in enumerate(routes) if route}
    shared = Counter(
        (index, earlier[stop])
        for index, route in unplaced.items()
        for stop in route
        if stop in earlier
    )
    result: list[Sequence[int]] = [()] * len(vehicles)
    for (index, vehicle), _ in shared.most_common():
        if index in unplaced and not result[vehicle] and starts[index] == starts[vehicle]:
            result[vehicle] = unplaced.pop(index)
    free = defaultdict(list)
    for vehicle in reversed(range(len(vehicles))):
        if not result[vehicle]:
            free[starts[vehicle]].append(vehicle)
    for index, route in unplaced.items():
        result[free[starts[index]].pop()] = route
    return result
