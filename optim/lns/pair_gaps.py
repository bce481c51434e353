"""The best two gaps of a trip for a pair.

Each gap is priced once for either stop. A pickup is then carried along the route only for as long
as it has room and time, and some delivery further on could still beat the best pair so far.
"""

import math

from optim.kernels.jit import inline, inner, plain, unsigned
from optim.kernels.roads import distance_between, distance_into
from optim.kernels.segments import close_trip, could_join, fetch, join, keeps_limits, store
from optim.lns.blinks import blinks
from optim.lns.cargo import list_gaps, mark_full_gaps
from optim.lns.foreseen import haste_cost
from optim.lns.legs import drive, length_to
from optim.lns.memory import AFTER, BEFORE, NOWHERE, OWN, Pickups, Search, Tour, Van
from optim.lns.timing import added_idling, needs_a_walk, timed
from optim.lns.tours import link, unlink
from sim.model.segment import Limits, Segment


@inner
def best_gaps(
    pickups: Pickups | None,
    search: Search,
    pickup: int,
    index: int,
    opener: int,
    bound: float,
) -> tuple[int, float]:
    """Return the node for the pickup to follow, and the pair's cost, if that is below `bound`.

    The node for the delivery to follow is then in `terms.delivery_after`.
    """
    if pickups is None:
        return plain(NOWHERE), bound
    roads, terms, nodes, segments = search.roads, search.terms, search.nodes, search.segments
    tour, van, gaps = search.tours[index], search.vans[index], pickups.gaps
    delivery, limits = pickups.cargo[pickup].partner, Limits(van.capacity, terms.time_warp)
    most_saved, scale = van.wage * tour.idle, van.distance_cost
    first, count = _price_gaps(pickups, search, van, pickup, opener, (bound + most_saved) / scale)
    best, least, knows_loads = plain(NOWHERE), bound, False
    for gap in range(first, count):
        after, detour = gaps[gap].after, gaps[gap].pickup
        if detour * scale - most_saved >= least:
            continue
        trip = _extended(search, van, fetch(segments[BEFORE], after), after, pickup)
        if not trip.time_warp <= limits.time_warp:
            continue
        if not knows_loads:
            knows_loads = True
            mark_full_gaps(pickups, tour, list_gaps(pickups, search, opener), pickup)
        last, onward = pickup, nodes[nodes[after].next].place
        both = (
            distance_between(roads, van.rows + nodes[after].place, nodes[pickup].place)
            - nodes[after].leg
        )
        both += distance_between(roads, van.rows + nodes[pickup].place, nodes[delivery].place)
        both += length_to(roads, van.rows + nodes[delivery].place, onward)
        for later in range(gap, count):
            if later > gap:
                if (detour + gaps[later].least_delivery) * scale - most_saved >= least:
                    break
                trip, last = (
                    _extended(search, van, trip, last, gaps[later].after),
                    gaps[later].after,
                )
                both = detour + gaps[later].delivery
            if gaps[later].is_full or not trip.time_warp <= limits.time_warp:
                break
            if both * scale - most_saved < least:
                added = _cost(search, van, tour, trip, pickup, delivery, after, last, both)
                if added < least and not blinks(search):
                    best, least, terms.delivery_after = after, added, last
    return best, least


@inline
def _price_gaps(
    pickups: Pickups, search: Search, van: Van, pickup: int, opener: int, longest: float
) -> tuple[int, int]:
    """List the gaps with their detours. Return the range of those that are worth a closer look."""
    nodes, segments, gaps = search.nodes, search.segments, pickups.gaps
    delivery, limits = pickups.cargo[pickup].partner, Limits(math.inf, search.terms.time_warp)
    own_pickup, own_delivery = fetch(segments[OWN], pickup), fetch(segments[OWN], delivery)
    after, closer, first, count = opener, nodes[opener].closer, plain(NOWHERE), plain(0)
    while after != closer:
        trip, following = fetch(segments[BEFORE], after), nodes[unsigned(after)].next
        is_in_time = could_join(trip, own_pickup, limits)
        if not could_join(trip, own_delivery, limits) or (first == NOWHERE and not is_in_time):
            break
        detour = math.inf
        if is_in_time and could_join(own_pickup, fetch(segments[AFTER], following), limits):
            detour = _detour(search, van, after, pickup)
            first = count if first == NOWHERE and detour < longest else first
        gaps[count].after, gaps[count].pickup = after, detour
        after, count = following, count + 1
    if first == NOWHERE:
        return count, count
    least = math.inf
    for gap in range(count - 1, first, -1):
        after, detour = gaps[gap].after, math.inf
        if could_join(own_delivery, fetch(segments[AFTER], nodes[unsigned(after)].next), limits):
            detour = _detour(search, van, after, delivery)
            least = detour if detour < least else least
        gaps[gap].delivery, gaps[gap].least_delivery = detour, least
    return first, count


