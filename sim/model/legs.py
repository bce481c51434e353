"""The legs between a day's stops, each of which is at one of its places."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sim.model.fleet import Depot, VehicleType
from sim.model.travel import Floats, Travel

Stops = int | NDArray[np.int64]
Figure = TypeVar("Figure")


class Legs:
    """`Travel`'s figures, by the numbers of stops. Stop i is at `places[i]`."""

    def __init__(self, travel: Travel, places: Sequence[int]) -> None:
        self.travel, self.places = travel, np.array(places, dtype=np.int64)
        self.has_own_places = np.array_equal(self.places, np.arange(len(places)))
        self.distance = self._by_stop(travel.distance, places)
        self.duration = self._by_stop(travel.quick_duration(), places)
        self.leg = self._by_stop(travel.leg, places)

    def _by_stop(
        self, figure: Callable[[int, int], Figure], places: Sequence[int]
    ) -> Callable[[int, int], Figure]:
        if self.has_own_places:  # the usual day then pays for no lookup
            return figure
        return lambda origin, target: figure(places[origin], places[target])

    def __reduce__(self) -> tuple[Any, ...]:
        return Legs, (self.travel, self.places.tolist())

    def distances_between(self, origins: Stops, targets: Stops) -> Floats:
        return self.travel.distances_between(self.places[origins], self.places[targets])

    def durations_between(self, origins: Stops, targets: Stops) -> Floats:
        return self.travel.durations_between(self.places[origins], self.places[targets])

    @cached_property
    def coordinates(self) -> Floats | None:
        """Where each stop is; None on a day that has only a matrix."""
        return None if self.travel.coordinates is None else self.travel.coordinates[self.places]


class OwnLegs(Legs):
    """The legs of a vehicle with its own speed, end of route, loading time or setup time.

    `duration` from stop 0 includes the loading, as a plan must. `leg` is the drive alone.
    """

    def __init__(
        self, travel: Travel, places: Sequence[int], kind: VehicleType, depot: Depot
    ) -> None:
        super().__init__(travel, places)
        self._kind, self._depot = kind, depot
        self._end = end = places[0] if kind.end_place is None else kind.end_place
        duration, slowness = travel.quick_duration(), 1 / kind.speed_factor

        def own(figure: Callable[[int, int], float], origin: int, target: int) -> float:
            if target == 0 and (origin == 0 or not kind.returns):
                return 0.0
            return figure(places[origin], places[target] if target else end)

        def drive(origin: int, target: int) -> float:
            time = own(duration, origin, target) * slowness
            return time + kind.setup_time if time and target else time

        self.distance = lambda origin, target: own(travel.distance, origin, target)
        self.leg = lambda a, b: (own(travel.distance, a, b), drive(a, b))
        self.duration = lambda a, b: drive(a, b) + (depot.loading_time if a == 0 != b else 0.0)

    @staticmethod
    def are_needed(kind: VehicleType, depot: Depot) -> bool:
        has_own_end = not kind.returns or kind.end_place is not None
        return has_own_end or kind.speed_factor != 1 or depot.loading_time + kind.setup_time > 0

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnLegs, (self.travel, self.places.tolist(), self._kind, self._depot)

    def distances_between(self, origins: Stops, targets: Stops) -> Floats:
        return self._between(self.travel.distances_between, origins, targets)

    def durations_between(self, origins: Stops, targets: Stops) -> Floats:
        drives = self._between(self.travel.durations_between, origins, targets)
        is_loading = np.equal(origins, 0) & np.not_equal(targets, 0)
        setups = self._kind.setup_time * ((drives > 0) & np.not_equal(targets, 0))
        return drives / self._kind.speed_factor + setups + self._depot.loading_time * is_loading

    def _between(self, figure: Callable[[Any, Any], Floats], a: Stops, b: Stops) -> Floats:
        is_end = np.equal(b, 0)
        figures = figure(self.places[a], np.where(is_end, self._end, self.places[b]))
        return np.where(is_end & (np.equal(a, 0) | (not self._kind.returns)), 0.0, figures)
