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


def cheapest(arcs: Arcs) -> Arcs:
    """Sort arcs, and keep the best of those that join the same states. SciPy would add them up."""
    keys = arcs.tail << 32 | arcs.head
    order = np.lexsort((costs_of(arcs), keys))
    kept = order[np.diff(keys[order], prepend=-1) != 0]
    return Arcs(*(column[kept] for column in arcs))


def graph_of(arcs: Arcs, states: int) -> csr_array:
    rows = np.searchsorted(arcs.tail, np.arange(states + 1)).astype(np.int32)
    return csr_array((costs_of(arcs), arcs.head.astype(np.int32), rows), (states, states))