@inline
def _detour(search: Search, van: Van, after: int, node: int) -> float:
    nodes, roads = search.nodes, search.roads
    here, place = nodes[unsigned(after)], nodes[unsigned(node)].place
    onward = length_to(roads, van.rows + place, nodes[unsigned(here.next)].place)
    return distance_into(roads, van.rows, here.place, place) + onward - here.leg


@inline
def _extended(search: Search, van: Van, trip: Segment, last: int, node: int) -> Segment:
    way = drive(search.roads, search.terms, van, search.nodes, last, node)
    return join(trip, way, fetch(search.segments[OWN], node))


@inline
def _cost(
    search: Search,
    van: Van,
    tour: Tour,
    trip: Segment,
    pickup: int,
    delivery: int,
    after: int,
    last: int,
    detour: float,
) -> float:
    """Return what a pair costs whose delivery ends `trip`; infinity if it breaks a rule."""
    roads, terms, nodes = search.roads, search.terms, search.nodes
    following, limits = (
        nodes[after if last == pickup else last].next,
        Limits(van.capacity, terms.time_warp),
    )
    onward = drive(roads, terms, van, nodes, delivery, following)
    whole = join(
        _extended(search, van, trip, last, delivery),
        onward,
        fetch(search.segments[AFTER], following),
    )
    if not keeps_limits(whole, limits) or whole.duration > van.longest + terms.time_warp:
        return math.inf
    cost = detour * van.distance_cost + max(haste_cost(terms, whole.latest) - tour.haste, 0.0)
    if needs_a_walk(terms, van, tour) or terms.waiting_cost:
        useful_from = max(whole.earliest, whole.release) if tour.trips == 1 else tour.useful_from
        return cost + _walked(search, van, tour, pickup, delivery, after, last, useful_from)
    if van.is_timed:
        driven = drive(roads, terms, van, nodes, after, pickup) + onward
        driven += drive(roads, terms, van, nodes, last, delivery)
        driven -= drive(roads, terms, van, nodes, after, nodes[after].next)
        if last != pickup:
            driven += drive(roads, terms, van, nodes, pickup, nodes[after].next)
            driven -= drive(roads, terms, van, nodes, last, following)
        service = search.demands[pickup].service + search.demands[delivery].service
        cost += van.driving_cost * (driven - van.pace * detour) + (van.wage - terms.wage) * service
        cost += van.wage * added_idling(van, tour, close_trip(whole, limits), driven + service)
    return cost


@inner
def _walked(
    search: Search,
    van: Van,
    tour: Tour,
    pickup: int,
    delivery: int,
    after: int,
    last: int,
    useful_from: float,
) -> float:
    """Return what a pair adds to the cost of a tour's time, by linking it in for a moment."""
    nodes, rests, none = search.nodes, search.segments[AFTER], plain(NOWHERE)
    store(rests, pickup, fetch(rests, nodes[after].next))  # the walk asks when the trip may leave
    link(nodes, after, pickup)
    link(nodes, last, delivery)
    tour.requests, tour.pairs = tour.requests + 2, tour.pairs + 1
    cost = timed(search.extras, search, van, tour, none, none, useful_from)[0]
    tour.requests, tour.pairs = tour.requests - 2, tour.pairs - 1
    unlink(nodes, delivery)
    unlink(nodes, pickup)
    return cost - tour.time_cost
