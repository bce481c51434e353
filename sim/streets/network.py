"""The streets of one area that one profile can use, ready for routing."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sim.model.streets import Flags, Ints, Lines, Profile
from sim.streets.extract import read_extract
from sim.streets.geometry import Area, degrees_of
from sim.streets.lanes import Lanes, cut_into_lanes, islands_of
from sim.streets.profiles import RULES
from sim.streets.restrictions import bans_of
from sim.streets.turns import Moves, moves_of

NO_COMPONENT = -1


class Network(NamedTuple):
    """`after` has the state at the end of each lane. The arrays that follow it are by line.

    Within a `component`, one can drive from any line to any other. An `island` is joined by streets
    of any direction, and `leads_out` if one of them leaves the area that was read.
    """

    lines: Lines
    lanes: Lanes
    moves: Moves
    after: Ints
    can_stop: Flags
    component: Ints
    island: Ints
    leads_out: Flags

    @property
    def states(self) -> int:
        used = self.after, self.moves.tail, self.moves.head
        return int(max(states.max(initial=0) for states in used)) + 1


def read_network(path: Path, area: Area, profile: Profile) -> Network:
    extract = read_extract(path, area, RULES[profile])
    cut = cut_into_lanes(extract, area)
    moves, after = moves_of(cut.lanes, bans_of(extract.restrictions, cut), len(cut.node))
    island = islands_of(cut.lanes.tail.reshape(-1, 2), len(cut.node))[cut.lanes.tail[::2]]
    lon, lat = degrees_of(cut.lines).T
    outside = np.flatnonzero(~area.meets(lon, lat, lon, lat))
    leaving = np.searchsorted(cut.lines.offsets, outside, "right") - 1
    component, leads_out = _components(moves, len(island)), np.isin(island, island[leaving])
    return Network(cut.lines, cut.lanes, moves, after, cut.can_stop, component, island, leads_out)


def _components(moves: Moves, lines: int) -> Ints:
    states = max(moves.tail.max(initial=0), moves.head.max(initial=0)) + 1
    links = np.ones(len(moves.tail), dtype=bool), (moves.tail, moves.head)
    _, label = connected_components(coo_array(links, (states, states)), connection="strong")
    inner = np.flatnonzero(label[moves.tail] == label[moves.head])
    # The two lanes of a line may lie in different components, and the larger one counts.
    by_size = np.argsort(np.argsort(np.bincount(label), kind="stable"))
    component = np.full(lines, NO_COMPONENT)
    np.maximum.at(component, moves.lane[inner] // 2, by_size[label[moves.tail[inner]]])
    return component
