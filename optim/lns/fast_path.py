"""The rules of a plain day, where a tour's totals are all that there is to keep up.

A day is plain if it has no window, nothing that is still to be released, and times in proportion
to distances. Only capacity and closing time are left, and the shortest gap is the quickest too.
A property test holds this path to the evaluator.
"""

from optim.kernels.jit import inline, unsigned
from optim.kernels.roads import distance_between
from optim.lns.blinks import blinks
from optim.lns.foreseen import added_foreseen_cost
from optim.lns.memory import NOWHERE, Search, Terms, Tour


@inline
def is_sound(terms: Terms, tour: Tour) -> bool:
    """Only an exchange of ends can overload a trip, and it leaves tours of several trips alone."""
    is_overloaded = tour.trips == 1 and tour.load > terms.capacity
    return not (tour.requests and (is_overloaded or tour.ends > terms.closes + terms.time_warp))


@inline
def could_take(search: Search, node: int, tour: Tour, opener: int) -> bool:
    terms, demand = search.terms, search.demands[unsigned(node)]
    if search.nodes[unsigned(opener)].load > terms.capacity - demand.size:
        return False
    return tour.ends + demand.service <= terms.closes + terms.time_warp or terms.has_shortcuts != 0


@inline
def best_gap(search: Search, node: int, tour: Tour, opener: int, bound: float) -> tuple[int, float]:
    """Return a trip's best gap and its cost, if that is below `bound`. Most time is spent here."""
    roads, terms, nodes, demand = (
        search.roads,
        search.terms,
        search.nodes,
        search.demands[unsigned(node)],
    )
    place, closer = nodes[unsigned(node)].place, nodes[unsigned(opener)].closer
    after, here, best, least = opener, nodes[unsigned(opener)], NOWHERE, bound
    to = distance_between(roads, here.place, place)
    while after != closer:
        beyond = nodes[unsigned(here.next)]
        on = distance_between(roads, place, beyond.place)
        added = to + on - here.leg
        if added < least and not blinks(search):
            best, least = after, added
        to = on if roads.symmetric else distance_between(roads, beyond.place, place)
        after, here = here.next, beyond
    if best == NOWHERE:
        return best, least
    delay = least / roads.speed + demand.service
    least += added_foreseen_cost(terms, tour, demand.size, delay)
    is_in_time = tour.ends + delay <= terms.closes + terms.time_warp
    return best if least < bound and is_in_time else NOWHERE, least
