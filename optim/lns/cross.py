"""Exchanging the ends of two tours (2-opt*), or their vehicles, which no short removal can do.

The result may break a rule. The ruin that follows cuts near the new joint, and often mends it.
"""

from optim.kernels.jit import flag, inline, inner
from optim.kernels.problem import Ints
from optim.kernels.random_numbers import below
from optim.kernels.roads import distance_between
from optim.lns.legs import length_to
from optim.lns.memory import CROSSED, DELIVERY, NOWHERE, PICKUP, Extras, Pickups, Search, Tour
from optim.lns.tours import touch

PARTNERS = 20
MENDABLE_LEGS = 4.0  # the added length, in mean legs, that a ruin can be hoped to take out again
MENDABLE_LOAD = 1.5  # the load, in capacities, that it can be hoped to bring down to one


@inner
def cross(search: Search, node: int, allowed: float) -> None:
    """Let a neighbour on another tour follow `node`, if that looks promising.

    Only links and counts are kept up. The tours are touched, and must be refreshed.
    """
    nodes, neighbours = search.nodes, search.neighbours[node]
    partner = neighbours[below(search.random, min(PARTNERS + 1, len(neighbours)))]
    mine, theirs = nodes[node].tour, nodes[partner].tour
    if partner >= search.terms.requests or mine == theirs or min(mine, theirs) == NOWHERE:
        return
    first, second = search.tours[mine], search.tours[theirs]
    if first.trips > 1 or second.trips > 1:
        return
    count, backwards = first.requests + second.requests, below(search.random, 3)
    ours = search.lists[CROSSED, : first.requests]
    others = search.lists[CROSSED, first.requests : count]
    our_cut, our_length = _read(search, first, ours, backwards == 1, node)
    other_cut, other_length = _read(search, second, others, backwards == 2, partner)
    our_start, our_end = ours[: our_cut + 1], ours[our_cut + 1 :]
    other_start, other_end = others[:other_cut], others[other_cut:]
    if _parts_a_pair(search.pickups, our_start, other_start, backwards):
        return

    first_length, first_load = _measure(search, first, our_start, other_end)
    second_length, second_load = _measure(search, second, other_start, our_end)
    longest = (our_length + other_length) * (1 + MENDABLE_LEGS / count) + allowed
    is_mendable = _is_mendable(search, mine, first_load) and _is_mendable(
        search, theirs, second_load
    )
    if first_length + second_length <= longest and is_mendable:
        _relink(search, mine, our_start, other_end)
        _relink(search, theirs, other_start, our_end)


@inner
def swap_vehicles(extras: Extras | None, search: Search, node: int) -> None:
    """Let a tour change vehicles with one of another type: a neighbour's, or an empty one."""
    if extras is None:
        return
    nodes, random, neighbours = search.nodes, search.random, search.neighbours[node]
    mine, theirs = nodes[node].tour, nodes[neighbours[below(random, len(neighbours))]].tour
    if below(random, 2):
        theirs = below(random, len(search.tours))
        # The first that is empty, so that the search for one stays short.
        while theirs and search.vans[theirs - 1].alike_until > theirs:
            if search.tours[theirs].requests or search.tours[theirs - 1].requests:
                break
            theirs -= 1
    if min(mine, theirs) == NOWHERE or search.vans[mine].type == search.vans[theirs].type:
        return
    first, second = search.tours[mine], search.tours[theirs]
    if first.trips > 1 or second.trips > 1 or not _is_mendable(search, theirs, first.load):
        return
    ours = search.lists[CROSSED, : first.requests]
    others = search.lists[CROSSED, first.requests : first.requests + second.requests]
    _read(search, first, ours, flag(False), node)
    _read(search, second, others, flag(False), node)
    _relink(search, mine, others, others[:0])
    _relink(search, theirs, ours, ours[:0])


@inline
def _parts_a_pair(pickups: Pickups | None, ours: Ints, others: Ints, backwards: int) -> bool:
    """Tell whether a pair is aboard after either start, or could be turned round."""
    if pickups is None:
        return False
    aboard = 0
    for part in (ours, others):
        for node in part:
            role = pickups.cargo[node].role
            aboard += (role == PICKUP) - (role == DELIVERY)
    return backwards != 0 or aboard != 0


@inline
def _is_mendable(search: Search, tour: int, load: float) -> bool:
    return load <= MENDABLE_LOAD * search.vans[tour].capacity


@inner
def _read(
    search: Search, tour: Tour, into: Ints, backwards: bool, sought: int
) -> tuple[int, float]:
    """List a tour's requests. Return where one of them stands, and the tour's length."""
    node, found, length = tour.head, 0, search.nodes[tour.head].leg
    for step in range(len(into)):
        node, index = search.nodes[node].next, len(into) - 1 - step if backwards else step
        into[index], length = node, length + search.nodes[node].leg
        found = index if node == sought else found
    return found, length


@inner
def _measure(search: Search, tour: Tour, start: Ints, end: Ints) -> tuple[float, float]:
    """Return the length and load that a tour would have with these requests."""
    here, length, load = search.nodes[tour.head].place, 0.0, tour.carried
    rows = search.vans[search.nodes[tour.head].tour].rows
    for part in (start, end):
        for node in part:
            length += distance_between(search.roads, rows + here, search.nodes[node].place)
            here, load = search.nodes[node].place, load + search.demands[node].size
    return length + length_to(search.roads, rows + here, search.nodes[tour.tail].place), load


@inner
def _relink(search: Search, index: int, start: Ints, end: Ints) -> None:
    nodes, tour = search.nodes, search.tours[index]
    touch(search, index)
    last = tour.head
    for part in (start, end):
        for node in part:
            nodes[last].next, nodes[node].previous, nodes[node].tour = node, last, index
            last = node
    nodes[last].next, nodes[tour.tail].previous = tour.tail, last
    tour.requests = len(start) + len(end)
