"""What each parcel would add to a future's routes, if it waited for the next plan."""

import math

from optim.kernels.jit import flag, kernel
from optim.kernels.segments import fetch, store
from optim.lns.anneal import settle
from optim.lns.memory import NOWHERE, OWN, Search
from optim.lns.recreate import recreate
from optim.lns.ruin import drop_idle_reloads, note_removed
from optim.lns.tours import refresh, touch, unlink
from sim.model.segment import Segment
from sim.model.travel import Floats


@kernel
def later_costs(search: Search, later: float, costs: Floats) -> None:
    """Take each of the first nodes out in turn, and price its best gap on a trip from `later`."""
    own = search.segments[OWN]
    for node in range(len(costs)):
        index, stop, demand = search.nodes[node].tour, fetch(own, node), search.demands[node]
        was_sent, demand.is_sent, costs[node] = demand.is_sent, 0, math.inf
        store(own, node, Segment(*stop[:5], later, stop.load, stop.overload))
        if index != NOWHERE:
            touch(search, index)
            unlink(search.nodes, node)
            note_removed(search, node)
            drop_idle_reloads(search, index)
            refresh(search, search.tours[index])
            if search.tours[index].cost < math.inf:
                costs[node] = recreate(search, math.inf, flag(True))
            settle(search, flag(False), 0.0)
        store(own, node, stop)
        demand.is_sent = was_sent
