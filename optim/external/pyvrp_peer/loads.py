"""Loads in PyVRP's dimensions and whole numbers.

| dimensions | hold |
| one for each unit | what the trip takes from the depot, on top of the most that it has held |
| with pickups, one more for each unit | what is aboard at each moment |
| one for each vehicle that owes deliveries | those, for which no other vehicle has room |
"""

import math
from collections.abc import Sequence
from itertools import zip_longest

from optim.external.pyvrp_peer.rounding import down, scale, up
from optim.protocol import Snapshot, Vehicle
from sim.model.instance import DEPOT, Instance

_FULL = 10_000  # at least so many of PyVRP's units fill the largest vehicle


class Loads:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._day = snapshot, snapshot.known
        self._most = _most_loads(self._day)
        self._per_load = [scale(most, _FULL) for most in self._most]
        self._owed = [vehicle.aboard for vehicle in snapshot.vehicles if vehicle.aboard]

    @property
    def largest(self) -> list[float]:
        """How much counts as a full load in each dimension."""
        full = [most * per for most, per in zip(self._most, self._per_load, strict=True)]
        return full + full * self._day.has_pickups + [_FULL] * len(self._owed)

    def of_pair(self, stop: int) -> list[int]:
        return self._joined(aboard=self._sizes(stop))

    def of_client(self, stop: int) -> tuple[list[int], list[int]]:
        """Return the `delivery` and the `pickup` of a stop that is planned alone."""
        sizes = self._sizes(stop)
        if self._day.stops[stop].kind == "pickup":
            return self._joined(), self._joined(aboard=sizes)
        if self._day.partners[stop]:
            owed = [_FULL * (stop in own) for own in self._owed]
            return self._joined(aboard=sizes, owed=owed), self._joined()
        return self._joined(aboard=sizes), self._joined(from_depot=sizes)

    def of_vehicle(self, vehicle: Vehicle) -> tuple[list[int], list[int]]:
        """Return its `capacity` and its `initial_load`."""
        day, rules = self._day, self._snapshot.rules(vehicle)
        own = zip_longest(
            (rules.capacity, *rules.further_capacities), self._most, fillvalue=math.inf
        )
        room = list(map(down, self._in_units(list(map(min, own)))))
        held = list(map(up, self._in_units((vehicle.load, *vehicle.duty.loads))))
        if day.loading == "per_request" and vehicle.place != DEPOT:
            held = room  # it has no parcel that it has not been given yet
        collected = self._in_units(vehicle.duty.aboard)
        for stop in vehicle.aboard:  # PyVRP counts a delivery as aboard from the start
            collected = [a - b for a, b in zip(collected, self._exactly(stop), strict=True)]
        owed = [_FULL * len(own) * (own == vehicle.aboard) for own in self._owed]
        capacity = self._joined(room, room, owed)
        initial = self._joined(held, [max(up(load), 0) for load in collected])
        return capacity, list(map(min, initial, capacity))

    def _joined(
        self, from_depot: Sequence[int] = (), aboard: Sequence[int] = (), owed: Sequence[int] = ()
    ) -> list[int]:
        nothing = [0] * len(self._most)
        moving = (aboard or nothing) if self._day.has_pickups else ()
        return [*(from_depot or nothing), *moving, *(owed or [0] * len(self._owed))]

    def _sizes(self, stop: int) -> list[int]:
        return list(map(up, self._exactly(stop)))

    def _exactly(self, stop: int) -> list[float]:
        request = self._day.request_at[stop]
        return self._in_units((request.size, *request.further_sizes))

    def _in_units(self, loads: Sequence[float]) -> list[float]:
        return [load * per for load, per in zip_longest(loads, self._per_load, fillvalue=0.0)]


def _most_loads(day: Instance) -> list[float]:
    """Return, for each unit, a finite load that no vehicle can exceed."""
    capacities = [(kind.capacity, *kind.further_capacities) for kind in day.vehicle_types]
    sizes = [(request.size, *request.further_sizes) for request in day.requests]
    largest = map(max, zip_longest(*capacities, fillvalue=math.inf))
    totals = map(sum, zip_longest(*sizes, fillvalue=0.0))
    pairs = zip_longest(largest, totals, fillvalue=math.inf)
    return [min(capacity, total + 1) or 1.0 for capacity, total in pairs]
