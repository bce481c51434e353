"""Arcs as SciPy searches them.

One whole number holds an arc's penalty, time and length, each in bits of its own. A single search
then finds the best way and adds up all three, exactly.
"""

import numpy as np
from scipy.sparse import csr_array

from sim.model.streets import Arcs, Ints
from sim.model.travel import Floats

A_TENTH_OF_A_SECOND = 1 << 25  # leaves room for 3,355 km
A_PENALTY = A_TENTH_OF_A_SECOND << 23  # leaves room for 233 hours


def costs_of(arcs: Arcs) -> Floats:
    return arcs.penalty * float(A_PENALTY) + arcs.time * float(A_TENTH_OF_A_SECOND) + arcs.length


def time_and_length(costs: Floats) -> tuple[Ints, Ints]:
    time, length = np.divmod(costs.astype(np.int64) % A_PENALTY, A_TENTH_OF_A_SECOND)
    return time, length


def cheapest(tail: Ints, head: Ints, costs: Floats) -> Ints:
    """Return the best of the arcs between each two states, in order. SciPy would add them up."""
    keys = tail << 32 | head
    order = np.argsort(keys, kind="stable")
    is_first = np.diff(keys[order], prepend=-1) != 0
    pair, ordered = np.cumsum(is_first) - 1, costs[order]
    best = np.flatnonzero(ordered == np.minimum.reduceat(ordered, np.flatnonzero(is_first))[pair])
    return order[best[np.diff(pair[best], prepend=-1) != 0]]


def graph_of(tail: Ints, head: Ints, costs: Floats, states: int) -> csr_array:
    """The arcs are in order, as `cheapest` leaves them."""
    rows = np.searchsorted(tail, np.arange(states + 1)).astype(np.int32)
    return csr_array((costs, head.astype(np.int32), rows), (states, states))
