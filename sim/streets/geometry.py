"""Lengths along lines, and the part of the globe that a day needs."""

import math
from typing import Any, NamedTuple

import numpy as np

from sim.model.middle import unwrapped
from sim.model.streets import PER_DEGREE, Flags, Ints, Lines
from sim.model.travel import EARTH_DIAMETER_KM, Floats, Travel

KM_A_DEGREE = EARTH_DIAMETER_KM * math.pi / 360


class Area(NamedTuple):
    """In degrees. `east` runs on past 180 if the area does."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, places: Floats) -> "Area":
        spread = unwrapped(places)
        return cls(*spread.min(axis=0).tolist(), *spread.max(axis=0).tolist())

    @property
    def diagonal(self) -> float:
        """In km."""
        width = (self.east - self.west) * math.cos(math.radians((self.south + self.north) / 2))
        return math.hypot(width, self.north - self.south) * KM_A_DEGREE

    def widened(self, km: float, step: float = 1e-6) -> "Area":
        """Add a margin, and move each side on to a multiple of `step` degrees."""
        high = km / KM_A_DEGREE
        wide = high / max(math.cos(math.radians(max(-self.south, self.north))), 0.01)
        west, south = (math.floor(x / step) * step for x in (self.west - wide, self.south - high))
        east, north = (math.ceil(x / step) * step for x in (self.east + wide, self.north + high))
        return Area(west, south, east, north)

    def meets(self, west: Any, south: Any, east: Any, north: Any) -> Any:
        """Tell whether a box overlaps the area; for arrays, whether each does."""
        is_beside = (east - self.west) % 360 > (self.east - self.west) + (east - west)
        return (is_beside ^ True) & (south <= self.north) & (north >= self.south)


def degrees_of(lines: Lines) -> Floats:
    return np.column_stack([lines.lon, lines.lat]) / PER_DEGREE


def main_lines(lines: Lines, most_points: int, among: Flags | bool = True) -> Flags:
    """Take the lines rank by rank, for as long as all of a rank fit."""
    points = np.bincount(lines.rank, np.diff(lines.offsets) * among).cumsum()
    return (lines.rank < np.searchsorted(points, most_points, "right")) & among


def in_space(degrees: Floats) -> Floats:
    """Return points in metres from the earth's centre."""
    return Travel(degrees, geographic=True).points * 1000


def metres_along(points: Floats, offsets: Ints) -> Floats:
    """Return how far each point in space is along the lines, if these are laid end to end."""
    steps = np.linalg.norm(np.diff(points, axis=0, prepend=points[:1]), axis=1)
    steps[offsets[:-1]] = 0.0
    return np.cumsum(steps)


def runs(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Lay `counts[i]` numbers from each `starts[i]` end to end. Return each one's i, and them."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, starts[owners] + np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def matches(wanted: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """Return all pairs of indexes (i, j) with `wanted[i] == keys[j]`."""
    order = np.argsort(keys, kind="stable")
    first, last = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
    owners, found = runs(first, last - first)
    return owners, order[found]
