"""The search's working memory: routes as doubly linked nodes.

Nodes are the pending stops, then each tour's head, then each tour's tail, then spare reloads.
Records keep a node's fields on the same cache lines, and the kernels' argument lists short.
"""

from typing import Any, NamedTuple, cast

from optim.kernels.jit import Records
from optim.kernels.problem import Ints
from optim.kernels.random_numbers import RandomState
from optim.kernels.references import by_reference
from optim.kernels.roads import Roads
from sim.model.travel import Floats

NOWHERE = -1
ELSEWHERE = -2  # as an `earlier_tour`: one that this search lacks


class Node:
    """What a move changes. A trip is opened by a head or a reload."""

    place: int  # its stop's, kept at hand for the legs
    next: int
    leg: float  # the distance to the next node
    free: float  # this and `due` bound the gap after it, as its segments do; not on the fast path
    due: float
    previous: int
    tour: int  # NOWHERE while it is on none
    closer: int  # of a node that opens a trip: the one that closes it
    gaps: int  # of the same: how many legs the trip has
    behind: int  # how many requests follow it; not kept up on the fast path
    load: float  # of a node that opens a trip: what the trip carries


class Demand:
    """What no move changes about a node."""

    stop: int
    earlier_tour: int  # where the last plan had it
    is_listed: int  # whether it is among the UNPLANNED
    is_sent: int  # whether it must be on a trip that leaves now
    size: float
    service: float
    worth: float  # what leaving it on no tour costs


class Tour:
    head: int
    tail: int
    requests: int  # a pair counts twice, here and wherever nodes are meant
    pairs: int
    sent: int
    trips: int
    ready: float  # when its vehicle is free
    carried: float  # the load that is used by then
    load: float  # of all its trips, with what is carried
    ends: float  # when it is back at the depot
    cost: float  # infinite if it breaks a rule
    length_cost: float  # the part of `cost` for its distance, its moves and its `opening`
    foreseen: float  # the part of `cost` that looks ahead
    haste: float  # the part of `cost` for having to leave soon
    opening: float  # what it costs to have any request at all
    useful_from: float  # a start before this only adds waiting; not kept up on the fast path
    time_cost: float  # this and the next two are kept up where its van `is_timed`
    paid: float  # its time from setting off to being back
    idle: float  # the part of that in which it neither drives nor serves


class Van:
    """What no move changes about a tour's vehicle. Prices are in distance."""

    type: int
    depot: int  # a place
    end: int  # the place where its route ends; NOWHERE if at its last stop
    rows: int  # where its profile's rows begin in the matrices; it is added to a leg's origin
    starts_home: int
    reloads: int
    is_unused: int  # whether it may choose when its day begins
    has_duty: int  # as its view `has_working_time_rules`
    is_timed: int  # whether its tour needs `timed`
    alike_until: int  # the first later tour that is not of the same type and unused
    next_break: int  # the rows of `Search.breaks` that lie ahead of it
    breaks_end: int
    standing_since: float
    capacity: float
    closes: float
    longest: float  # the most that its day may take, if that has yet to begin
    slowness: float
    least_pace: float  # it drives no unit of distance in less time
    loading: float
    setup: float
    distance_cost: float
    wage: float
    driving_cost: float  # with the wage
    pace: float  # the time for a unit of distance that `distance_cost` already pays for


class Marks:
    is_touched: int  # by the current move
    is_unsaved: int  # changed since the best solution was saved
    seen_by: int  # the last `visit` that came across it


