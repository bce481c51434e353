"""Distances and driving times between places. Place 0 is the depot."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sim.model.streets import Profile, Streets

Floats = NDArray[np.float64]
Places = int | NDArray[np.int64]
Rounding = Literal["none", "nearest", "one_decimal", "three_decimals"]

EARTH_DIAMETER_KM = 2 * 6371.0088
# Keeps a leg of exactly 2.3 from being cut to 2.2 by its binary representation.
ROUNDING_GUARD = 1e-9


@dataclass(frozen=True, eq=False)
class Travel:
    """How far apart places are. A matrix, where given, wins over the coordinates.

    Coordinates are (x, y), or (longitude, latitude) when `geographic`. An unreachable pair is
    infinite in each matrix given. `speed` is distance per unit of the day's time. `detour` and
    `rounding` apply to distances that come from coordinates.

    Matrices from a map have a `profile`, and `speed` is then that of their typical leg. `others`
    has the legs between the same places for each further profile.
    """

    coordinates: Floats | None = None
    geographic: bool = False
    distances: Floats | None = None
    durations: Floats | None = None
    speed: float = 1.0
    detour: float = 1.0
    rounding: Rounding = "none"
    profile: Profile | None = None
    streets: Streets | None = None
    others: tuple["Travel", ...] = ()

    @property
    def each(self) -> tuple["Travel", ...]:
        """The legs of each profile alone."""
        return (self._alone, *self.others) if self.others else (self,)

    @cached_property
    def _alone(self) -> "Travel":
        return replace(self, others=())

    def of(self, profile: Profile) -> "Travel":
        """Return the legs that a vehicle with this profile drives."""
        return next((own for own in self.each if own.profile == profile), self.each[0])

    def without_streets(self) -> "Travel":
        """Return the legs alone. The streets show where all of a day's places are."""
        if self.streets is None:
            return self
        return replace(self, streets=None, others=tuple(o.without_streets() for o in self.others))

    def at_speed(self, speed: float) -> "Travel":
        """Return the roads at another speed. On a map, all durations change in proportion."""
        durations, others = self.durations, tuple(own.at_speed(speed) for own in self.others)
        if self.profile and durations is not None and not math.isclose(speed, self.speed):
            durations = np.round(durations * (self.speed / speed), 4)
        return replace(self, speed=speed, durations=durations, others=others)

    def distance(self, origin: int, target: int) -> float:
        if self.distances is not None:
            return self.distances.item(origin, target)
        points = self._point_list
        (ax, ay, az), (bx, by, bz) = points[origin], points[target]
        dx, dy, dz = ax - bx, ay - by, az - bz
        length = math.sqrt(dx * dx + dy * dy + dz * dz)
        if self.geographic:
            length = EARTH_DIAMETER_KM * math.asin(min(length / EARTH_DIAMETER_KM, 1.0))
        length *= self.detour
        if self.rounding == "none":
            return length
        if self.rounding == "nearest":
            return float(math.floor(length + 0.5))
        if self.rounding == "three_decimals":
            return math.floor(length * 1000 + 0.5) / 1000
        return math.floor(length * 10 + ROUNDING_GUARD) / 10

    def duration(self, origin: int, target: int) -> float:
        if self.durations is not None:
            return self.durations.item(origin, target)
        return self.distance(origin, target) / self.speed

    def quick_duration(self) -> Callable[[int, int], float]:
        """Return `duration`, without its choices if legs are plain straight lines on a plane.

        The evaluator calls nothing else as often.
        """
        if self.has_shortcuts or self.geographic:
            return self.duration
        points, detour, speed = self._point_list, self.detour, self.speed

        def duration(origin: int, target: int) -> float:
            (ax, ay, _), (bx, by, _) = points[origin], points[target]
            dx, dy = ax - bx, ay - by
            return math.sqrt(dx * dx + dy * dy) * detour / speed

        return duration

    def leg(self, origin: int, target: int) -> tuple[float, float]:
        """Return the distance and the duration, for the price of one."""
        length = self.distance(origin, target)
        if self.durations is not None:
            return length, self.durations.item(origin, target)
        return length, length / self.speed

    def distances_between(self, origins: Places, targets: Places) -> Floats:
        """Return `distance` from one place to many, or from many to one."""
        if self.distances is not None:
            return self.distances[origins, targets]
        lengths = np.sqrt(np.square(self.points[origins] - self.points[targets]).sum(axis=-1))
        if self.geographic:
            lengths = EARTH_DIAMETER_KM * np.arcsin(np.minimum(lengths / EARTH_DIAMETER_KM, 1.0))
        lengths *= self.detour
        if self.rounding == "one_decimal":
            return np.floor(lengths * 10 + ROUNDING_GUARD) / 10
        if self.rounding == "three_decimals":
            return np.floor(lengths * 1000 + 0.5) / 1000
        return np.floor(lengths + 0.5) if self.rounding == "nearest" else lengths

    def durations_between(self, origins: Places, targets: Places) -> Floats:
        if self.durations is not None:
            return self.durations[origins, targets]
        return self.distances_between(origins, targets) / self.speed

    @property
    def has_shortcuts(self) -> bool:
        """Whether a way through a third place might be quicker than the direct one."""
        return self.distances is not None or self.durations is not None or self.rounding != "none"

    def among(self, places: Sequence[int] | NDArray[np.int64]) -> "Travel":
        """Return a copy that knows these places alone, renumbered in the order given."""
        rows = np.asarray(places, dtype=np.int64)
        grid = np.ix_(rows, rows)
        return replace(
            self,
            coordinates=None if self.coordinates is None else self.coordinates[rows],
            distances=None if self.distances is None else self.distances[grid],
            durations=None if self.durations is None else self.durations[grid],
            streets=self.streets and self.streets.among(rows),
            others=tuple(own.among(rows) for own in self.others),
        )

    def take_points_from(self, whole: "Travel") -> None:
        """Copy what has been worked out for roads that begin with the same places."""
        vars(self)["_point_list"] = whole._point_list[: len(self.points)]

    @cached_property
    def points(self) -> Floats:
        """The places in space, where the chord between two gives their great-circle distance."""
        if self.coordinates is None:
            return np.empty((0, 3))
        if not self.geographic:
            return np.column_stack([self.coordinates, np.zeros(len(self.coordinates))])
        lon, lat = np.radians(self.coordinates).T
        unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        return unit * (EARTH_DIAMETER_KM / 2)

    @cached_property
    def _point_list(self) -> list[tuple[float, float, float]]:
        # Plain floats are several times quicker to index than an array.
        return [(x, y, z) for x, y, z in self.points.tolist()]
