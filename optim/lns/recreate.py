"""Greedy insertion that now and then overlooks a position (Christiaens and Vanden Berghe 2020)."""

import math

from optim.kernels.jit import inline, inner, unsigned
from optim.kernels.random_numbers import below, uniform
from optim.kernels.roads import distance, duration
from optim.lns.memory import CANDIDATES, NOWHERE, REMOVED, TOUCHED, Record, Search
from optim.lns.ruin import note_removed
from optim.lns.tours import foreseen_cost, link, refresh, touch
from sim.model.instance import DEPOT

BLINK_RATE = 0.01
BLINK_REACH = 30
# With more tours than this, a request is offered only to those of its nearest neighbours.
FEW_TOURS = 32
NEIGHBOURS_ASKED = 24


@inner
def recreate(search: Search, allowed: float, thorough: bool) -> float:
    """Insert the removed requests and return the added cost; stop once it is above `allowed`."""
    terms, added = search.terms, 0.0
    _sort_removed(search)
    for index in range(terms.removed):
        node = search.lists[REMOVED, index]
        if node < terms.requests:
            added += _insert(search, node, thorough)
            if added > allowed:
                break
    return added


@inline
def _sort_removed(search: Search) -> None:
    """Order them at random, by size, far first or near first, as 4 to 4 to 2 to 1; or by window."""
    removed, keys = search.lists[REMOVED], search.keys
    rule = below(search.random, 13 if search.terms.is_timed else 11)
    for index in range(search.terms.removed):
        node = removed[index]
        if rule < 4:
            key = uniform(search.random)
        elif rule < 8:
            key = -search.stops[node].size
        elif rule < 11:
            key = distance(search.roads, DEPOT, search.nodes[node].place) * (
                1 if rule == 10 else -1
            )
        else:
            key = search.stops[node].latest
        while index and keys[index - 1] > key:
            removed[index], keys[index] = removed[index - 1], keys[index - 1]
            index -= 1
        removed[index], keys[index] = node, key


@inline
def _insert(search: Search, node: int, thorough: bool) -> float:
    terms, nodes = search.terms, search.nodes
    idle = _first_idle(search)
    everywhere = len(search.tours) <= FEW_TOURS
    while True:
        count = _all_tours(search, idle) if everywhere else _tours_near(search, node, idle)
        opener, after = _cheapest_gap(search, node, count, 0.0 if thorough else BLINK_RATE)
        if everywhere or not thorough or (after != NOWHERE and nodes[after].tour != idle):
            break
        everywhere = True
    # While a vehicle stands idle, it can do whatever a reload can, and sooner.
    if terms.reloads and (idle == NOWHERE or after == NOWHERE):
        before = _cheapest_new_trip(search, node, count, after)
        if before != NOWHERE:
            return _open_trip(search, node, before)
    if after == NOWHERE:
        return terms.unplanned_cost
    return _place(search, node, opener, after)


@inline
def _first_idle(search: Search) -> int:
    """Return the empty tour that can leave the depot soonest; such tours are in that order."""
    terms = search.terms
    while terms.idle_hint < len(search.tours) and search.tours[terms.idle_hint].requests:
        terms.idle_hint += 1
    return terms.idle_hint if terms.idle_hint < len(search.tours) else NOWHERE


@inline
def _all_tours(search: Search, idle: int) -> int:
    count = 0
    for tour in range(len(search.tours)):
        search.lists[CANDIDATES, count] = tour
        is_distinct = (
            tour < search.terms.first_idle or tour == idle or search.marks[tour].is_touched
        )
        count += is_distinct or search.tours[tour].requests > 0
    return count


@inline
def _tours_near(search: Search, node: int, idle: int) -> int:
    """List the tours of a node's neighbours, those just ruined, an idle one and one by chance."""
    terms, count = search.terms, 0
    terms.visit += 1
    asked = min(NEIGHBOURS_ASKED, search.neighbours.shape[1])
    ruined = min(terms.touched, NEIGHBOURS_ASKED)
    for index in range(asked + ruined + 2):
        if index < asked:
            tour = search.nodes[search.neighbours[node, index]].tour
        elif index < asked + ruined:
            tour = search.lists[TOUCHED, index - asked]
        else:
            tour = idle if index == asked + ruined else below(search.random, len(search.tours))
        if tour != NOWHERE and search.marks[tour].seen_by != terms.visit:
            search.marks[tour].seen_by = terms.visit
            search.lists[CANDIDATES, count], count = tour, count + 1
    return count


