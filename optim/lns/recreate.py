"""Greedy insertion that now and then overlooks a position (Christiaens and Vanden Berghe 2020)."""

import math

from optim.kernels.jit import inline, inner, plain, unsigned
from optim.kernels.random_numbers import below, uniform
from optim.kernels.roads import distance, distance_between
from optim.kernels.segments import fetch
from optim.lns import evaluation, fast_path
from optim.lns.blinks import allow_blinks
from optim.lns.cargo import partner_of, role_of
from optim.lns.legs import length_to
from optim.lns.memory import (
    CANDIDATES,
    DELIVERY,
    NOWHERE,
    OWED,
    OWN,
    PICKUP,
    REMOVED,
    TOUCHED,
    Extras,
    Pickups,
    Search,
    Tour,
)
from optim.lns.needs import is_barred
from optim.lns.pair_gaps import best_gaps
from optim.lns.ruin import note_removed
from optim.lns.tours import count_in, first_empty, link, refresh, touch, unlink
from sim.model.instance import DEPOT
from sim.model.travel import Floats

MOST_RUINED = 24
# The other moves insert whatever fits, since requests may pay together that do not pay alone.
CHOOSY_RATE = 0.6


@inner
def recreate(search: Search, allowed: float, thorough: bool) -> float:
    """Insert the removed requests and return the added cost; stop once it is above `allowed`."""
    terms, added = search.terms, 0.0
    _sort_removed(search)
    is_choosy = terms.may_reject != 0 and (
        terms.is_choosy != 0 if thorough else uniform(search.random) < CHOOSY_RATE
    )
    for index in range(terms.removed):
        node = search.lists[REMOVED, index]
        if node < terms.requests and role_of(search.pickups, node) != DELIVERY:
            allow_blinks(search, not thorough)
            most = min(search.demands[node].worth if is_choosy else math.inf, allowed - added)
            added += _insert(search, node, thorough, most)
            if added > allowed:
                break
    return added


@inline
def _sort_removed(search: Search) -> None:
    """Order them at random, by size, far first or near first, as 4 to 4 to 2 to 1; or by window."""
    removed, keys = search.lists[REMOVED], search.keys
    rule = below(search.random, 11 if search.terms.is_plain else 13)
    for index in range(search.terms.removed):
        node = removed[index]
        if rule < 4:
            key = uniform(search.random)
        elif rule < 8:
            key = -search.demands[node].size
        elif rule < 11:
            key = distance(search.roads, DEPOT, search.demands[node].stop) * (
                1 if rule == 10 else -1
            )
        else:
            key = fetch(search.segments[OWN], node).latest
        if role_of(search.pickups, node) == OWED:  # it has no other tour to go to
            key = -math.inf
        while index and keys[index - 1] > key:
            removed[index], keys[index] = removed[index - 1], keys[index - 1]
            index -= 1
        removed[index], keys[index] = node, key


@inline
def _insert(search: Search, node: int, thorough: bool, most: float) -> float:
    """Put a request where it adds least, if that is below `most`. Return the added cost."""
    terms = search.terms
    idle = _first_idle(search)
    everywhere = terms.tours_in_use <= terms.few_tours
    is_owed = role_of(search.pickups, node) == OWED
    while True:
        if is_owed:
            search.lists[CANDIDATES, 0], count = search.demands[node].earlier_tour, plain(1)
        else:
            count = _all_tours(search, idle) if everywhere else _tours_near(search, node, idle)
        if terms.is_plain:
            opener, after = _cheapest_gap(None, search, node, count, most)
        else:
            opener, after = _cheapest_evaluated_gap(search.kept_segments, search, node, count, most)
        if everywhere or not thorough or (after != NOWHERE and _is_at_work(search, after, idle)):
            break
        everywhere = True
    # While a vehicle stands idle at no cost, it can do whatever a reload can, and sooner.
    may_reload = terms.reloads and not is_owed
    fits_nowhere = after == NOWHERE and most == math.inf
    if may_reload and (idle == NOWHERE or fits_nowhere or search.tours[idle].opening):
        before = _cheapest_new_trip(search, node, count, after, most)
        if before != NOWHERE:
            return _open_trip(search, node, before)
    if after == NOWHERE:
        return search.demands[node].worth
    return _place(search, node, opener, after)


@inline
def _is_at_work(search: Search, node: int, idle: int) -> bool:
    tour = search.nodes[node].tour
    return search.tours[tour].requests > 0 if search.terms.is_mixed else tour != idle


