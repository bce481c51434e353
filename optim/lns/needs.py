"""What requests need of a vehicle besides time and the first unit of load."""

from optim.kernels.jit import Records, inline, inner, plain
from optim.lns.memory import NOWHERE, Node, Terms, Tour, Van
from sim.model.travel import Floats


@inline
def is_barred(terms: Terms, needs: Floats, van: Van, node: int) -> bool:
    return needs[node, terms.further_units + van.type] != 0


@inner
def has_room(
    terms: Terms, needs: Floats, nodes: Records[Node], tour: Tour, opener: int, new: int
) -> bool:
    """Tell whether a trip keeps its further capacities, with a `new` request or with NOWHERE."""
    for unit in range(terms.further_units):
        node, load = opener, 0.0 if new == NOWHERE else needs[new, unit]
        while node != nodes[opener].closer:
            node, load = nodes[node].next, load + needs[node, unit]
        if load > needs[tour.tail, unit]:
            return False
    return True


@inner
def meets_needs(terms: Terms, needs: Floats, van: Van, nodes: Records[Node], tour: Tour) -> bool:
    node = tour.head
    while tour.requests and node != tour.tail:
        if node < terms.requests:
            if is_barred(terms, needs, van, node):
                return False
        elif not has_room(terms, needs, nodes, tour, node, plain(NOWHERE)):
            return False
        node = nodes[node].next
    return True
