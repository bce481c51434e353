"""The legs between nodes as a tour's own vehicle drives them, like `sim.model.legs.OwnLegs`."""

from optim.kernels.jit import Records, inline, unsigned
from optim.kernels.roads import Roads, distance_between, duration_between
from optim.lns.memory import NOWHERE, Node, Terms, Van


@inline
def length_to(roads: Roads, origin: int, target: int) -> float:
    """Return the distance between places. The end of an open route is NOWHERE."""
    return 0.0 if target == NOWHERE else distance_between(roads, origin, target)


@inline
def is_at_depot(terms: Terms, van: Van, node: int) -> bool:
    return node >= terms.requests and (van.starts_home != 0 or node >= terms.first_reload)


@inline
def drive(roads: Roads, terms: Terms, van: Van, nodes: Records[Node], a: int, b: int) -> float:
    """Return the time from leaving one node to reaching another, with the loading at a depot."""
    is_loading, target = is_at_depot(terms, van, a), nodes[unsigned(b)].place
    if target == NOWHERE or (is_loading and b >= terms.requests):
        return 0.0
    time = duration_between(roads, van.rows + nodes[unsigned(a)].place, target) * van.slowness
    time += van.setup if time and b < terms.requests else 0.0
    return time + van.loading if is_loading else time
