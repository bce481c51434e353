"""An extract's ways, cut into lines from junction to junction.

Each line has two lanes: lane 2i runs along line i, and lane 2i + 1 against it.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sim.model.streets import PER_DEGREE, Flags, Ints, Lines
from sim.streets.extract import NO_PLACE, OSM_PER_DEGREE, Extract
from sim.streets.geometry import Area, in_space, metres_along, runs
from sim.streets.profiles import Access, Road

# A shorter stretch of public road that lies among local ones, such as a driveway, is one of them.
_SHORTEST_PUBLIC_DM = 5000
_BLOCK = 10_000  # about a km, in the units of `Lines`


class Lanes(NamedTuple):
    """`tail` and `head` are junctions. `penalty` is 1 for turning off into a local street."""

    tail: Ints
    head: Ints
    is_open: Flags
    time: Ints
    length: Ints
    penalty: Ints


class Cut(NamedTuple):
    """`way` and `can_stop` are by line, and `node` has the id of each junction."""

    lines: Lines
    lanes: Lanes
    way: Ints
    can_stop: Flags
    node: Ints


def cut_into_lanes(extract: Extract, area: Area) -> Cut:
    nodes = np.frombuffer(extract.nodes, dtype=np.int64).reshape(-1, 3)
    way_at = np.repeat(np.arange(len(extract.sizes)), extract.sizes)
    first, last = _lines_of(nodes, way_at, area, [*extract.barriers])
    offsets = np.append(0, np.cumsum(last - first + 1))
    spots = nodes[runs(first, last - first + 1)[1], 1:]
    along = metres_along(in_space(spots / OSM_PER_DEGREE), offsets)
    metres = np.repeat(along[offsets[1:] - 1] - along[offsets[:-1]], 2)
    table = np.array(extract.roads, dtype=np.float64).reshape(-1, len(Road._fields))
    forward, backward, is_local, can_stop, rank = table[way_at[first]].T
    speed = np.column_stack([forward, backward]).ravel()

    tail, node = _junctions(nodes[np.column_stack([first, last]).ravel()], extract)
    head, length = tail.reshape(-1, 2)[:, ::-1].ravel(), np.rint(metres * 10).astype(np.int64)
    is_public = _public_junctions(tail, length[::2], is_local == 0, len(node))
    gates = [name for name, access in extract.barriers.items() if access == Access.LOCAL]
    penalty = (np.repeat(is_local != 0, 2) & is_public[tail]) | np.isin(node, gates)[tail]
    time = np.rint(metres * 36 / np.where(speed > 0, speed, np.inf)).astype(np.int64)
    lon, lat = np.rint(spots * (PER_DEGREE / OSM_PER_DEGREE)).astype(np.int64).T
    return Cut(
        Lines(lon, lat, offsets, rank.astype(np.int64)),
        Lanes(tail, head, speed > 0, time, length, penalty.astype(np.int64)),
        np.array(extract.ways, dtype=np.int64)[way_at[first]],
        can_stop != 0,
        node,
    )


def islands_of(ends: Ints, junctions: int) -> Ints:
    """Label the junctions that these lines join, whatever their direction."""
    links = coo_array((np.ones(len(ends), dtype=bool), tuple(ends.T)), (junctions, junctions))
    return connected_components(links, directed=False)[1]


def _lines_of(nodes: Ints, way_at: Ints, area: Area, barriers: list[int]) -> tuple[Ints, Ints]:
    """Return each line's first and last row of `nodes`. A way breaks where a node is missing."""
    ids, here, there = nodes[:, 0], nodes[:-1, 1:], nodes[1:, 1:]
    low, high = (pick(here, there).T / OSM_PER_DEGREE for pick in (np.minimum, np.maximum))
    is_step = (way_at[:-1] == way_at[1:]) & (np.maximum(here, there)[:, 0] != NO_PLACE)
    is_step &= area.meets(*low, *high)
    leaves, arrives = np.zeros((2, len(nodes)), dtype=bool)
    leaves[:-1] = arrives[1:] = is_step
    names, uses = np.unique(ids[leaves | arrives], return_counts=True)
    is_end = np.isin(ids, names[uses > 1]) | np.isin(ids, barriers) | (leaves != arrives)
    return np.flatnonzero(is_end & leaves), np.flatnonzero(is_end & arrives)


def _junctions(ends: Ints, extract: Extract) -> tuple[Ints, Ints]:
    """Return the junction at each end of a line, and each junction's node.

    At a closed barrier, each line ends in a junction of its own.
    """
    closed = [name for name, access in extract.barriers.items() if access == Access.CLOSED]
    _, keys = np.unique(ends[:, 0], return_inverse=True)
    keys = np.where(np.isin(ends[:, 0], closed), len(keys) + np.arange(len(keys)), keys)
    _, first, junction = np.unique(keys, return_index=True, return_inverse=True)
    # Neighbours on the map become neighbours in memory, which speeds up a search of a large one.
    x, y = (ends[first, 1:] * PER_DEGREE // OSM_PER_DEGREE).T
    order = np.lexsort((x, y, x // _BLOCK, y // _BLOCK))
    return np.argsort(order)[junction], ends[first[order], 0]


def _public_junctions(tail: Ints, length: Ints, is_public: Flags, junctions: int) -> Flags:
    ends = tail.reshape(-1, 2)[is_public]
    island = islands_of(ends, junctions)
    size = np.bincount(island[ends[:, 0]], length[is_public], minlength=junctions)
    return size[island] >= np.clip(size.max(initial=0), 1, _SHORTEST_PUBLIC_DM)
