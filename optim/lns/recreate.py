"""Greedy insertion that now and then overlooks a position (Christiaens and Vanden Berghe 2020)."""

import math

from optim.kernels.jit import inline, inner, plain, unsigned
from optim.kernels.random_numbers import below, uniform
from optim.kernels.roads import distance
from optim.kernels.segments import fetch
from optim.lns import evaluation, fast_path
from optim.lns.blinks import allow_blinks
from optim.lns.candidates import (
    all_tours,
    cost_of_joining,
    first_idle,
    is_at_work,
    put_last_tour_first,
    tours_near,
)
from optim.lns.cargo import role_of
from optim.lns.memory import (
    CANDIDATES,
    DELIVERY,
    NOWHERE,
    OWED,
    OWN,
    PICKUP,
    REMOVED,
    Search,
)
from optim.lns.pair_gaps import best_gaps
from optim.lns.placing import cheapest_new_trip, open_trip, put_in_gap
from sim.model.instance import DEPOT
from sim.model.travel import Floats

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


@inner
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
    idle = first_idle(search)
    everywhere = terms.tours_in_use <= terms.few_tours
    is_owed = role_of(search.pickups, node) == OWED
    while True:
        if is_owed:
            search.lists[CANDIDATES, 0], count = search.demands[node].earlier_tour, plain(1)
        else:
            count = all_tours(search, idle) if everywhere else tours_near(search, node, idle)
        put_last_tour_first(search, node, count)
        if terms.is_plain:
            opener, after = fast_path.cheapest_gap(search, node, count, most)
        else:
            opener, after = _cheapest_evaluated_gap(search.kept_segments, search, node, count, most)
        if everywhere or not thorough or (after != NOWHERE and is_at_work(search, after, idle)):
            break
        everywhere = True
    # While a vehicle stands idle at no cost, it can do whatever a reload can, and sooner.
    may_reload = terms.reloads and not is_owed
    fits_nowhere = after == NOWHERE and most == math.inf
    if may_reload and (idle == NOWHERE or fits_nowhere or search.tours[idle].opening):
        before = cheapest_new_trip(search, node, count, after, most)
        if before != NOWHERE:
            return open_trip(search, node, before)
    if after == NOWHERE:
        return search.demands[node].worth
    return put_in_gap(search, node, opener, after)


@inner
def _cheapest_evaluated_gap(
    kept: Floats | None, search: Search, node: int, count: int, most: float
) -> tuple[int, int]:
    """Return the node that opens the best trip, and the one to follow.

    Without `kept` segments, the evaluator is not even compiled.
    """
    if kept is None:
        return plain(NOWHERE), plain(NOWHERE)
    least, best_opener, best_after = most, NOWHERE, NOWHERE
    for index in search.lists[CANDIDATES, :count]:
        tour, van = search.tours[unsigned(index)], search.vans[unsigned(index)]
        opener, fixed = tour.head, cost_of_joining(search, node, index)
        while opener != tour.tail:
            if evaluation.could_take(search, node, van, tour, opener):
                if role_of(search.pickups, node) == PICKUP:
                    found = best_gaps(search.pickups, search, node, index, opener, least - fixed)
                else:
                    found = evaluation.best_gap(search, node, index, opener, least - fixed)
                if found[0] != NOWHERE:
                    least, best_opener, best_after = found[1] + fixed, opener, found[0]
            opener = search.nodes[unsigned(opener)].closer
    return best_opener, best_after
