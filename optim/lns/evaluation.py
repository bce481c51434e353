"""Tours and their gaps as the route evaluator sees them. Any day can be searched this way."""

import math

from optim.kernels.jit import Records, inline, inner, unsigned
from optim.kernels.roads import Roads, distance_between, duration, duration_between
from optim.kernels.segments import (
    close_trip,
    could_join,
    due_by,
    earliest_end,
    fetch,
    join,
    keeps_limits,
    next_trip,
    ready_at,
    store,
)
from optim.lns.foreseen import added_foreseen_cost
from optim.lns.memory import AFTER, BEFORE, NOWHERE, OWN, Node, Search, Terms, Tour
from optim.lns.paid_time import added_time_cost
from sim.model.instance import DEPOT
from sim.model.segment import Limits
from sim.model.travel import Floats


@inner
def evaluate(
    roads: Roads, terms: Terms, nodes: Records[Node], segments: Floats, tour: Tour, new: int
) -> float:
    """Set each node's segments. Return the cost of the waiting; infinity if a rule is broken.

    If the only change is one `new` node, the segments that do not hold it stand.
    """
    limits, own, start = _limits(terms), segments[OWN], ready_at(tour.ready, tour.carried)
    store(segments[BEFORE], tour.head, start)
    store(segments[AFTER], tour.tail, due_by(terms.closes))
    is_partial = new != NOWHERE and not terms.waiting_cost
    node = nodes[new].next if is_partial else tour.tail
    whole = rest = fetch(segments[AFTER], node)
    while node != tour.head:
        following, node = node, nodes[node].previous
        drive = duration_between(roads, nodes[node].place, nodes[following].place)
        whole = join(fetch(own, node), drive, rest)
        rest = whole if node < terms.requests else close_trip(whole, limits)
        store(segments[AFTER], node, rest)
        nodes[node].behind = nodes[following].behind + (following < terms.requests)
    if tour.requests and not keeps_limits(join(start, 0.0, whole), limits):
        return math.inf
    node = nodes[new].previous if is_partial else tour.head
    trip, waiting = fetch(segments[BEFORE], node), 0.0
    while node != tour.tail:
        previous, node = node, nodes[node].next
        stop = fetch(own, node)
        trip = join(trip, duration_between(roads, nodes[previous].place, nodes[node].place), stop)
        if node >= terms.requests:
            trip = next_trip(trip, limits)
        elif terms.waiting_cost:
            waiting += terms.waiting_cost * (earliest_end(trip) - stop.duration - stop.known)
        store(segments[BEFORE], node, trip)
    tour.ends = earliest_end(trip)
    return waiting


@inline
def could_take(search: Search, node: int, opener: int) -> bool:
    """Tell whether a trip has room for a request, which spares a look at each of its gaps."""
    limits, own = _limits(search.terms), fetch(search.segments[OWN], node)
    return could_join(ready_at(-math.inf, search.nodes[opener].load), own, limits)


@inline
def best_gap(
    search: Search, node: int, tour: Tour, opener: int, bound: float, overlooked: int
) -> tuple[int, float]:
    """Return a trip's best gap and its cost, if that is below `bound`."""
    roads, nodes, limits = search.roads, search.nodes, _limits(search.terms)
    place, own = nodes[node].place, fetch(search.segments[OWN], node)
    trips, rests = search.segments[BEFORE], search.segments[AFTER]
    after, best, least = opener, NOWHERE, bound
    most_saved = search.terms.wage * tour.idle  # by work in time that is paid anyway
    # Once the trip is too far on for the request, so is every later gap.
    while after != nodes[opener].closer and could_join(fetch(trips, after), own, limits):
        here = nodes[unsigned(after)]
        if after != overlooked and could_join(own, fetch(rests, here.next), limits):
            added = distance_between(roads, here.place, place) - here.leg
            added += distance_between(roads, place, nodes[unsigned(here.next)].place)
            if added - most_saved < least:
                added += _other_costs(search, node, tour, after, added)
                if added < least:
                    best, least = after, added
        after = here.next
    return best, least


@inline
def _other_costs(search: Search, node: int, tour: Tour, after: int, detour: float) -> float:
    """Return what a gap costs besides distance; infinity if it breaks a rule."""
    roads, terms, nodes, segments = search.roads, search.terms, search.nodes, search.segments
    following, own = nodes[after].next, fetch(segments[OWN], node)
    before, here, beyond = nodes[after].place, nodes[node].place, nodes[following].place
    drive, drive_on = duration_between(roads, before, here), duration_between(roads, here, beyond)
    trip = join(fetch(segments[BEFORE], after), drive, own)
    whole = join(trip, drive_on, fetch(segments[AFTER], following))
    if not keeps_limits(whole, _limits(terms)):
        return math.inf
    delay = drive + own.duration + drive_on - duration_between(roads, before, beyond)
    waiting = earliest_end(trip) - own.duration - own.known + delay * nodes[after].behind
    cost = terms.waiting_cost * waiting + added_foreseen_cost(terms, tour, own.load, delay)
    if terms.pays_for_time:
        cost += terms.driving_cost * (delay - own.duration - terms.pace * detour)
        cost += added_time_cost(terms, tour, close_trip(whole, _limits(terms)), delay)
    return cost


@inline
def has_time_for_a_trip(search: Search, node: int, tour: Tour, depot: int) -> bool:
    """Tell whether a trip for one request fits in at a node that is at the depot."""
    roads, terms, segments, stop = (
        search.roads,
        search.terms,
        search.segments,
        search.demands[node].stop,
    )
    start, rest = ready_at(tour.ends, 0.0), due_by(terms.closes)
    if not terms.is_plain and depot != tour.tail:
        start, rest = fetch(segments[BEFORE], depot), fetch(segments[AFTER], depot)
    trip = join(start, duration(roads, DEPOT, stop), fetch(segments[OWN], node))
    return keeps_limits(join(trip, duration(roads, stop, DEPOT), rest), _limits(terms))


@inline
def _limits(terms: Terms) -> Limits:
    return Limits(terms.capacity, terms.time_warp)
