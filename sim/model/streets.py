"""What a day keeps of its map: enough to draw the town, and the way between any two places."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Profile = Literal["van", "bicycle"]

CREDIT = "© OpenStreetMap contributors"
LICENCE = "https://www.openstreetmap.org/copyright"
PER_DEGREE = 1_000_000
WHOLE_LINE = 1_000_000
RANKS = 4


class Lines(NamedTuple):
    """Streets from junction to junction. Line i has the points from `offsets[i]` to the next.

    `lon` and `lat` count `PER_DEGREE`. `rank` runs from 0 for a main road to 3 for a lane or path.
    """

    lon: Ints
    lat: Ints
    offsets: Ints
    rank: Ints


class Arcs(NamedTuple):
    """A graph's moves, in order of `tail` and `head`. No two have both the same.

    Each follows a `line` from `begin` to `end`, which count parts of `WHOLE_LINE`. The best way has
    the least `penalty`, then the least `time`, in tenths of a second, and then `length`, in dm.
    """

    tail: Ints
    head: Ints
    penalty: Ints
    time: Ints
    length: Ints
    line: Ints
    begin: Ints
    end: Ints


@dataclass(frozen=True, eq=False)
class Streets:
    """The way from place a to b runs through the graph from `starts[a]` to `ends[b]`."""

    lines: Lines
    arcs: Arcs
    starts: Ints
    ends: Ints

    def among(self, places: Ints) -> "Streets":
        return replace(self, starts=self.starts[places], ends=self.ends[places])
