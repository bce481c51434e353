"""The quickest legs between all the places of a day."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from sim.model.streets import WHOLE_LINE, Arcs, Flags, Ints, Lines, Streets
from sim.model.travel import Floats
from sim.streets.contraction import core_of
from sim.streets.geometry import Area, degrees_of, main_lines, matches, runs
from sim.streets.graph import cheapest, costs_of, graph_of, time_and_length
from sim.streets.network import Network
from sim.streets.snapping import Snaps

BACKDROP_POINTS = 60_000  # past this, a drawing leaves out the lesser streets that no leg takes
_AT_A_JUNCTION_DM = 5
_CELLS_AT_ONCE = 8_000_000  # of searches by states; 100 MB


class Routing(NamedTuple):
    """`times` are in tenths of a second, `lengths` in dm, and `moved` in metres."""

    times: NDArray[np.int32]
    lengths: NDArray[np.int32]
    moved: Floats
    streets: Streets


def route(network: Network, places: Floats, snaps: Snaps) -> Routing:
    """Each place gets a state to start from and one to end at, so that no leg runs through it."""
    count, first = len(places), network.states
    starts, ends = first + np.arange(count), first + count + np.arange(count)
    arcs = Arcs(*np.hstack(_arcs(network, snaps, starts, ends)))
    best, states = cheapest(arcs.tail, arcs.head, costs_of(arcs)), first + 2 * count
    arcs = Arcs(*(column[best] for column in arcs))
    graph = graph_of(arcs.tail, arcs.head, costs_of(arcs), states)
    core = core_of(graph, np.append(starts, ends), searches=count)
    times, lengths, is_used = _searched(core.graph, *core.states.searchsorted([starts, ends]))
    streets = _kept(network.lines, arcs, core.with_skipped(is_used, states), places, starts, ends)
    return Routing(times, lengths, snaps.moved, streets)


def _searched(
    graph: csr_array, starts: Ints, ends: Ints
) -> tuple[NDArray[np.int32], NDArray[np.int32], Flags]:
    """Return the times and lengths from each start to each end, and the states on the way."""
    times, lengths = np.empty((2, len(starts), len(ends)), dtype=np.int32)
    is_used = np.zeros(graph.shape[0], dtype=bool)
    at_once = max(_CELLS_AT_ONCE // graph.shape[0], 1)
    for first in range(0, len(starts), at_once):
        rows = slice(first, first + at_once)
        costs, previous = dijkstra(graph, indices=starts[rows], return_predecessors=True)
        assert np.isfinite(costs[:, ends]).all(), "all places are snapped to one component"
        times[rows], lengths[rows] = time_and_length(costs[:, ends])
        _mark_ways(previous, ends, is_used)
    return times, lengths, is_used


def _arcs(network: Network, snaps: Snaps, starts: Ints, ends: Ints) -> list[Ints]:
    lanes, moves = network.lanes, network.moves

    def along(tail: Ints, head: Ints, penalty: Ints, lane: Ints, a: Ints, b: Ints) -> Ints:
        """`a` and `b` count from the start of the lane."""
        figures = np.rint(np.array([lanes.time[lane], lanes.length[lane]]) * (b - a) / WHOLE_LINE)
        a, b = (np.where(lane % 2, WHOLE_LINE - at, at) for at in (a, b))
        return np.array([tail, head, penalty, *figures.astype(np.int64), lane // 2, a, b])

    none, whole = np.array(0), np.array(WHOLE_LINE)
    place, lane, at = _on_lanes(network, snaps)
    penalty = lanes.penalty[lane] * (at == 0)
    end, move = matches(lane, moves.lane)
    a, b = matches(lane, lane)
    a, b = a[at[a] <= at[b]], b[at[a] <= at[b]]
    direct = penalty[a] * (at[a] < at[b])
    return [
        along(moves.tail, moves.head, moves.penalty, moves.lane, none, whole),
        along(starts[place], network.after[lane], penalty, lane, at, whole),
        along(moves.tail[move], ends[place[end]], moves.penalty[move], lane[end], none, at[end]),
        along(starts[place[a]], ends[place[b]], direct, lane[a], at[a], at[b]),
    ]


def _on_lanes(network: Network, snaps: Snaps) -> tuple[Ints, Ints, Ints]:
    """Return each place, a lane that it is on, and how far along. A junction is on several."""
    lanes, is_late = network.lanes, snaps.share > 0.5
    lane, share = 2 * snaps.line + is_late, np.where(is_late, 1 - snaps.share, snaps.share)
    is_between = share * lanes.length[lane] > _AT_A_JUNCTION_DM
    between, at_junctions = np.flatnonzero(is_between), np.flatnonzero(~is_between)
    owner, leaving = matches(lanes.tail[lane[at_junctions]], lanes.tail)
    place, lane = np.append(between, at_junctions[owner]), np.append(lane[between], leaving)
    at = np.append(np.rint(share[between] * WHOLE_LINE).astype(np.int64), 0 * leaving)
    place, lane, at = np.hstack([[place, lane, at], [place, lane ^ 1, WHOLE_LINE - at]])
    is_open = lanes.is_open[lane]
    return place[is_open], lane[is_open], at[is_open]


def _mark_ways(previous: NDArray[np.int32], ends: Ints, is_used: Flags) -> None:
    """Walk back from each end in each search, until another walk has been there."""
    row = np.repeat(np.arange(len(previous)), len(ends))
    state: NDArray[np.integer] = np.tile(ends, len(previous))
    while len(state):
        is_used[state] = True
        before = previous[row, state]
        previous[row, state] = -1
        row, state = row[before >= 0], before[before >= 0]


def _kept(
    lines: Lines, arcs: Arcs, is_used: Flags, places: Floats, starts: Ints, ends: Ints
) -> Streets:
    """Keep the part of the graph that the legs take, and the streets that a drawing shows."""
    arcs = Arcs(*(column[is_used[arcs.tail] & is_used[arcs.head]] for column in arcs))
    is_kept = _backdrop(lines, places)
    is_kept[arcs.line] = True
    state, line = np.cumsum(is_used) - 1, np.cumsum(is_kept) - 1
    sizes = np.diff(lines.offsets)[is_kept]
    _, points = runs(lines.offsets[:-1][is_kept], sizes)
    offsets = np.append(0, np.cumsum(sizes))
    return Streets(
        Lines(lines.lon[points], lines.lat[points], offsets, lines.rank[is_kept]),
        arcs._replace(tail=state[arcs.tail], head=state[arcs.head], line=line[arcs.line]),
        state[starts],
        state[ends],
    )


def _backdrop(lines: Lines, places: Floats) -> Flags:
    area = Area.around(places)
    shown = area.widened(0.3 + 0.35 * area.diagonal)
    degrees, firsts = degrees_of(lines), lines.offsets[:-1]
    low, high = (pick.reduceat(degrees, firsts).T for pick in (np.minimum, np.maximum))
    return main_lines(lines, BACKDROP_POINTS, among=shown.meets(*low, *high))
