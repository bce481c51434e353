"""Changing one tour, and working out its times, loads and cost again."""

import math

from optim.kernels.jit import Records, inline, inner, plain, unsigned
from optim.kernels.roads import Roads
from optim.kernels.segments import fetch, store
from optim.lns.cargo import keeps_cargo
from optim.lns.evaluation import evaluate
from optim.lns.fast_path import is_sound
from optim.lns.foreseen import foreseen_cost
from optim.lns.legs import length_to
from optim.lns.memory import (
    AFTER,
    BEFORE,
    NOWHERE,
    TOUCHED,
    Demand,
    Extras,
    Node,
    Search,
    Terms,
    Tour,
    Van,
)
from optim.lns.needs import meets_needs
from optim.lns.timing import timed
from sim.model.travel import Floats


@inline
def touch(search: Search, tour: int) -> None:
    if not search.marks[tour].is_touched:
        search.marks[tour].is_touched = 1
        search.lists[TOUCHED, search.terms.touched] = tour
        search.terms.touched += 1


@inline
def link(nodes: Records[Node], after: int, node: int) -> None:
    following = nodes[after].next
    nodes[node].previous, nodes[node].next, nodes[node].tour = after, following, nodes[after].tour
    nodes[after].next = nodes[following].previous = node


@inline
def unlink(nodes: Records[Node], node: int) -> None:
    nodes[nodes[node].previous].next = nodes[node].next
    nodes[nodes[node].next].previous = nodes[node].previous
    nodes[node].tour = NOWHERE


@inner
def refresh(search: Search, tour: Tour) -> None:
    """Work a tour out from its links. Its cost is infinite if it breaks a rule."""
    terms, nodes = search.terms, search.nodes
    van = search.vans[unsigned(nodes[unsigned(tour.head)].tour)]
    _add_up(search.roads, terms, search.demands, nodes, van, tour)
    if not terms.is_plain:
        _price_time(search.kept_segments, search, van, tour, plain(NOWHERE))
    else:
        tour.cost = tour.length_cost if is_sound(terms, tour) else math.inf
    _look_ahead(terms, tour)
    if tour.requests:
        terms.tours_in_use = max(terms.tours_in_use, nodes[tour.head].tour + 1)
    if not tour.requests and terms.first_idle <= nodes[tour.head].tour < terms.idle_hint:
        terms.idle_hint = nodes[tour.head].tour


@inline
def count_in(search: Search, node: int, tour: Tour, opener: int) -> None:
    """Like `refresh` for a tour that has gained one node, whose other legs stand."""
    terms, nodes, demand = search.terms, search.nodes, search.demands[node]
    last, new = nodes[nodes[node].previous], nodes[node]
    van, detour = search.vans[new.tour], -last.leg
    last.leg = length_to(search.roads, van.rows + last.place, new.place)
    new.leg = length_to(search.roads, van.rows + new.place, nodes[new.next].place)
    detour += last.leg + new.leg
    tour.length_cost += detour * van.distance_cost + (0.0 if tour.requests else tour.opening)
    tour.length_cost += terms.move_cost if NOWHERE != demand.earlier_tour != new.tour else 0.0
    nodes[opener].load += demand.size
    nodes[opener].gaps += 1
    tour.load += demand.size
    terms.tours_in_use = max(terms.tours_in_use, new.tour + 1)
    tour.requests, tour.sent = tour.requests + 1, tour.sent + demand.is_sent
    if terms.is_plain:
        tour.cost, tour.ends = (
            tour.length_cost,
            tour.ends + detour / search.roads.speed + demand.service,
        )
    else:
        _price_time(search.kept_segments, search, van, tour, node)
    _look_ahead(terms, tour)


@inline
def _look_ahead(terms: Terms, tour: Tour) -> None:
    if terms.looks_ahead and tour.cost < math.inf:
        tour.foreseen = foreseen_cost(terms, tour, tour.requests, tour.load, tour.ends)
        tour.cost += tour.foreseen


