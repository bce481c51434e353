"""The rules of a plain day, where a tour's totals are all that there is to keep up.

A day is plain if it has no window, nothing that is still to be released, and times in proportion
to distances. Only capacity and closing time are left, and the shortest gap is the quickest too.
A property test holds this path to the evaluator.
"""

import math

from optim.kernels.jit import inline, inner, plain, unsigned
from optim.kernels.roads import distance_between
from optim.lns.blinks import blinks
from optim.lns.candidates import cost_of_joining
from optim.lns.foreseen import added_foreseen_cost
from optim.lns.memory import CANDIDATES, NOWHERE, ROOMY, Search, Terms, Tour


@inline
def is_sound(terms: Terms, tour: Tour) -> bool:
    """Only an exchange of ends can overload a trip, and it leaves tours of several trips alone."""
    is_overloaded = tour.trips == 1 and tour.load > terms.capacity
    return not (tour.requests and (is_overloaded or tour.ends > terms.closes + terms.time_warp))


@inline
def cheapest_gap(search: Search, node: int, count: int, most: float) -> tuple[int, int]:
    """Return the node that opens the best trip among the candidates', and the one to follow."""
    least, best_opener, best_after = most, NOWHERE, NOWHERE
    for opener in search.lists[ROOMY, : _list_trips_with_room(search, node, count)]:
        index = search.nodes[unsigned(opener)].tour
        fixed = cost_of_joining(search, node, index)
        after, added = _best_gap(search, node, search.tours[unsigned(index)], opener, least - fixed)
        if after != NOWHERE:
            least, best_opener, best_after = added + fixed, opener, after
    return best_opener, best_after


@inline
def _list_trips_with_room(search: Search, node: int, count: int) -> int:
    """Whether a trip has room is hard to foretell, so no branch depends on it."""
    terms, nodes, demand = search.terms, search.nodes, search.demands[unsigned(node)]
    heaviest = terms.capacity - demand.size
    latest = math.inf if terms.has_shortcuts else terms.closes + terms.time_warp - demand.service
    roomy, found = search.lists[ROOMY], plain(0)
    for index in search.lists[CANDIDATES, :count]:
        tour = search.tours[unsigned(index)]
        opener = tour.head
        while True:
            has_room = (nodes[unsigned(opener)].load <= heaviest) & (tour.ends <= latest)
            roomy[unsigned(found)], found = opener, found + has_room
            opener = nodes[unsigned(opener)].closer
            if opener == tour.tail:
                break
    return found


@inline
def _best_gap(
    search: Search, node: int, tour: Tour, opener: int, bound: float
) -> tuple[int, float]:
    """Return a trip's best gap and its cost, if that is below `bound`."""
    roads, terms, demand = search.roads, search.terms, search.demands[unsigned(node)]
    if roads.inbound.shape[0]:
        best, least = _shortest_in_table(search, node, opener)
    else:
        best, least = _shortest_but(search, node, opener, plain(NOWHERE))
    if not least < bound:
        return NOWHERE, bound
    if blinks(search):
        best, least = _shortest_but(search, node, opener, best)
    delay = least / roads.speed + demand.service
    least += added_foreseen_cost(terms, tour, demand.size, delay)
    is_in_time = tour.ends + delay <= terms.closes + terms.time_warp
    return best if least < bound and is_in_time else NOWHERE, least


@inline
def _shortest_in_table(search: Search, node: int, opener: int) -> tuple[int, float]:
    """Most time is spent here. The loop has no branch but its count, which is known beforehand."""
    nodes, place = search.nodes, unsigned(search.nodes[unsigned(node)].place)
    into, out_of = search.roads.inbound[place], search.roads.distances[place]
    after, here, best, least = opener, nodes[unsigned(opener)], plain(NOWHERE), math.inf
    for _ in range(here.gaps):
        following = here.next
        beyond = nodes[unsigned(following)]
        added = into[unsigned(here.place)] + out_of[unsigned(beyond.place)] - here.leg
        best ^= (best ^ after) & -plain(added < least)
        least = added if added < least else least
        after, here = following, beyond
    return best, least


@inner
def _shortest_but(search: Search, node: int, opener: int, overlooked: int) -> tuple[int, float]:
    roads, nodes, place = search.roads, search.nodes, search.nodes[unsigned(node)].place
    after, here, best, least = opener, nodes[unsigned(opener)], plain(NOWHERE), math.inf
    to = distance_between(roads, here.place, place)
    for _ in range(here.gaps):
        beyond = nodes[unsigned(here.next)]
        on = distance_between(roads, place, beyond.place)
        if to + on - here.leg < least and after != overlooked:
            best, least = after, to + on - here.leg
        to = on if roads.symmetric else distance_between(roads, beyond.place, place)
        after, here = here.next, beyond
    return best, least