class Terms:
    """The search's settings and counters."""

    requests: int
    first_reload: int  # the first of the spare nodes
    first_idle: int  # the first of the tours at the depot that differ only in when they are free
    reloads: int
    is_plain: int  # whether the fast path will do
    has_shortcuts: int  # whether one more stop can make a tour quicker
    looks_ahead: int
    is_mixed: int  # whether there are several types; `first_idle` is then past all tours
    has_needs: int
    further_units: int
    has_sent: int
    sends_by: float  # a trip leaves now if it is ready before this
    few_tours: int  # with more than this, a request is offered only to those of its neighbours
    urging: float  # what each move adds to the worth of a request that is on no tour
    rivals: int  # how many more requests a move draws, to begin at a long leg
    capacity: float  # with `time_warp`, the limits of the fast path
    time_warp: float
    closes: float
    move_cost: float
    waiting_cost: float

    # The day's prices, in distance.
    may_reject: int  # whether some request can cost more than it is worth
    is_choosy: int  # whether even the first solution leaves such requests out
    wage: float  # the lowest, which the requests' worth allows for
    lateness_cost: float
    late_by: float

    # The weights of `foreseen_cost`, which anticipation sets.
    load_per_stop: float
    time_per_stop: float
    overflow_cost: float
    overflow_spread: float
    overtime_cost: float
    overtime_spread: float
    cut_off: float
    early_cost: float
    early_load_cost: float
    early_time_cost: float
    haste_cost: float  # for each unit of time by which a tour must leave before `haste_until`
    haste_until: float

    # The lengths of the `lists` of the same names.
    removed: int
    touched: int
    unsaved: int
    unplanned: int

    visit: int  # counts the passes over tours, so that none needs to clear its marks
    delivery_after: int  # the second of the best two gaps for a pair
    until_blink: int
    tours_in_use: int  # no tour from this one on has had a request
    next_reload: int  # where to look for a spare node
    idle_hint: int  # no tour from `first_idle` up to this one is empty
    cost: float
    best_cost: float


@by_reference
class Extras(NamedTuple):
    """What only days with costs or a real fleet have.

    On other days it is None, and Numba does not compile a function past `if extras is None`.
    """

    needs: Floats
    """By node: its further sizes from the depot, then whether each type is barred from it.

    A head has what is carried, and a tail the capacities.
    """
    breaks: Floats


class Cargo:
    role: int
    partner: int  # NOWHERE unless it is a PICKUP or its DELIVERY


class Gap:
    """Scratch space for one gap of the trip in hand."""

    after: int
    is_full: int
    change: float  # in the load, since the trip began
    pickup: float  # the detour for either stop of a pair
    delivery: float
    least_delivery: float  # from this gap on


@by_reference
class Pickups(NamedTuple):
    """What only days with pairs or collections have. It is None on others, like `Extras`."""

    cargo: Records[Cargo]
    amounts: Floats
    """By node and unit. A head has what it has collected, and a tail the capacities."""
    gaps: Records[Gap]


@by_reference
class Search(NamedTuple):
    """`nodes` and `tours` are being changed; `kept_*` are the accepted solution to fall back on."""

    roads: Roads
    terms: Terms
    demands: Records[Demand]
    nodes: Records[Node]
    tours: Records[Tour]
    vans: Records[Van]
    kept_nodes: Records[Node]
    kept_tours: Records[Tour]
    marks: Records[Marks]
    segments: Floats
    kept_segments: Floats | None  # None if the day needs the fast path alone
    extras: Extras | None
    pickups: Pickups | None
    best_next: Ints
    neighbours: Ints
    lists: Ints
    keys: Floats
    random: RandomState


def requests_in(search: Search) -> int:
    """Outside kernels, a record goes by field names."""
    return int(cast(Any, search.terms)["requests"])


# What a stop is for. OWED is the delivery of a pair that its vehicle has already picked up.
FROM_DEPOT, COLLECTION, PICKUP, DELIVERY, OWED = range(5)

# The rows of `Search.lists`.
REMOVED, TOUCHED, UNSAVED, UNPLANNED, CANDIDATES, ROOMY, CROSSED, FIRST_ORDER = ROWS = range(8)

# The layers of `Search.segments`, each by node: the stop alone, its trip up to it, and its route
# from it on. The fast path keeps up only the first.
OWN, BEFORE, AFTER = LAYERS = range(3)
