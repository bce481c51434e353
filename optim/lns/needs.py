"""What requests need of a vehicle besides time and the first unit of load."""

from optim.kernels.jit import Records, inline, inner, plain
from optim.lns.memory import NOWHERE, Extras, Node, Terms, Tour, Van


@inline
def is_barred(terms: Terms, extras: Extras | None, van: Van, node: int) -> bool:
    if extras is None:
        return False
    return extras.needs[node, terms.further_units + van.type] != 0


@inner
def has_room(
    terms: Terms, extras: Extras | None, nodes: Records[Node], tour: Tour, opener: int, new: int
) -> bool:
    """Tell whether a trip keeps its further capacities, with a `new` request or with NOWHERE."""
    if extras is None:
        return True
    needs = extras.needs
    for unit in range(terms.further_units):
        node, load = opener, 0.0 if new == NOWHERE else needs[new, unit]
        while node != nodes[opener].closer:
            node, load = nodes[node].next, load + needs[node, unit]
        if load > needs[tour.tail, unit]:
            return False
    return True


@inner
def meets_needs(terms: Terms, extras: Extras, van: Van, nodes: Records[Node], tour: Tour) -> bool:
    node = tour.head
    while tour.requests and node != tour.tail:
        if node < terms.requests:
            if is_barred(terms, extras, van, node):
                return False
        elif not has_room(terms, extras, nodes, tour, node, plain(NOWHERE)):
            return False
        node = nodes[node].next
    return True