@inline
def _cheapest_gap(search: Search, node: int, count: int, blink: float) -> tuple[int, int]:
    """Return the node that opens the best trip, and the one to follow."""
    terms, nodes, stop = search.terms, search.nodes, search.stops[node]
    room = terms.capacity - stop.size
    least, best_opener, best_after = math.inf, NOWHERE, NOWHERE
    for index in search.lists[CANDIDATES, :count]:
        tour = search.tours[index]
        opener = tour.head
        while opener != tour.tail:
            if nodes[opener].load <= room:
                moving = terms.move_cost if NOWHERE != stop.earlier_tour != index else 0.0
                after, added = _gap_in_trip(search, node, tour, opener, least - moving, blink)
                if after != NOWHERE:
                    least, best_opener, best_after = added + moving, opener, after
            opener = nodes[opener].closer
    return best_opener, best_after


@inline
def _gap_in_trip(
    search: Search, node: int, tour: Record, opener: int, bound: float, blink: float
) -> tuple[int, float]:
    """Return a trip's best gap and its cost, if that is below `bound`. Most time is spent here."""
    roads, terms, nodes, stop = search.roads, search.terms, search.nodes, search.stops[node]
    place, closer, is_timed = nodes[node].place, nodes[opener].closer, terms.is_timed
    if not is_timed and tour.ends + stop.service > terms.closes:
        return NOWHERE, bound
    overlooked = _overlooked(search, opener, blink)
    after, here, best, least = opener, nodes[opener], NOWHERE, bound
    to = distance(roads, here.place, place)
    while after != closer:
        beyond = nodes[unsigned(here.next)]
        on = distance(roads, place, beyond.place)
        added = to + on - here.leg
        if is_timed and added < least:
            added += _timed_costs(search, node, tour, opener, after)
        if added < least and after != overlooked:
            best, least = after, added
        to = on if roads.symmetric else distance(roads, beyond.place, place)
        after, here = here.next, beyond
    if is_timed or best == NOWHERE:
        return best, least
    # Here time is in proportion to distance, so the shortest gap is the quickest too.
    delay = least / roads.speed + stop.service
    least += _added_foreseen_cost(terms, tour, stop.size, delay)
    return best if least < bound and tour.ends + delay <= terms.closes else NOWHERE, least


@inline
def _overlooked(search: Search, opener: int, blink: float) -> int:
    """Return a gap to pass over. One draw a trip does for a draw at each of its first gaps."""
    steps = int(uniform(search.random) / blink) if blink else BLINK_REACH
    if steps >= BLINK_REACH:
        return NOWHERE
    node = opener
    for _ in range(steps):
        node = search.nodes[node].next
        if node == search.nodes[opener].closer:
            return NOWHERE
    return node


@inline
def _added_foreseen_cost(terms: Record, tour: Record, size: float, delay: float) -> float:
    if not terms.looks_ahead:
        return 0.0
    return (
        foreseen_cost(terms, tour, tour.requests + 1, tour.load + size, tour.ends + delay)
        - tour.extra
    )


@inline
def _timed_costs(search: Search, node: int, tour: Record, opener: int, after: int) -> float:
    """Return what a gap costs besides distance; infinity if time does not allow it."""
    roads, terms, nodes, stop = search.roads, search.terms, search.nodes, search.stops[node]
    following, leave = nodes[after].next, nodes[after].leave
    if leave > stop.latest or stop.earliest > nodes[following].due:
        return math.inf
    if terms.by_trip and stop.release > nodes[opener].leave:
        if stop.release > nodes[opener].due:
            return math.inf
        leave = max(leave, stop.release + nodes[after].elapsed)
    before, here, beyond = nodes[after].place, nodes[node].place, nodes[following].place
    drive, drive_on = duration(roads, before, here), duration(roads, here, beyond)
    start = max(max(leave, stop.release) + drive, stop.earliest)
    onward = max(start + stop.service, search.stops[following].release) + drive_on
    if start > stop.latest or onward > nodes[following].due:
        return math.inf
    delay = drive + stop.service + drive_on - duration(roads, before, beyond)
    waiting = start - stop.release + delay * nodes[after].behind
    return terms.waiting_cost * waiting + _added_foreseen_cost(terms, tour, stop.size, delay)


