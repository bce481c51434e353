"""Depots and the types of vehicle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sim.model.streets import Profile


@dataclass(frozen=True, slots=True)
class Depot:
    """Vehicles leave `place` no sooner than it `opens`, and are back when it `closes`.

    Each trip begins with `loading_time` at one of the `docks`, which are None for no limit.
    """

    place: int
    opens: float
    closes: float
    name: str = "depot"
    loading_time: float = 0.0
    docks: int | None = None


class Break(NamedTuple):
    """A vehicle stands still for `length`, from a moment between `earliest` and `latest`.

    Any standstill counts, also one before it first sets off or after it is last back.
    """

    length: float
    earliest: float
    latest: float


@dataclass(frozen=True, slots=True)
class VehicleType:
    """Vehicles that are alike. `vehicles` is None, and a capacity infinite, for no limit."""

    vehicles: int | None = None
    capacity: float = math.inf
    reloads: bool = True
    name: str = ""
    depot: str | None = None
    """The name of its depot; None for the day's first."""
    further_capacities: tuple[float, ...] = ()
    """One for each of the day's `units` after the first."""
    speed_factor: float = 1.0
    """Its speed, as a multiple of that of the day's `Travel`."""
    shift: tuple[float, float] = (-math.inf, math.inf)
    max_duration: float = math.inf
    """From its first loading or departure to its last arrival."""
    breaks: tuple[Break, ...] = ()
    """In order. Each can be over by the `latest` of the next."""
    skills: frozenset[str] = frozenset()
    returns: bool = True
    """If not, a route ends at its last stop: the way to the depot has no length. No reloads."""
    end_place: int | None = None
    """Where its routes end, if not at its depot. No reloads."""
    prices: tuple[tuple[str, float], ...] = ()
    """Those of the day's `Costs` that it has its own of, by name."""
    setup_time: float = 0.0
    """The time to park and reach the door. It ends each drive that leads to another address."""
    profile: Profile = "van"
    """Which streets of a map it may use."""


class Numbering:
    """Which type each vehicle is of, by its index from 0.

    The types with a limit come first, each as a block. Those without one then take turns.
    """

    def __init__(self, types: Sequence[VehicleType]) -> None:
        self._limited = [i for i, kind in enumerate(types) for _ in range(kind.vehicles or 0)]
        self._unlimited = [i for i, kind in enumerate(types) if kind.vehicles is None]
        self._is_uniform = len(types) == 1
        self.size = None if self._unlimited else len(self._limited)

    def type_of(self, index: int) -> int:
        """An index beyond the fleet counts as of the last type; the audit reports it."""
        if index < len(self._limited):
            return self._limited[index]
        others = self._unlimited or self._limited[-1:]
        return others[(index - len(self._limited)) % len(others)]

    def enough(self, in_use: int, spare: int) -> int:
        """Return how many hold the first `in_use`, and `spare` more of each type if it has them."""
        if self._is_uniform:
            return min(in_use + spare, self.size or in_use + spare)
        return self.size or max(in_use, len(self._limited)) + spare * len(self._unlimited)
