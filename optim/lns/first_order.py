"""The order in which a search first inserts the requests that have no tour.

In the order of their release, each tour would be strewn over the whole map. A small search soon
mends that. A large one has too few moves for it, and would send vehicles off on such tours.
"""

from collections.abc import Iterator

import numpy as np

from optim.kernels.problem import Ints
from optim.kernels.roads import Roads, rough_distances
from optim.lns.memory import NOWHERE, Search, requests_in

MOST_IN_ANY_ORDER = 1000
_MOST_IN_A_PATCH = 8


def first_order(search: Search) -> Ints:
    """Return every request's node. Many that have no tour come patch by patch across the map."""
    nodes = search.nodes[: requests_in(search)]
    order, loose = np.arange(len(nodes)), np.flatnonzero(nodes["tour"] == NOWHERE)
    if len(loose) > MOST_IN_ANY_ORDER:
        order[loose] = loose[np.concatenate([*_patches(search.roads, nodes["place"][loose])])]
    return order


def _patches(roads: Roads, places: Ints) -> Iterator[Ints]:
    """Halve the places again and again, and go on with the half that is nearer to the last one."""
    waiting, last = [np.arange(len(places))], places[0]
    while waiting:
        own = places[group := waiting.pop()]
        from_last = rough_distances(roads, last, own)
        if len(group) <= _MOST_IN_A_PATCH:
            yield group
            last = own[from_last.argmax()]
            continue
        from_far_end = rough_distances(roads, own[from_last.argmax()], own)
        side = rough_distances(roads, own[from_far_end.argmax()], own) - from_far_end
        halves = np.array_split(side.argsort(kind="stable"), 2)
        halves.sort(key=lambda half: -from_last[half].min())
        waiting += [group[half] for half in halves]
