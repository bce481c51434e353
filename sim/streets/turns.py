"""A graph in which no path makes a banned turn.

A junction is one state of it, except near a ban. There, each lane that arrives has its own state,
and so has each way of being partly through a longer ban. Splitting all junctions so would make a
search several times as slow.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sim.model.streets import Flags, Ints
from sim.streets.geometry import matches
from sim.streets.lanes import Lanes
from sim.streets.restrictions import Ban

# Within so many junctions of a ban, turning round in the street to dodge it is a last resort.
U_TURN_REACH = 3


class Moves(NamedTuple):
    """Each takes a `lane` from one state to another."""

    tail: Ints
    head: Ints
    lane: Ints
    penalty: Ints


def moves_of(lanes: Lanes, bans: set[Ban], junctions: int) -> tuple[Moves, Ints]:
    """Return the moves, and the state of a vehicle that sets off along each lane."""
    is_split = _near(bans, lanes, junctions)
    driven = np.flatnonzero(lanes.is_open)
    arriving, leaving = driven[is_split[lanes.head[driven]]], driven[is_split[lanes.tail[driven]]]
    after = lanes.head.copy()
    after[arriving] = junctions + np.arange(len(arriving))
    plain = driven[~is_split[lanes.tail[driven]]]
    parts = [np.array([lanes.tail[plain], after[plain], plain, lanes.penalty[plain]])]

    pairs = matches(lanes.head[arriving], lanes.tail[leaving])
    before, onward = arriving[pairs[0]], leaving[pairs[1]]
    is_dead_end = np.bincount(before, minlength=len(after))[before] == 1
    penalty = lanes.penalty[onward] + ((onward == before ^ 1) & ~is_dead_end)
    turns = np.array([after[before], after[onward], onward, penalty])
    parts.append(turns[:, ~np.isin(before, [ban[0] for ban in bans])])

    choices: dict[int, list[tuple[int, int]]] = {lane: [] for ban in bans for lane in ban[:-1]}
    for turn in np.flatnonzero(np.isin(before, [*choices])).tolist():
        choices[before.item(turn)].append((onward.item(turn), penalty.item(turn)))
    within = _within_bans(bans, choices, after, junctions + len(arriving))
    parts.append(np.array([*within], dtype=np.int64).reshape(-1, 4).T)
    return Moves(*np.hstack(parts)), after


def _near(bans: set[Ban], lanes: Lanes, junctions: int) -> Flags:
    is_near = np.zeros(junctions, dtype=bool)
    is_near[lanes.head[[lane for ban in bans for lane in ban[:-1]]]] = True
    for _ in range(U_TURN_REACH):
        is_near[lanes.head[lanes.is_open & is_near[lanes.tail]]] = True
    return is_near


def _within_bans(
    bans: set[Ban], choices: dict[int, list[tuple[int, int]]], after: Ints, first_free: int
) -> Iterator[tuple[int, int, int, int]]:
    """Yield the moves of a vehicle that has begun a ban, as Aho and Corasick match words."""
    begun = sorted({ban[:count] for ban in bans for count in range(1, len(ban))})
    longer = (start for start in begun if len(start) > 1)
    states = {start: state for state, start in enumerate(longer, first_free)}
    for start in begun:
        tail = states.get(start, after.item(start[-1]))
        for lane, penalty in choices[start[-1]]:
            endings = [(*start[first:], lane) for first in range(len(start))]
            if bans.isdisjoint(endings):
                head = next((states[end] for end in endings if end in states), after.item(lane))
                yield tail, head, lane, penalty
