"""Loads that rise and fall along a tour: `sim.model.cargo` for linked nodes.

Segments hold the rule for what comes from the depot. What is aboard at each moment is held here.
"""

import math

from optim.kernels.jit import inline, inner, plain, unsigned
from optim.kernels.segments import fetch
from optim.lns.memory import (
    COLLECTION,
    DELIVERY,
    FROM_DEPOT,
    NOWHERE,
    OWED,
    OWN,
    PICKUP,
    Pickups,
    Search,
    Tour,
)


@inline
def role_of(pickups: Pickups | None, node: int) -> int:
    if pickups is None:
        return plain(FROM_DEPOT)
    return pickups.cargo[unsigned(node)].role


@inline
def partner_of(pickups: Pickups | None, node: int) -> int:
    if pickups is None:
        return plain(NOWHERE)
    return pickups.cargo[unsigned(node)].partner


@inner
def keeps_cargo(pickups: Pickups | None, search: Search, tour: Tour) -> bool:
    """Tell whether each stop may be on its trip, and no load is too high. Count the pairs."""
    if pickups is None:
        return True
    nodes, index = search.nodes, search.nodes[tour.head].tour
    opener, tour.pairs = tour.head, 0
    while opener != tour.tail:
        count, node = plain(0), opener
        while node != nodes[opener].closer:
            if count and not may_join(pickups, search, node, index, opener):
                return False
            pickups.gaps[count].after, count = node, count + 1
            tour.pairs += pickups.cargo[node].role == PICKUP
            node = nodes[node].next
        if count > 1 and mark_full_gaps(pickups, tour, count, plain(NOWHERE)):
            return False
        opener = node
    return True


@inline
def may_join(pickups: Pickups, search: Search, node: int, index: int, opener: int) -> bool:
    """What is aboard stays on its trip, and a parcel needs a trip that has yet to leave."""
    is_first_trip = opener == search.tours[index].head
    if pickups.cargo[node].role == OWED:
        return is_first_trip and index == search.demands[node].earlier_tour
    is_parcel = fetch(search.segments[OWN], node).release > -math.inf
    return not (is_parcel and is_first_trip and not search.vans[index].starts_home)


@inline
def list_gaps(pickups: Pickups, search: Search, opener: int) -> int:
    count, node, closer = plain(0), opener, search.nodes[opener].closer
    while node != closer:
        pickups.gaps[count].after, count = node, count + 1
        node = search.nodes[unsigned(node)].next
    return count


@inner
def mark_full_gaps(pickups: Pickups, tour: Tour, count: int, new: int) -> bool:
    """Mark the listed gaps of a trip that have no room for a `new` request. Tell if there is any.

    With NOWHERE, they are the ones that are overloaded as it is.
    """
    gaps, amounts, is_any_full = pickups.gaps, pickups.amounts, False
    for gap in range(count):
        gaps[gap].is_full = 0
    for unit in range(amounts.shape[1]):
        room = amounts[tour.tail, unit] - (0.0 if new == NOWHERE else amounts[new, unit])
        if room == math.inf:
            continue
        change, gaps[0].change = 0.0, 0.0
        room -= amounts[gaps[0].after, unit]
        for gap in range(1, count):
            node = unsigned(gaps[gap].after)
            role, amount = pickups.cargo[node].role, amounts[node, unit]
            is_taken = role in (PICKUP, COLLECTION)
            gaps[gap].change = change = change + (amount if is_taken else -amount)
            room -= 0.0 if is_taken or role == DELIVERY else amount
        for gap in range(count):
            if gaps[gap].change > room:
                gaps[gap].is_full, is_any_full = 1, True
    return is_any_full


@inline
def gaps_with_room(
    pickups: Pickups | None, search: Search, node: int, index: int, opener: int
) -> tuple[int, int]:
    """Return the first node that a request of one stop may follow, and the first past the last."""
    closer = search.nodes[opener].closer
    if pickups is None:
        return opener, closer
    if not may_join(pickups, search, node, index, opener):
        return closer, closer
    count, gaps = list_gaps(pickups, search, opener), pickups.gaps
    if not mark_full_gaps(pickups, search.tours[index], count, node):
        return opener, closer
    if pickups.cargo[node].role == COLLECTION:
        first = count
        while not gaps[first - 1].is_full:
            first -= 1
        return gaps[first].after if first < count else closer, closer
    end = 0
    while not gaps[end].is_full:
        end += 1
    return opener, gaps[end].after
