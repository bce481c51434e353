"""A walk along a tour, for what segments do not hold: breaks, and the prices of time.

It is `sim.model.routes.timetable` and `sim.model.pricing` for linked nodes, and a property test
holds it to them. Its cost leaves out the wages that a tour's length and its requests' worth cover.
"""

import math

from optim.kernels.jit import inline, inner
from optim.kernels.segments import earliest_end, fetch, join, ready_at
from optim.lns.cargo import role_of
from optim.lns.legs import drive, is_at_depot, length_to
from optim.lns.memory import AFTER, NOWHERE, OWN, PICKUP, Extras, Search, Terms, Tour, Van
from sim.model import pricing, segment
from sim.model.segment import Segment
from sim.model.travel import Floats

_is_worth_delaying = inline(pricing.is_worth_delaying)
_set_off, _service_start = inline(segment.set_off), inline(segment.service_start)
_end_of_break, _is_break_due = inline(segment.end_of_break), inline(segment.is_break_due)


@inner
def timed(
    extras: Extras | None,
    search: Search,
    van: Van,
    tour: Tour,
    after: int,
    new: int,
    useful_from: float,
) -> tuple[float, float, float]:
    """Return the cost of a tour's time, how long it is paid, and how long of that it idles.

    The cost is infinite if a rule is broken. Unless `new` is NOWHERE, it counts as following
    `after`. To start before `useful_from` would only add waiting.
    """
    if extras is None:
        return math.inf, 0.0, 0.0
    terms, requests = search.terms, tour.requests + (new != NOWHERE)
    is_free = van.is_unused != 0 and requests > 0
    found = math.inf, 0.0, 0.0
    if van.has_duty or not (is_free and van.wage):
        found = _walk(extras.breaks, search, van, tour, after, new, tour.ready)
        if found[0] == math.inf and is_free and van.longest < math.inf:
            found = _walk(extras.breaks, search, van, tour, after, new, useful_from)
        if found[0] == math.inf or not (is_free and van.wage):
            return found
    customers = requests - tour.pairs
    if terms.lateness_cost or not _is_worth_delaying(van.wage, terms.waiting_cost, customers):
        first = new if after == tour.head else search.nodes[tour.head].next
        outward = drive(search.roads, terms, van, search.nodes, tour.head, first)
        start = join(ready_at(tour.ready, 0.0), outward, fetch(search.segments[OWN], first))
        useful_from = max(start.earliest, start.release)
    later = _walk(extras.breaks, search, van, tour, after, new, useful_from)
    return later if later[0] < math.inf else found


@inner
def _walk(
    breaks: Floats, search: Search, van: Van, tour: Tour, after: int, new: int, time: float
) -> tuple[float, float, float]:
    roads, terms, nodes, segments = search.roads, search.terms, search.nodes, search.segments
    node, began, since, taken = tour.head, time, van.standing_since, van.next_break
    slowness = driving = serving = waiting = late = 0.0
    is_idle = tour.requests == 0 and new == NOWHERE
    while node != tour.tail:
        previous, node = node, new if node == after else nodes[after if node == new else node].next
        stop, is_loading = fetch(segments[OWN], node), is_at_depot(terms, van, previous)
        if is_loading and node >= terms.requests:
            continue
        if is_loading:
            ahead = fetch(segments[AFTER], nodes[after].next if node == new else node)
            time = max(time, ahead.release)
        duration = drive(roads, terms, van, nodes, previous, node)
        time, taken = _rested(breaks, van, taken, since, _set_off(time, stop), duration)
        began = time if previous == tour.head and van.is_unused else began
        since, duration = time + duration, duration - (van.loading if is_loading else 0.0)
        time = since
        if node < terms.requests:
            begin = _service_start(since, stop)
            time, taken = _rested(breaks, van, taken, since, begin, stop.duration)
            if time > stop.latest + terms.time_warp:
                return math.inf, 0.0, 0.0
            waiting += 0.0 if role_of(search.pickups, node) == PICKUP else time - stop.known
            late += max(time - stop.latest + terms.late_by, 0.0)
            since = time = time + stop.duration
            serving += stop.duration
        length = length_to(roads, van.rows + nodes[previous].place, nodes[node].place)
        driving, slowness = driving + duration, slowness + duration - van.pace * length
    if not is_idle and time > min(van.closes, began + van.longest) + terms.time_warp:
        return math.inf, 0.0, 0.0
    paid = time - began - (van.loading if van.is_unused and not is_idle else 0.0)
    idle = paid - driving - serving
    cost = van.wage * idle + (van.wage - terms.wage) * serving + van.driving_cost * slowness
    return cost + terms.waiting_cost * waiting + terms.lateness_cost * late, paid, idle


@inline
def _rested(
    breaks: Floats, van: Van, taken: int, since: float, begin: float, duration: float
) -> tuple[float, int]:
    """Return when some work begins after the breaks that come before it, and the next break."""
    while taken < van.breaks_end:
        end = _end_of_break(since, breaks[taken, 1], breaks[taken, 0])
        if not _is_break_due(end, begin, duration, breaks[taken, 2]):
            break
        taken, since, begin = taken + 1, end, max(begin, end)
    return begin, taken


@inline
def needs_a_walk(terms: Terms, van: Van, tour: Tour) -> bool:
    """Tell whether segments cannot say what an insertion does to a tour's time."""
    has_breaks = van.next_break < van.breaks_end
    return has_breaks or terms.lateness_cost != 0 or (tour.trips > 1 and van.longest < math.inf)


@inline
def added_idling(van: Van, tour: Tour, whole: Segment, delay: float) -> float:
    """Return about what an insertion adds in idling. `whole` runs from its trip to the end."""
    if van.is_unused and tour.trips == 1:
        return whole.duration - tour.paid - delay - (van.loading if tour.requests else 0.0)
    return earliest_end(whole) - tour.ends - delay
