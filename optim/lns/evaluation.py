"""Tours and their gaps as the route evaluator sees them. Any day can be searched this way."""

import math

from optim.kernels.jit import Records, inline, inner, unsigned
from optim.kernels.roads import Roads, distance_into, duration_between
from optim.kernels.segments import (
    close_trip,
    could_join,
    due_by,
    earliest_end,
    fetch,
    join,
    keeps_limits,
    least_lateness,
    next_trip,
    ready_at,
    store,
)
from optim.lns.blinks import blinks
from optim.lns.cargo import gaps_with_room, partner_of
from optim.lns.foreseen import added_foreseen_cost, haste_cost
from optim.lns.legs import drive, length_to
from optim.lns.memory import AFTER, BEFORE, NOWHERE, OWN, Node, Search, Terms, Tour, Van
from optim.lns.needs import has_room, is_barred
from optim.lns.timing import added_idling, needs_a_walk, timed
from sim.model.segment import Limits
from sim.model.travel import Floats


@inner
def evaluate(
    roads: Roads,
    terms: Terms,
    van: Van,
    nodes: Records[Node],
    segments: Floats,
    tour: Tour,
    new: int,
) -> float:
    """Set each node's segments. Return the cost of the waiting; infinity if a rule is broken.

    If the only change is one `new` node, the segments that do not hold it stand.
    """
    limits, own, start = _limits(terms, van), segments[OWN], ready_at(tour.ready, tour.carried)
    store(segments[BEFORE], tour.head, start)
    nodes[tour.head].free = tour.ready
    store(segments[AFTER], tour.tail, due_by(van.closes))
    is_partial = new != NOWHERE and not terms.waiting_cost
    node = nodes[new].next if is_partial else tour.tail
    whole = rest = fetch(segments[AFTER], node)
    while node != tour.head:
        following, node = node, nodes[unsigned(node)].previous
        nodes[unsigned(node)].due = rest.latest
        whole = join(fetch(own, node), drive(roads, terms, van, nodes, node, following), rest)
        rest = whole if node < terms.requests else close_trip(whole, limits)
        store(segments[AFTER], node, rest)
        nodes[unsigned(node)].behind = nodes[unsigned(following)].behind + (
            following < terms.requests
        )
    whole = join(start, 0.0, whole)
    is_too_long = whole.duration > van.longest + terms.time_warp
    if tour.requests and (is_too_long or not keeps_limits(whole, limits)):
        return math.inf
    if tour.sent and max(tour.ready, whole.release) >= terms.sends_by:
        return math.inf
    tour.haste = haste_cost(terms, whole.latest) if tour.requests else 0.0
    tour.useful_from = max(whole.earliest, whole.release)
    node = nodes[new].previous if is_partial else tour.head
    trip, waiting = fetch(segments[BEFORE], node), 0.0
    while node != tour.tail:
        previous, node = node, nodes[unsigned(node)].next
        stop = fetch(own, node)
        trip = join(trip, drive(roads, terms, van, nodes, previous, node), stop)
        if node >= terms.requests:
            trip = next_trip(trip, limits)
        elif terms.waiting_cost:
            waiting += terms.waiting_cost * (earliest_end(trip) - stop.duration - stop.known)
        store(segments[BEFORE], node, trip)
        nodes[unsigned(node)].free = earliest_end(trip)
    tour.ends = earliest_end(trip)
    return waiting


@inline
def could_take(search: Search, node: int, van: Van, tour: Tour, opener: int) -> bool:
    """Tell whether a trip has room for a request, which spares a look at each of its gaps."""
    terms, own = search.terms, fetch(search.segments[OWN], node)
    limits, load = _limits(terms, van), search.nodes[unsigned(opener)].load
    if not could_join(ready_at(-math.inf, load), own, limits):
        return False
    can_wait = own.release <= fetch(search.segments[AFTER], opener).latest + limits.time_warp
    if not (can_wait or terms.has_shortcuts):
        return False
    if terms.has_sent and not _leaves_alike(search, node, tour, opener):
        return False
    if not terms.has_needs:
        return True
    return not is_barred(terms, search.extras, van, node) and (
        not terms.further_units or has_room(terms, search.extras, search.nodes, tour, opener, node)
    )


@inline
def _leaves_alike(search: Search, node: int, tour: Tour, opener: int) -> bool:
    """A parcel that is sent needs a trip that leaves now, and nothing may hold that trip up."""
    segments, sends_by = search.segments, search.terms.sends_by
    if search.demands[node].is_sent:
        ready = max(tour.ready, fetch(segments[AFTER], search.nodes[opener].next).release)
        return opener == tour.head and ready < sends_by
    is_later = fetch(segments[OWN], node).release >= sends_by
    return not (is_later and tour.sent and opener == tour.head)


