"""Putting a request into a gap, or on a trip of its own."""

import math

from optim.kernels.jit import inline, inner
from optim.kernels.random_numbers import below
from optim.kernels.roads import distance_between
from optim.lns import evaluation
from optim.lns.cargo import partner_of
from optim.lns.legs import length_to
from optim.lns.memory import (
    CANDIDATES,
    NOWHERE,
    Search,
    Tour,
)
from optim.lns.needs import is_barred
from optim.lns.ruin import note_removed
from optim.lns.tours import count_in, link, refresh, touch, unlink


@inner
def put_in_gap(search: Search, node: int, opener: int, after: int) -> float:
    index = search.nodes[after].tour
    tour = search.tours[index]
    touch(search, index)
    link(search.nodes, after, node)
    earlier_cost = tour.cost
    is_pair = _link_delivery(search, node, search.terms.delivery_after)
    if is_pair or earlier_cost == math.inf:  # a missing road cannot be taken off a sum
        refresh(search, tour)
    else:
        count_in(search, node, tour, opener)
    if tour.cost == math.inf:
        return _take_back(search, node, tour, earlier_cost)
    return tour.cost - earlier_cost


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
def cheapest_new_trip(search: Search, node: int, count: int, rival: int, most: float) -> int:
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
def open_trip(search: Search, node: int, depot: int) -> float:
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
