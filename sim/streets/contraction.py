"""A smaller graph with the same best ways between some of its states, for many searches.

A state is taken out by joining each arc into it to each arc out of it. This is the first stage of
a contraction hierarchy (Geisberger et al. 2008), done for many states at once.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from sim.model.streets import Flags, Ints
from sim.model.travel import Floats
from sim.streets.geometry import runs
from sim.streets.graph import cheapest, graph_of

MOST_SHORTCUTS = 200  # in place of one state; more would slow a search down
# What a search spends on a state, and a round of contraction on an arc, in arcs searched.
_STATE_WORK, _ROUND_WORK = 25, 150
_STATES_AT_ONCE = 2000


class Shortcuts(NamedTuple):
    tail: Ints
    via: Ints
    head: Ints


class Core(NamedTuple):
    """`states` has the number that each state of `graph` had before."""

    graph: csr_array
    states: Ints
    rounds: list[Shortcuts]

    def with_skipped(self, is_used: Flags, count: int) -> Flags:
        """Return, of all states, those used and those on a shortcut between two that are."""
        found = np.zeros(count, dtype=bool)
        found[self.states[is_used]] = True
        for tail, via, head in reversed(self.rounds):
            found[via[found[tail] & found[head]]] = True
        return found


def core_of(graph: csr_array, kept: Ints, searches: int) -> Core:
    """Go on for as long as a round saves the searches more than it takes."""
    states, rounds = np.arange(graph.shape[0]), list[Shortcuts]()
    is_kept, lots = np.isin(states, kept), np.random.default_rng(0).permutation(len(states))
    while True:
        tail = np.repeat(np.arange(len(states)), np.diff(graph.indptr))
        head, costs = graph.indices.astype(np.int64), graph.data
        is_out = _chosen(tail, head, is_kept[states], lots[states])
        inward, stays = (
            np.flatnonzero(is_out[head] & (tail != head)),
            ~(is_out[tail] | is_out[head]),
        )
        first, second = runs(graph.indptr[head[inward]], np.diff(graph.indptr)[head[inward]])
        first = inward[first]
        is_way = (head[second] != tail[first]) & (head[second] != head[first])
        first, second, number = first[is_way], second[is_way], np.cumsum(~is_out) - 1
        smaller, best = _graph(
            number[np.append(tail[stays], tail[first])],
            number[np.append(head[stays], head[second])],
            np.append(costs[stays], costs[first] + costs[second]),
            number[-1] + 1,
        )
        saved = _STATE_WORK * is_out.sum() + graph.nnz - smaller.nnz
        if saved * searches <= _ROUND_WORK * graph.nnz:
            return Core(graph, states, rounds)
        new = best[best >= stays.sum()] - stays.sum()
        rounds.append(Shortcuts(*states[[tail[first[new]], head[first[new]], head[second[new]]]]))
        graph, states = smaller, states[~is_out]


def _chosen(tail: Ints, head: Ints, is_kept: Flags, lots: Ints) -> Flags:
    """Return states to take out, no two of them neighbours, and the least connected first."""
    count = len(is_kept)
    shortcuts = np.bincount(tail, minlength=count) * np.bincount(head, minlength=count)
    is_free, is_out = ~is_kept & (shortcuts <= MOST_SHORTCUTS), np.zeros(count, dtype=bool)
    turn = shortcuts << 32 | lots
    is_earlier = turn[tail] < turn[head]
    earlier, later = np.where(is_earlier, tail, head), np.where(is_earlier, head, tail)
    while is_free.any():
        are_rivals = is_free[earlier] & is_free[later] & (earlier != later)
        earlier, later, wins = earlier[are_rivals], later[are_rivals], is_free.copy()
        wins[later] = False
        is_out |= wins
        is_free &= ~wins
        is_free[later[wins[earlier]]] = False
    return is_out


def _graph(tail: Ints, head: Ints, costs: Floats, states: int) -> tuple[csr_array, Ints]:
    best = cheapest(tail, head, costs)
    best = best[~_has_witness(graph_of(tail[best], head[best], costs[best], states))]
    return graph_of(tail[best], head[best], costs[best], states), best


def _has_witness(graph: csr_array) -> Flags:
    """Tell for each arc whether two cheaper ones together do as well."""
    rows, head, costs = graph.indptr, graph.indices, graph.data
    degree, found = np.diff(rows), np.zeros(graph.nnz, dtype=bool)
    for begin in range(0, len(degree), _STATES_AT_ONCE):
        part = graph[begin : begin + _STATES_AT_ONCE]
        tail = np.repeat(np.arange(part.shape[0]), np.diff(part.indptr))
        first, second = runs(rows[part.indices], degree[part.indices])
        if not len(first):
            continue
        numbers = csr_array((np.arange(part.nnz) + 1, part.indices, part.indptr), part.shape)
        direct = numbers[tail[first], head[second]] - 1
        first, second, direct = (arcs[direct >= 0] for arcs in (first, second, direct))
        one, other = part.data[first], costs[second]
        is_witness = (one + other <= part.data[direct]) & (one > 0) & (other > 0)
        found[rows[begin] + direct[is_witness]] = True
    return found