@inline
def best_gap(search: Search, node: int, index: int, opener: int, bound: float) -> tuple[int, float]:
    """Return a trip's best gap and its cost, if that is below `bound`."""
    tour, van = search.tours[unsigned(index)], search.vans[unsigned(index)]
    roads, nodes, limits = search.roads, search.nodes, _limits(search.terms, van)
    place, own = nodes[node].place, fetch(search.segments[OWN], node)
    too_late, scale, pace = own.latest + limits.time_warp, van.distance_cost, van.least_pace
    rows = van.rows
    after, end = gaps_with_room(search.pickups, search, node, index, opener)
    best, least = NOWHERE, bound
    most_saved = van.wage * tour.idle  # by work in time that is paid anyway
    # Windows shut out a trip's first gaps as they do its last, and no leg need be looked up.
    too_soon = own.earliest + own.duration - limits.time_warp
    while after != end and nodes[unsigned(after)].due < too_soon:
        after = nodes[unsigned(after)].next
    # Once the trip is too far on for the request, so is every later gap.
    while after != end and nodes[unsigned(after)].free <= too_late:
        here = nodes[unsigned(after)]
        to = distance_into(roads, rows, here.place, place)
        on = length_to(roads, rows + place, nodes[unsigned(here.next)].place)
        added = (to + on - here.leg) * scale
        late = least_lateness(here.free, to * pace, own, on * pace, here.due)
        late, dearer = late - limits.time_warp, added - most_saved - least
        if (late if late > dearer else dearer) < 0:  # as one test, since it seldom holds
            added += _other_costs(search, node, van, tour, after, to + on - here.leg)
            if added < least and not blinks(search):
                best, least = after, added
        after = here.next
    return best, least


@inner
def _other_costs(
    search: Search, node: int, van: Van, tour: Tour, after: int, detour: float
) -> float:
    """Return what a gap costs besides distance; infinity if it breaks a rule."""
    roads, terms, nodes, segments = search.roads, search.terms, search.nodes, search.segments
    following, own, limits = nodes[after].next, fetch(segments[OWN], node), _limits(terms, van)
    drive_to = drive(roads, terms, van, nodes, after, node)
    drive_on = drive(roads, terms, van, nodes, node, following)
    trip = join(fetch(segments[BEFORE], after), drive_to, own)
    whole = join(trip, drive_on, fetch(segments[AFTER], following))
    if not keeps_limits(whole, limits) or whole.duration > van.longest + terms.time_warp:
        return math.inf
    delay = drive_to + own.duration + drive_on - drive(roads, terms, van, nodes, after, following)
    cost = added_foreseen_cost(terms, tour, own.load, delay)
    cost += max(haste_cost(terms, whole.latest) - tour.haste, 0.0)
    if needs_a_walk(terms, van, tour):
        useful_from = max(whole.earliest, whole.release) if tour.trips == 1 else tour.useful_from
        return (
            cost
            + timed(search.extras, search, van, tour, after, node, useful_from)[0]
            - tour.time_cost
        )
    waiting = earliest_end(trip) - own.duration - own.known + delay * nodes[after].behind
    cost = terms.waiting_cost * waiting + cost
    if van.is_timed:
        cost += van.driving_cost * (delay - own.duration - van.pace * detour)
        cost += van.wage * added_idling(van, tour, close_trip(whole, limits), delay)
        cost += (van.wage - terms.wage) * own.duration
    return cost


@inline
def has_time_for_a_trip(search: Search, node: int, van: Van, tour: Tour, depot: int) -> bool:
    """Tell whether a trip for one request fits in at a node that is at the depot."""
    roads, terms, segments = search.roads, search.terms, search.segments
    nodes, partner = search.nodes, partner_of(search.pickups, node)
    start, rest = ready_at(tour.ends, 0.0), due_by(van.closes)
    if not terms.is_plain and depot != tour.tail:
        start, rest = fetch(segments[BEFORE], depot), fetch(segments[AFTER], depot)
    outward = duration_between(roads, van.rows + van.depot, nodes[node].place) * van.slowness
    outward += van.loading + (van.setup if outward else 0.0)
    trip, last = join(start, outward, fetch(segments[OWN], node)), node
    if partner != NOWHERE:
        way = drive(roads, terms, van, nodes, node, partner)
        trip, last = join(trip, way, fetch(segments[OWN], partner)), partner
    homeward = duration_between(roads, van.rows + nodes[last].place, van.depot) * van.slowness
    return keeps_limits(join(trip, homeward, rest), _limits(terms, van))


@inline
def _limits(terms: Terms, van: Van) -> Limits:
    return Limits(van.capacity, terms.time_warp)