@inline
def _place(search: Search, node: int, opener: int, after: int) -> float:
    roads, terms, nodes, stop = search.roads, search.terms, search.nodes, search.stops[node]
    index = nodes[after].tour
    tour, following = search.tours[index], nodes[after].next
    touch(search, index)
    link(nodes, after, node)
    earlier_cost = tour.cost
    if terms.is_timed or terms.move_cost:
        refresh(roads, terms, search.stops, nodes, tour)
        return tour.cost - earlier_cost
    # Without windows, a tour's totals are all that there is to keep up.
    before, here, beyond = nodes[after].place, nodes[node].place, nodes[following].place
    tour.cost -= nodes[after].leg + tour.extra
    nodes[after].leg, nodes[node].leg = distance(roads, before, here), distance(roads, here, beyond)
    tour.ends += duration(roads, before, here) + stop.service + duration(roads, here, beyond)
    tour.ends -= duration(roads, before, beyond)
    nodes[opener].load += stop.size
    tour.load += stop.size
    tour.requests += 1
    if terms.looks_ahead:
        tour.extra = foreseen_cost(terms, tour, tour.requests, tour.load, tour.ends)
    tour.cost += nodes[after].leg + nodes[node].leg + tour.extra
    return tour.cost - earlier_cost


@inner
def _cheapest_new_trip(search: Search, node: int, count: int, rival: int) -> int:
    """Return a depot node at which a trip for one request fits, if that beats the rival gap."""
    roads, terms, nodes, stop = search.roads, search.terms, search.nodes, search.stops[node]
    place, found, fitting = nodes[node].place, NOWHERE, 0
    round_trip = distance(roads, DEPOT, place) + distance(roads, place, DEPOT)
    if rival != NOWHERE:
        onward = distance(roads, place, nodes[nodes[rival].next].place)
        if distance(roads, nodes[rival].place, place) + onward - nodes[rival].leg <= round_trip:
            return NOWHERE
    out, back = duration(roads, DEPOT, place), duration(roads, place, DEPOT)
    for index in search.lists[CANDIDATES, :count]:
        tour = search.tours[index]
        depot = tour.head if nodes[tour.head].place == DEPOT else nodes[tour.head].closer
        while tour.requests or index < terms.first_idle:
            free, due = tour.ends, terms.closes
            if terms.is_timed and depot != tour.tail:
                free, due = _arrival(search, tour, depot), nodes[depot].due
            start = max(max(free, stop.release) + out, stop.earliest)
            if start <= stop.latest and start + stop.service + back <= due:
                fitting += 1
                found = depot if below(search.random, fitting) == 0 else found
            if depot == tour.tail:
                break
            depot = nodes[depot].closer
    return found if stop.size <= terms.capacity else NOWHERE


@inline
def _arrival(search: Search, tour: Record, depot: int) -> float:
    if depot == tour.head:
        return tour.ready
    last = search.nodes[search.nodes[depot].previous]
    return last.leave + duration(search.roads, last.place, DEPOT)


@inner
def _open_trip(search: Search, node: int, depot: int) -> float:
    terms, nodes = search.terms, search.nodes
    while nodes[terms.next_reload].tour != NOWHERE:
        is_last = terms.next_reload + 1 == len(nodes)
        terms.next_reload = terms.first_reload if is_last else terms.next_reload + 1
    reload, tour = terms.next_reload, search.tours[nodes[depot].tour]
    touch(search, nodes[depot].tour)
    note_removed(search, reload)  # so that it is freed again if the move is undone
    if depot == tour.tail:
        link(nodes, nodes[depot].previous, reload)
        link(nodes, reload, node)
    else:
        link(nodes, depot, node)
        link(nodes, node, reload)
    earlier_cost = tour.cost
    refresh(search.roads, terms, search.stops, nodes, tour)
    return tour.cost - earlier_cost
