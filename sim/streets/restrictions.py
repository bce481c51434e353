"""From turn restrictions to the sequences of lanes that they ban."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from sim.model.streets import PER_DEGREE
from sim.streets.extract import Restriction
from sim.streets.lanes import Cut

Ban = tuple[int, ...]

_MOST_LANES = 40  # that a restriction's via ways are followed for
# The angle of each turn, in degrees to the left.
_TURNS = {"left_turn": 90, "right_turn": -90, "straight_on": 0, "u_turn": 180}


def bans_of(restrictions: Sequence[Restriction], cut: Cut) -> set[Ban]:
    """A restriction whose members do not join up, or lie outside the area, bans nothing."""
    finder, bans = _Finder(restrictions, cut), set()
    allowed: defaultdict[tuple[int, bool], set[Ban]] = defaultdict(set)
    for restriction in restrictions:
        for turn in finder.turns(restriction):
            if restriction.kind.startswith("no_"):
                bans.add(turn)
            else:
                allowed[turn[0], len(turn) > 2].add(turn)
    # Two that each name the only way on from one lane, as at a fork, leave the choice of both.
    for turns in allowed.values():
        begun = {turn[:count] for turn in turns for count in range(1, len(turn) + 1)}
        for start in begun - turns:
            bans |= {(*start, lane) for lane in finder.after(start[-1])} - begun
    return bans


class _Finder:
    def __init__(self, restrictions: Sequence[Restriction], cut: Cut) -> None:
        self._cut, lanes = cut, cut.lanes
        self._way = np.repeat(cut.way, 2)
        ways = [way for r in restrictions for way in (*r.origins, *r.via_ways)]
        named = np.flatnonzero(lanes.is_open & np.isin(self._way, ways))
        self._of_way: defaultdict[int, list[int]] = defaultdict(list)
        self._leaving: defaultdict[int, list[int]] = defaultdict(list)
        for lane in named.tolist():
            self._of_way[self._way.item(lane)].append(lane)
        for lane in np.flatnonzero(lanes.is_open & np.isin(lanes.tail, lanes.head[named])).tolist():
            self._leaving[lanes.tail.item(lane)].append(lane)

    def after(self, lane: int) -> list[int]:
        return self._leaving[self._cut.lanes.head.item(lane)]

    def turns(self, restriction: Restriction) -> Iterator[Ban]:
        """Yield the lanes from the `from` way through `via` to the `to` way."""
        for way in restriction.origins:
            starts = self._of_way[way]
            if restriction.via_ways:
                yield from (turn for lane in starts for turn in self._along((lane,), restriction))
                continue
            nodes = self._cut.node[self._cut.lanes.head[starts]].tolist()
            for target in restriction.targets:
                turns = [
                    (lane, onward)
                    for lane, node in zip(starts, nodes, strict=True)
                    for onward in (self.after(lane) if node in restriction.via_nodes else ())
                    if self._way[onward] == target
                ]
                yield from self._meant(turns, restriction.kind)

    def _along(self, start: Ban, restriction: Restriction) -> Iterator[Ban]:
        is_through = {self._way.item(lane) for lane in start[1:]} == {*restriction.via_ways}
        for lane in self.after(start[-1]) if len(start) < _MOST_LANES else ():
            if self._way[lane] in restriction.targets and is_through:
                yield (*start, lane)
            elif self._way[lane] in restriction.via_ways and not {lane, lane ^ 1} & {*start}:
                yield from self._along((*start, lane), restriction)

    def _meant(self, turns: list[tuple[int, int]], kind: str) -> Sequence[Ban]:
        """Where a way runs on through the junction, only the sign tells which turn is meant."""
        angle = _TURNS.get(kind.partition("_")[2])
        if len(turns) < 2 or angle is None:
            return turns
        bends = [self._heading(b) - self._heading(a ^ 1) - 180 for a, b in turns]
        misfits = [abs((bend - angle + 180) % 360 - 180) for bend in bends]
        return [t for t, misfit in zip(turns, misfits, strict=True) if misfit < min(misfits) + 45]

    def _heading(self, lane: int) -> float:
        """Return the direction in which a lane sets off, in degrees to the left of east."""
        lon, lat, offsets, _ = self._cut.lines
        a = offsets[lane // 2 + 1] - 1 if lane % 2 else offsets[lane // 2]
        b = a - 1 if lane % 2 else a + 1
        east = (lon[b] - lon[a]) * math.cos(math.radians(lat[a] / PER_DEGREE))
        return math.degrees(math.atan2(lat[b] - lat[a], east))