@inner
def _price_time(kept: Floats | None, search: Search, van: Van, tour: Tour, new: int) -> None:
    """Set a tour's cost by the evaluator. `new` is the only change, unless it is NOWHERE."""
    if kept is None:
        return
    terms = search.terms
    waiting = evaluate(search.roads, terms, van, search.nodes, search.segments, tour, new)
    if waiting < math.inf and not keeps_cargo(search.pickups, search, tour):
        waiting = math.inf
    if (terms.has_needs or van.is_timed) and tour.length_cost + waiting < math.inf:
        waiting = _after_further_rules(search.extras, search, van, tour, new, waiting)
    tour.cost = tour.length_cost + waiting + tour.haste


@inner
def _after_further_rules(
    extras: Extras | None, search: Search, van: Van, tour: Tour, new: int, waiting: float
) -> float:
    """Return the cost of a tour's time; infinity if it breaks a rule that segments do not hold."""
    if extras is None:
        return waiting
    terms, none = search.terms, plain(NOWHERE)
    # A `new` request has been asked for its needs by `could_take`.
    must_ask = terms.has_needs and new == NOWHERE
    if must_ask and not meets_needs(terms, extras, van, search.nodes, tour):
        return math.inf
    if not van.is_timed:
        return waiting
    tour.time_cost, tour.paid, tour.idle = timed(
        extras, search, van, tour, none, none, tour.useful_from
    )
    return tour.time_cost


@inner
def _add_up(
    roads: Roads, terms: Terms, demands: Records[Demand], nodes: Records[Node], van: Van, tour: Tour
) -> None:
    """Set a tour's totals. Its `ends` holds on a plain day, and else awaits the evaluator."""
    head, node, first_depot = unsigned(tour.head), unsigned(tour.tail), unsigned(terms.requests)
    closer, requests, trips, moved, sent, gaps = node, 0, 0, 0, 0, 0
    is_astray = False  # whether a parcel that is sent is on a later trip
    length = busy = load = total_load = 0.0
    while node != head:
        there, node = nodes[node].place, unsigned(nodes[node].previous)
        leg = nodes[node].leg = length_to(roads, van.rows + nodes[node].place, there)
        length, gaps = length + leg, gaps + 1
        busy += leg / roads.speed + demands[node].service
        if node < first_depot:
            requests, load = requests + 1, load + demands[node].size
            sent += demands[node].is_sent
            moved += NOWHERE != demands[node].earlier_tour != nodes[node].tour
        else:
            load += tour.carried if node == head else 0.0
            is_astray |= sent > 0 and node != head
            nodes[node].load, nodes[node].closer, nodes[node].gaps, gaps = load, closer, gaps, 0
            closer, trips, total_load, load = node, trips + 1, total_load + load, 0.0
    if van.starts_home and not requests:  # it stays there, wherever its routes end
        length = nodes[head].leg = 0.0
    tour.requests, tour.trips, tour.load, tour.ends = requests, trips, total_load, tour.ready + busy
    tour.sent = sent
    tour.length_cost = length * van.distance_cost + terms.move_cost * moved
    tour.length_cost += math.inf if is_astray else tour.opening if requests else 0.0


@inline
def copy_tour(
    nodes: Records[Node],
    tours: Records[Tour],
    to_nodes: Records[Node],
    to_tours: Records[Tour],
    tour: int,
) -> None:
    to_tours[tour] = tours[tour]
    node, tail = unsigned(tours[tour].head), unsigned(tours[tour].tail)
    while node != tail:
        to_nodes[node] = nodes[node]
        node = unsigned(nodes[node].next)
    to_nodes[tail] = nodes[tail]


@inner
def copy_segments(kept: Floats | None, search: Search, tour: Tour, accept: bool) -> None:
    """Keep a tour's segments, or bring the kept ones back."""
    if kept is None:
        return
    source, target = (search.segments, kept) if accept else (kept, search.segments)
    node = tour.head
    while True:
        store(target[BEFORE], node, fetch(source[BEFORE], node))
        store(target[AFTER], node, fetch(source[AFTER], node))
        if node == tour.tail:
            return
        node = search.nodes[node].next
