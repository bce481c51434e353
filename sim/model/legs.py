"""The legs between a day's stops, each of which is at one of its places."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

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

    def __reduce__(self) -> tuple[type["Legs"], tuple[Travel, list[int]]]:
        return Legs, (self.travel, self.places.tolist())

    def distances_between(self, origins: Stops, targets: Stops) -> Floats:
        return self.travel.distances_between(self.places[origins], self.places[targets])

    def durations_between(self, origins: Stops, targets: Stops) -> Floats:
        return self.travel.durations_between(self.places[origins], self.places[targets])

    @cached_property
    def coordinates(self) -> Floats | None:
        """Where each stop is; None on a day that has only a matrix."""
        return None if self.travel.coordinates is None else self.travel.coordinates[self.places]