@inline
def _first_idle(search: Search) -> int:
    """Return the empty tour that can leave the depot soonest; such tours are in that order."""
    terms = search.terms
    while terms.idle_hint < len(search.tours) and search.tours[terms.idle_hint].requests:
        terms.idle_hint += 1
    return terms.idle_hint if terms.idle_hint < len(search.tours) else NOWHERE


@inline
def _all_tours(search: Search, idle: int) -> int:
    count = plain(0)
    if search.terms.is_mixed:
        for tour in range(len(search.tours)):
            search.lists[CANDIDATES, count] = tour
            count += search.tours[tour].requests > 0
        return _with_empty_tours(search.extras, search, count)
    for tour in range(max(search.terms.tours_in_use, idle + 1)):
        search.lists[CANDIDATES, count] = tour
        is_distinct = (
            tour < search.terms.first_idle or tour == idle or search.marks[tour].is_touched
        )
        count += is_distinct or search.tours[tour].requests > 0
    return count


@inline
def _tours_near(search: Search, node: int, idle: int) -> int:
    """List the tours of a node's neighbours, those just ruined, an idle one and one by chance."""
    terms, count = search.terms, plain(0)
    terms.visit += 1
    asked = min(terms.neighbours_asked, search.neighbours.shape[1])
    ruined = min(terms.touched, MOST_RUINED)
    for index in range(asked + ruined + 2):
        if index < asked:
            tour = search.nodes[unsigned(search.neighbours[unsigned(node), index])].tour
        elif index < asked + ruined:
            tour = search.lists[TOUCHED, index - asked]
        else:
            tour = idle if index == asked + ruined else below(search.random, len(search.tours))
        if tour != NOWHERE and search.marks[tour].seen_by != terms.visit:
            search.marks[tour].seen_by = terms.visit
            search.lists[CANDIDATES, count], count = tour, count + 1
    return _with_empty_tours(search.extras, search, count) if terms.is_mixed else count


@inline
def _with_empty_tours(extras: Extras | None, search: Search, count: int) -> int:
    """Add one empty tour to the candidates from each run of tours that are alike."""
    if extras is None:
        return count
    tour = plain(0)
    while tour < len(search.tours):
        empty = first_empty(search, tour)
        if empty != NOWHERE:
            search.lists[CANDIDATES, count], count = empty, count + 1
        tour = search.vans[tour].alike_until
    return count


@inner
def _cheapest_evaluated_gap(
    kept: Floats | None, search: Search, node: int, count: int, most: float
) -> tuple[int, int]:
    """A function of its own, so that the fast path's loop keeps the processor's registers."""
    if kept is None:
        return plain(NOWHERE), plain(NOWHERE)
    return _cheapest_gap(kept, search, node, count, most)


@inline
def _cheapest_gap(
    kept: Floats | None, search: Search, node: int, count: int, most: float
) -> tuple[int, int]:
    """Return the node that opens the best trip, and the one to follow.

    Without `kept` segments it takes the fast path, and the evaluator is not even compiled.
    """
    terms, nodes, earlier_tour = search.terms, search.nodes, search.demands[node].earlier_tour
    least, best_opener, best_after = most, NOWHERE, NOWHERE
    for index in search.lists[CANDIDATES, :count]:
        tour = search.tours[unsigned(index)]
        opener, fixed = tour.head, 0.0 if tour.requests else tour.opening
        fixed += terms.move_cost if NOWHERE != earlier_tour != index else 0.0
        while opener != tour.tail:
            after, added = _gap_in_trip(kept, search, node, index, opener, least - fixed)
            if after != NOWHERE:
                least, best_opener, best_after = added + fixed, opener, after
            opener = nodes[unsigned(opener)].closer
    return best_opener, best_after


@inline
def _gap_in_trip(
    kept: Floats | None,
    search: Search,
    node: int,
    index: int,
    opener: int,
    bound: float,
) -> tuple[int, float]:
    tour, van = search.tours[unsigned(index)], search.vans[unsigned(index)]
    if kept is None:
        if fast_path.could_take(search, node, tour, opener):
            return fast_path.best_gap(search, node, tour, opener, bound)
    elif evaluation.could_take(search, node, van, tour, opener):
        if role_of(search.pickups, node) == PICKUP:
            return best_gaps(search.pickups, search, node, index, opener, bound)
        return evaluation.best_gap(search, node, index, opener, bound)
    return NOWHERE, bound


