"""Ruin and recreate under simulated annealing. A move costs only what its few tours cost."""

import math

from optim.kernels.jit import flag, inline, inner, kernel
from optim.kernels.random_numbers import uniform
from optim.lns.memory import (
    FIRST_ORDER,
    NOWHERE,
    REMOVED,
    TOUCHED,
    UNPLANNED,
    UNSAVED,
    Search,
)
from optim.lns.recreate import recreate
from optim.lns.ruin import note_removed, retry_unplanned, ruin
from optim.lns.tours import copy_segments, copy_tour, refresh, touch

IMPROVEMENT = 1e-9
_BATCH = 64


@kernel
def anneal(search: Search, moves: int, hottest: float, coldest: float) -> int:
    """Make `moves` moves while cooling. With none, complete the solution that was linked in.

    Return the moves made, which are fewer if a search with `urging` has planned every request.
    """
    terms = search.terms
    if moves == 0:
        _begin(search)
        return moves
    used = 0
    for tour in range(len(search.tours)):
        used += search.tours[tour].trips if search.tours[tour].requests else 0
    mean_tour = terms.requests / max(used, 1)
    temperature, cooling = hottest, (coldest / hottest) ** (1 / moves)
    for made in range(moves):
        if terms.urging and not _urge(search):
            _save_best(search)
            return made
        allowed = -temperature * math.log(1 - uniform(search.random))
        change = -retry_unplanned(search) + ruin(search, mean_tour, allowed)
        if change < math.inf:
            change += recreate(search, allowed - change, flag(False))
        settle(search, change <= allowed, change)
        temperature *= cooling
    return moves


@inline
def _urge(search: Search) -> bool:
    """Raise the worth of each request that is on no tour, and tell whether there is any."""
    is_any = False
    for node in search.lists[UNPLANNED, : search.terms.unplanned]:
        if search.nodes[node].tour == NOWHERE:
            search.demands[node].worth += search.terms.urging
            is_any = True
    return is_any


@inner
def _begin(search: Search) -> None:
    terms = search.terms
    terms.cost, terms.best_cost = 0.0, math.inf
    for tour in range(len(search.tours)):
        refresh(search, search.tours[tour])
        touch(search, tour)
    settle(search, flag(True), 0.0)
    for turn, node in enumerate(search.lists[FIRST_ORDER, : terms.requests]):
        if search.nodes[node].tour == NOWHERE:
            note_removed(search, node)
        if terms.removed == _BATCH or turn == terms.requests - 1:
            recreate(search, math.inf, flag(True))
            terms.best_cost = math.inf
            settle(search, flag(True), 0.0)


@inner
def settle(search: Search, accept: bool, change: float) -> None:
    """Keep a move or undo it."""
    terms, lists = search.terms, search.lists
    nodes, tours, to_nodes, to_tours = (
        search.kept_nodes,
        search.kept_tours,
        search.nodes,
        search.tours,
    )
    if accept:
        nodes, tours, to_nodes, to_tours = to_nodes, to_tours, nodes, tours
    for node in lists[REMOVED, : terms.removed]:
        to_nodes[node].tour = nodes[node].tour
        is_left_out = node < terms.requests and nodes[node].tour == NOWHERE
        if is_left_out and not search.demands[node].is_listed:
            lists[UNPLANNED, terms.unplanned], search.demands[node].is_listed = node, 1
            terms.unplanned += 1
    for tour in lists[TOUCHED, : terms.touched]:
        copy_tour(nodes, tours, to_nodes, to_tours, tour)
        if not terms.is_plain:
            copy_segments(search.kept_segments, search, tours[tour], accept)
        search.marks[tour].is_touched = 0
        if not tours[tour].requests and terms.first_idle <= tour < terms.idle_hint:
            terms.idle_hint = tour
        if accept and not search.marks[tour].is_unsaved:
            lists[UNSAVED, terms.unsaved], search.marks[tour].is_unsaved = tour, 1
            terms.unsaved += 1
    terms.removed = terms.touched = 0
    if accept:
        terms.cost += change
        if terms.cost < terms.best_cost - IMPROVEMENT:
            _save_best(search)


@inner
def _save_best(search: Search) -> None:
    terms = search.terms
    for tour in search.lists[UNSAVED, : terms.unsaved]:
        node = search.tours[tour].head
        while node != search.tours[tour].tail:
            search.best_next[node] = search.nodes[node].next
            node = search.nodes[node].next
        search.marks[tour].is_unsaved = 0
    terms.unsaved, terms.best_cost = 0, terms.cost
