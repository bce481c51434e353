"""What a tour's time costs, beyond the wages that its length and its requests' worth allow for.

It is `sim.model.pricing` for linked nodes, and a property test holds the two to each other.
"""

from optim.kernels.jit import Records, inline, inner
from optim.kernels.roads import Roads, duration_between
from optim.kernels.segments import earliest_end, fetch, join, ready_at
from optim.lns.memory import AFTER, OWN, Node, Terms, Tour
from sim.model import pricing, segment
from sim.model.segment import Segment
from sim.model.travel import Floats

_is_worth_delaying = inline(pricing.is_worth_delaying)
_set_off, _service_start = inline(segment.set_off), inline(segment.service_start)


@inner
def time_cost(
    roads: Roads, terms: Terms, nodes: Records[Node], segments: Floats, tour: Tour
) -> float:
    """Return the cost of idling, of slow roads and of customers' waiting. Set the paid time."""
    node = tour.head
    leaves = time = _start(roads, terms, nodes, segments, tour)
    length = driving = serving = waiting = 0.0
    while node != tour.tail:
        previous, node = node, nodes[node].next
        stop = fetch(segments[OWN], node)
        if previous >= terms.requests:
            time = max(time, fetch(segments[AFTER], node).release)
        if previous == tour.head and tour.is_unused:
            leaves = _set_off(time, stop)
        drive = duration_between(roads, nodes[previous].place, nodes[node].place)
        time = _service_start(_set_off(time, stop) + drive, stop)
        waiting += time - stop.known if node < terms.requests else 0.0
        length, driving = length + nodes[previous].leg, driving + drive
        time, serving = time + stop.duration, serving + stop.duration
    tour.paid = time - leaves
    tour.idle = tour.paid - driving - serving
    slowness = driving - terms.pace * length
    return terms.wage * tour.idle + terms.driving_cost * slowness + terms.waiting_cost * waiting


@inline
def _start(roads: Roads, terms: Terms, nodes: Records[Node], segments: Floats, tour: Tour) -> float:
    if not (tour.is_unused and terms.wage and tour.requests):
        return tour.ready
    first = nodes[tour.head].next
    drive = duration_between(roads, nodes[tour.head].place, nodes[first].place)
    is_delayed = _is_worth_delaying(terms.wage, terms.waiting_cost, tour.requests)
    ahead = fetch(segments[AFTER if is_delayed else OWN], first)
    whole = join(ready_at(tour.ready, tour.carried), drive, ahead)
    return max(whole.earliest, whole.release)


@inline
def added_time_cost(terms: Terms, tour: Tour, whole: Segment, delay: float) -> float:
    """Return about what an insertion adds in idling. `whole` runs from its trip to the end."""
    if tour.is_unused and tour.trips == 1:
        return terms.wage * (whole.duration - tour.paid - delay)
    return terms.wage * (earliest_end(whole) - tour.ends - delay)
