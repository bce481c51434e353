"""The search's working memory: routes as doubly linked nodes.

Nodes are the pending requests, then each tour's head, then each tour's tail, then spare reloads.
Records keep a node's fields on the same cache lines, and the kernels' argument lists short.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim.kernels.jit import record_type
from optim.kernels.problem import Ints
from optim.kernels.random_numbers import RandomState
from optim.kernels.roads import Roads

Records = NDArray[Any]
Record = Any

NOWHERE = -1


def _record(whole: str, real: str) -> np.dtype[Any]:
    return record_type(
        [(n, np.int64) for n in whole.split()] + [(n, np.float64) for n in real.split()]
    )


# What a move changes. `leg` is the distance to the next node, `leave` when a vehicle is free to go
# on, and `due` the last start that keeps the rest feasible. A node that opens a trip (a head or a
# reload) has the trip's `load` and the node that closes it; `elapsed` is the time since it opened,
# without waits. `behind` counts the requests that follow.
NODE = _record("place next previous tour closer behind", "leg load leave due elapsed")

# What no move changes. `earlier_tour` is where the last plan had the request.
STOP = _record("earlier_tour is_listed", "size service earliest latest release")

# `ends` is the return to the depot, and `extra` the part of `cost` that looks ahead.
TOUR = _record("head tail requests trips", "ready carried load ends cost extra")

MARKS = _record("is_touched is_unsaved seen_by", "")

TERMS = _record(
    "requests first_reload first_idle reloads is_timed by_trip looks_ahead "
    "removed touched unsaved unplanned visit next_reload idle_hint",
    "capacity closes unplanned_cost move_cost waiting_cost cost best_cost "
    "load_per_stop time_per_stop overflow_cost overflow_spread overtime_cost overtime_spread "
    "cut_off early_cost early_load_cost early_time_cost",
)


class Search(NamedTuple):
    """`nodes` and `tours` are being changed; `kept_*` are the accepted solution to fall back on."""

    roads: Roads
    terms: Record
    stops: Records
    nodes: Records
    tours: Records
    kept_nodes: Records
    kept_tours: Records
    marks: Records
    best_next: Ints
    neighbours: Ints
    lists: Ints
    keys: NDArray[np.float64]
    random: RandomState


# The rows of `Search.lists`. Terms of the same names hold the lengths of the first four.
REMOVED, TOUCHED, UNSAVED, UNPLANNED, CANDIDATES, CROSSED = ROWS = range(6)