@inline
def _place(search: Search, node: int, opener: int, after: int) -> float:
    index = search.nodes[after].tour
    tour = search.tours[index]
    touch(search, index)
    link(search.nodes, after, node)
    earlier_cost = tour.cost
    if _link_delivery(search, node, search.terms.delivery_after):
        _refresh_with_pair(search.pickups, search, tour)
    else:
        count_in(search, node, tour, opener)
    if tour.cost == math.inf:
        return _take_back(search, node, tour, earlier_cost)
    return tour.cost - earlier_cost


@inline
def _refresh_with_pair(pickups: Pickups | None, search: Search, tour: Tour) -> None:
    if pickups is not None:
        refresh(search, tour)


@inline
def _link_delivery(search: Search, pickup: int, after: int) -> bool:
    """Link the second stop of a request that has one, and tell whether it has."""
    delivery = partner_of(search.pickups, pickup)
    if delivery != NOWHERE:
        link(search.nodes, after, delivery)
        note_removed(search, delivery)  # so that it is freed again if the move is undone
    return delivery != NOWHERE


@inner
def _take_back(search: Search, node: int, tour: Tour, earlier_cost: float) -> float:
    """Undo an insertion that broke a rule which only the whole tour shows."""
    unlink(search.nodes, node)
    if partner_of(search.pickups, node) != NOWHERE:
        unlink(search.nodes, partner_of(search.pickups, node))
    refresh(search, tour)
    return search.demands[node].worth + tour.cost - earlier_cost


@inner
def _cheapest_new_trip(search: Search, node: int, count: int, rival: int, most: float) -> int:
    """Return a depot node at which a trip for one request fits, if that beats the rival gap."""
    roads, terms, nodes = search.roads, search.terms, search.nodes
    place, found, fitting = nodes[node].place, NOWHERE, 0
    partner = partner_of(search.pickups, node)
    if partner != NOWHERE and rival != NOWHERE:  # a pair gains only room by the depot
        return found
    last = place if partner == NOWHERE else nodes[partner].place
    if rival != NOWHERE:
        tour, onward = search.tours[nodes[rival].tour], nodes[nodes[rival].next].place
        rows = search.vans[nodes[rival].tour].rows
        most = distance_between(roads, rows + nodes[rival].place, place)
        most += length_to(roads, rows + place, onward)
        most = (most - nodes[rival].leg) * search.vans[nodes[rival].tour].distance_cost
        most += 0.0 if tour.requests else tour.opening
    for index in search.lists[CANDIDATES, :count]:
        tour, van = search.tours[index], search.vans[index]
        trip = distance_between(roads, van.rows + van.depot, place)
        trip += distance_between(roads, van.rows + last, van.depot)
        if most <= trip * van.distance_cost or not van.reloads:
            if terms.is_mixed:
                continue
            break
        if terms.has_needs and is_barred(terms, search.extras, van, node):
            continue
        depot = tour.head if van.starts_home else nodes[tour.head].closer
        while tour.requests or not van.starts_home:
            if evaluation.has_time_for_a_trip(search, node, van, tour, depot):
                fitting += 1
                found = depot if below(search.random, fitting) == 0 else found
            if depot == tour.tail:
                break
            depot = nodes[depot].closer
    return found


@inner
def _open_trip(search: Search, node: int, depot: int) -> float:
    terms, nodes = search.terms, search.nodes
    while nodes[terms.next_reload].tour != NOWHERE:
        is_last = terms.next_reload + 1 == len(nodes)
        terms.next_reload = terms.first_reload if is_last else terms.next_reload + 1
    reload, tour = terms.next_reload, search.tours[nodes[depot].tour]
    touch(search, nodes[depot].tour)
    nodes[reload].place = search.vans[nodes[depot].tour].depot
    note_removed(search, reload)  # so that it is freed again if the move is undone
    if depot == tour.tail:
        link(nodes, nodes[depot].previous, reload)
        link(nodes, reload, node)
    else:
        link(nodes, depot, node)
        link(nodes, node, reload)
    _link_delivery(search, node, node)
    earlier_cost = tour.cost
    refresh(search, tour)
    if tour.cost == math.inf:
        unlink(nodes, reload)
        return _take_back(search, node, tour, earlier_cost)
    return tour.cost - earlier_cost
