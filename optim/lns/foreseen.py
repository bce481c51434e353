"""What a tour is expected to cost later, for want of room for the requests that are to come."""

from optim.kernels.jit import inline
from optim.lns.memory import Terms, Tour


@inline
def _hinge(excess: float, spread: float) -> float:
    """Return the mean of max(excess + noise, 0), for noise uniform within `spread`."""
    if excess >= spread:
        return excess
    return 0.0 if excess <= -spread else (excess + spread) ** 2 / (4 * spread)


@inline
def foreseen_cost(terms: Terms, tour: Tour, requests: int, load: float, ends: float) -> float:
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


@inline
def haste_cost(terms: Terms, leave_by: float) -> float:
    """A tour that must leave soon is fixed before the requests that could have joined it come."""
    return terms.haste_cost * max(terms.haste_until - leave_by, 0.0)


@inline
def added_foreseen_cost(terms: Terms, tour: Tour, size: float, delay: float) -> float:
    if not terms.looks_ahead:
        return 0.0
    load, ends = tour.load + size, tour.ends + delay
    return foreseen_cost(terms, tour, tour.requests + 1, load, ends) - tour.foreseen
