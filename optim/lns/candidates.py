"""The tours that a request is offered to."""

from optim.kernels.jit import inline, inner, plain, unsigned
from optim.kernels.random_numbers import below
from optim.lns.memory import (
    CANDIDATES,
    NOWHERE,
    TOUCHED,
    Extras,
    Search,
)

NEIGHBOURS_ASKED = 24
MOST_RUINED = 24


@inline
def cost_of_joining(search: Search, node: int, index: int) -> float:
    """Return what a request costs on a tour, whichever gap it takes."""
    tour, earlier_tour = search.tours[unsigned(index)], search.demands[unsigned(node)].earlier_tour
    cost = 0.0 if tour.requests else tour.opening
    return cost + (search.terms.move_cost if NOWHERE != earlier_tour != index else 0.0)


@inline
def put_last_tour_first(search: Search, node: int, count: int) -> None:
    """The tour that a request came from sets a bound that few others beat."""
    listed, last_tour = search.lists[CANDIDATES], search.kept_nodes[unsigned(node)].tour
    found = plain(0)
    for index in range(count):
        found = max(found, index * (listed[unsigned(index)] == last_tour))
    listed[0], listed[unsigned(found)] = listed[unsigned(found)], listed[0]


@inline
def is_at_work(search: Search, node: int, idle: int) -> bool:
    tour = search.nodes[node].tour
    return search.tours[tour].requests > 0 if search.terms.is_mixed else tour != idle


@inline
def first_idle(search: Search) -> int:
    """Return the empty tour that can leave the depot soonest; such tours are in that order."""
    terms = search.terms
    while terms.idle_hint < len(search.tours) and search.tours[terms.idle_hint].requests:
        terms.idle_hint += 1
    return terms.idle_hint if terms.idle_hint < len(search.tours) else NOWHERE


@inline
def all_tours(search: Search, idle: int) -> int:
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


@inner
def tours_near(search: Search, node: int, idle: int) -> int:
    """List the tours of a node's neighbours, those just ruined, an idle one and one by chance."""
    terms, count = search.terms, plain(0)
    terms.visit += 1
    asked = min(NEIGHBOURS_ASKED, search.neighbours.shape[1])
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


@inner
def _with_empty_tours(extras: Extras | None, search: Search, count: int) -> int:
    """Add one empty tour to the candidates from each run of tours that are alike."""
    if extras is None:
        return count
    tour = plain(0)
    while tour < len(search.tours):
        empty = _first_empty(search, tour)
        if empty != NOWHERE:
            search.lists[CANDIDATES, count], count = empty, count + 1
        tour = search.vans[tour].alike_until
    return count


@inline
def _first_empty(search: Search, tour: int) -> int:
    """Return the first empty tour from this one on, among those alike; NOWHERE if there is none."""
    for other in range(tour, search.vans[tour].alike_until):
        if not search.tours[other].requests:
            return other
    return NOWHERE
