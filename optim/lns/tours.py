"""Changing one tour, and working out its times, loads and cost again."""

import math

from optim.kernels.jit import inline, inner
from optim.kernels.roads import Roads, distance, duration
from optim.lns.memory import NOWHERE, TOUCHED, Record, Records, Search


@inline
def touch(search: Search, tour: int) -> None:
    if not search.marks[tour].is_touched:
        search.marks[tour].is_touched = 1
        search.lists[TOUCHED, search.terms.touched] = tour
        search.terms.touched += 1


@inline
def link(nodes: Records, after: int, node: int) -> None:
    following = nodes[after].next
    nodes[node].previous, nodes[node].next, nodes[node].tour = after, following, nodes[after].tour
    nodes[after].next = nodes[following].previous = node


@inline
def unlink(nodes: Records, node: int) -> None:
    nodes[nodes[node].previous].next = nodes[node].next
    nodes[nodes[node].next].previous = nodes[node].previous
    nodes[node].tour = NOWHERE


@inline
def _hinge(excess: float, spread: float) -> float:
    """Return the mean of max(excess + noise, 0), for noise uniform within `spread`."""
    if excess >= spread:
        return excess
    return 0.0 if excess <= -spread else (excess + spread) ** 2 / (4 * spread)


@inline
def foreseen_cost(terms: Record, tour: Record, requests: int, load: float, ends: float) -> float:
    """Return what a tour is expected to cost later, for want of room for requests to come."""
    if requests == 0:
        return 0.0
    overflow = load + requests * terms.load_per_stop - tour.trips * terms.capacity
    overtime = ends + requests * terms.time_per_stop - terms.closes
    # How long before the cut-off a vehicle must be at work, if it is to end just at closing.
    early = max(overtime + max(terms.cut_off - tour.ready, 0.0), 0.0)
    return (
        terms.overflow_cost * _hinge(overflow, terms.overflow_spread)
        + terms.overtime_cost * _hinge(overtime, terms.overtime_spread)
        + early * (terms.early_cost * early + terms.early_time_cost)
        + early * terms.early_load_cost * (load - tour.carried)
    )


@inner
def refresh(roads: Roads, terms: Record, stops: Records, nodes: Records, tour: Record) -> None:
    """Work a tour out from its links. Its cost is infinite if it breaks a rule."""
    head, node = tour.head, tour.tail
    closer, requests, trips, moved = node, 0, 0, 0
    length = busy = load = total_load = 0.0
    while node != head:
        following, node = node, nodes[node].previous
        here, there = nodes[node].place, nodes[following].place
        nodes[node].leg = distance(roads, here, there)
        length += nodes[node].leg
        busy += duration(roads, here, there) + stops[node].service
        if node < terms.requests:
            requests, load = requests + 1, load + stops[node].size
            moved += NOWHERE != stops[node].earlier_tour != nodes[node].tour
        else:
            load += tour.carried if node == head else 0.0
            nodes[node].load, nodes[node].closer = load, closer
            closer, trips, total_load, load = node, trips + 1, total_load + load, 0.0
    tour.requests, tour.trips, tour.load, tour.ends = requests, trips, total_load, tour.ready + busy
    tour.cost = length + terms.move_cost * moved
    if terms.is_timed:
        tour.cost += _time(roads, terms, stops, nodes, tour)
    tour.extra = (
        foreseen_cost(terms, tour, requests, total_load, tour.ends) if terms.looks_ahead else 0.0
    )
    tour.cost += tour.extra
    if requests and tour.ends > terms.closes:
        tour.cost = math.inf
    if not requests and terms.first_idle <= nodes[head].tour < terms.idle_hint:
        terms.idle_hint = nodes[head].tour


@inline
def _time(roads: Roads, terms: Record, stops: Records, nodes: Records, tour: Record) -> float:
    """Set each node's earliest and latest times, and return the cost of the waiting."""
    node, release, behind = tour.tail, -math.inf, 0
    nodes[node].due = terms.closes
    while node != tour.head:
        following, node = node, nodes[node].previous
        needed = duration(roads, nodes[node].place, nodes[following].place) + stops[node].service
        nodes[node].due = min(nodes[following].due - needed, stops[node].latest)
        nodes[node].behind = behind
        if node < terms.requests:
            release, behind = max(release, stops[node].release), behind + 1
        else:
            nodes[node].leave, release = release if terms.by_trip else -math.inf, -math.inf
    time, elapsed, waiting = tour.ready, 0.0, 0.0
    while node != tour.tail:
        if node >= terms.requests:
            time, elapsed = max(time, nodes[node].leave), 0.0
        nodes[node].leave, nodes[node].elapsed = time, elapsed
        previous, node = node, nodes[node].next
        drive = duration(roads, nodes[previous].place, nodes[node].place)
        start = max(max(time, stops[node].release) + drive, stops[node].earliest)
        if start > stops[node].latest:
            return math.inf
        if node < terms.requests:
            waiting += terms.waiting_cost * (start - stops[node].release)
        time, elapsed = start + stops[node].service, elapsed + drive + stops[node].service
    tour.ends = time
    return waiting


@inline
def copy_tour(
    nodes: Records, tours: Records, to_nodes: Records, to_tours: Records, tour: int
) -> None:
    to_tours[tour] = tours[tour]
    node, tail = tours[tour].head, tours[tour].tail
    while node != tail:
        to_nodes[node] = nodes[node]
        node = nodes[node].next
    to_nodes[tail] = nodes[tail]
