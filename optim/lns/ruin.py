"""Removing adjacent strings of stops (Christiaens and Vanden Berghe 2020)."""

import math

from optim.kernels.jit import inline, inner, plain
from optim.kernels.random_numbers import below, uniform
from optim.lns.cross import cross, swap_vehicles
from optim.lns.memory import NOWHERE, REMOVED, TOUCHED, UNPLANNED, Pickups, Search
from optim.lns.tours import refresh, touch, unlink
from sim.model.instance import DEPOT

MEAN_REMOVED = 10.0  # stops, before the partners of pairs follow
LONGEST_STRING = 10.0
SPLIT_RATE = 0.5
SPLIT_GROWTH = 0.9
RETRIED_AT_ONCE = 3
RETRIED_NEAR = 15
SWAP_RATE = 0.25


@inline
def note_removed(search: Search, node: int) -> None:
    search.lists[REMOVED, search.terms.removed] = node
    search.terms.removed += 1


@inline
def retry_unplanned(search: Search) -> float:
    """Line up a few requests that have no tour for another try. Return their worth."""
    terms, listed, worth = search.terms, search.lists[UNPLANNED], 0.0
    while terms.removed < min(RETRIED_AT_ONCE, terms.unplanned):
        index = terms.removed + below(search.random, terms.unplanned - terms.removed)
        node = listed[index]
        if search.nodes[node].tour == NOWHERE:
            listed[index], listed[terms.removed] = listed[terms.removed], node
            note_removed(search, node)
            worth += search.demands[node].worth
        else:
            terms.unplanned -= 1
            listed[index], search.demands[node].is_listed = listed[terms.unplanned], 0
    return worth


@inner
def ruin(search: Search, mean_tour: float, allowed: float) -> float:
    """Cut a string from each of a few tours near one request. Return the change in cost.

    Two of the tours may exchange their ends first. `allowed` is the rise that would be accepted.
    """
    terms, nodes, random = search.terms, search.nodes, search.random
    seed = _seed(search)
    if terms.removed and uniform(random) < 0.5:
        seed = search.lists[REMOVED, 0]
    worth = _retry_near(search, seed) if terms.may_reject else 0.0
    if terms.is_mixed and uniform(random) < SWAP_RATE:
        swap_vehicles(search.extras, search, seed)
    else:
        cross(search, seed, allowed)
    longest = min(LONGEST_STRING, mean_tour)
    strings = 1 + int(uniform(random) * (4 * MEAN_REMOVED / (1 + longest) - 1))
    strings = max(strings, terms.touched)
    terms.visit += 1
    for node in search.neighbours[seed]:
        index = nodes[node].tour
        if node >= terms.requests or index == NOWHERE or search.marks[index].seen_by == terms.visit:
            continue
        tour, search.marks[index].seen_by = search.tours[index], terms.visit
        touch(search, index)
        earlier = terms.removed
        _cut_string(search, node, 1 + int(uniform(random) * min(tour.requests, longest)))
        _remove_partners(search.pickups, search, earlier)
        if tour.trips > 1:
            drop_idle_reloads(search, index)
        strings -= 1
        if not strings:
            break
    return _refresh_touched(search) - worth


@inline
def _seed(search: Search) -> int:
    """Draw a request. Of it and its `rivals`, the one that is farthest from its next stop wins."""
    terms, seed, longest = search.terms, plain(0), -1.0
    for _ in range(1 + terms.rivals):
        drawn = below(search.random, terms.requests)
        node = search.nodes[drawn]
        leg = node.leg if node.tour != NOWHERE and node.next < terms.requests else 0.0
        if leg > longest:
            seed, longest = drawn, leg
    return seed


@inner
def _retry_near(search: Search, seed: int) -> float:
    """Line up nearby requests that have no tour, and may pay together. Return their worth."""
    terms, worth = search.terms, 0.0
    retried, wanted = terms.removed, below(search.random, RETRIED_NEAR + 1)
    for node in search.neighbours[seed]:
        if terms.removed - retried == wanted:
            break
        is_new = node < terms.requests and search.nodes[node].tour == NOWHERE
        for other in search.lists[REMOVED, :retried]:
            is_new &= other != node
        if is_new:
            note_removed(search, node)
            worth += search.demands[node].worth
    return worth


@inline
def _refresh_touched(search: Search) -> float:
    terms, change = search.terms, 0.0
    for index in search.lists[TOUCHED, : terms.touched]:
        tour = search.tours[index]
        change -= tour.cost
        refresh(search, tour)
        change += tour.cost
        if change == math.inf:
            return math.inf
    return change


@inner
def _cut_string(search: Search, node: int, length: int) -> None:
    """Remove `length` stops around a node, at times sparing a stretch in their middle."""
    nodes, random = search.nodes, search.random
    tour = search.tours[nodes[node].tour]
    spared = 0
    if 1 < length < tour.requests and uniform(random) < SPLIT_RATE:
        spared = 1
        while length + spared < tour.requests and uniform(random) < SPLIT_GROWTH:
            spared += 1
    first = last = node
    steps_back = below(random, length + spared)
    for step in range(length + spared - 1):
        can_go_back = nodes[first].previous != tour.head
        if can_go_back and (step < steps_back or nodes[last].next == tour.tail):
            first = nodes[first].previous
        else:
            last = nodes[last].next
    spared_from = 1 + below(random, length - 1) if spared else length
    for step in range(length + spared):
        node, first = first, nodes[first].next
        if node < search.terms.requests and not spared_from <= step < spared_from + spared:
            unlink(nodes, node)
            note_removed(search, node)


@inline
def _remove_partners(pickups: Pickups | None, search: Search, since: int) -> None:
    if pickups is None:
        return
    for node in search.lists[REMOVED, since : search.terms.removed]:
        partner = pickups.cargo[node].partner
        if partner != NOWHERE and search.nodes[partner].tour != NOWHERE:
            unlink(search.nodes, partner)
            note_removed(search, partner)


@inner
def drop_idle_reloads(search: Search, index: int) -> None:
    nodes, tour = search.nodes, search.tours[index]
    node = nodes[tour.tail].previous
    while node != tour.head:
        previous = nodes[node].previous
        is_idle = search.demands[previous].stop == DEPOT or nodes[node].next == tour.tail
        if search.demands[node].stop == DEPOT and is_idle:
            unlink(nodes, node)
            note_removed(search, node)
        node = previous
