"""The route evaluator in kernels: `sim.model.segment` compiled, and segments kept in arrays."""

from optim.kernels.jit import inline, inner, plain, unsigned
from optim.kernels.problem import Ints, Problem
from optim.kernels.roads import distance, duration
from sim.model import segment
from sim.model.instance import DEPOT
from sim.model.segment import Segment
from sim.model.travel import Floats

ready_at = inline(segment.ready_at)
due_by = inline(segment.due_by)
join = inline(segment.join)
close_trip = inline(segment.close_trip)
keeps_limits = inline(segment.keeps_limits)
could_join = inline(segment.could_join)
least_lateness = inline(segment.least_lateness)
earliest_end = inline(segment.earliest_end)
next_trip = inline(segment.next_trip)

FIELDS = len(Segment._fields)


@inline
def fetch(rows: Floats, index: int) -> Segment:
    row = rows[unsigned(index)]
    return Segment(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7])


@inline
def store(rows: Floats, index: int, value: Segment) -> None:
    row = rows[unsigned(index)]
    row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7] = value


@inline
def start_of(problem: Problem, vehicle: int) -> Segment:
    return ready_at(problem.start_time[vehicle], problem.start_load[vehicle])


@inline
def followed_by(problem: Problem, trip: Segment, last: int, stop: int) -> Segment:
    """Return a trip that has come as far as `last`, with one more stop."""
    return join(trip, duration(problem.roads, last, stop), fetch(problem.segments, stop))


@inline
def preceded_by(problem: Problem, stop: int, first: int, rest: Segment) -> Segment:
    """Return the rest of a route from `first` on, with one more stop before it."""
    longer = join(fetch(problem.segments, stop), duration(problem.roads, stop, first), rest)
    return close_trip(longer, problem.limits) if stop == DEPOT else longer


@inline
def can_end_with(problem: Problem, trip: Segment, last: int, stop: int) -> bool:
    """Tell whether a trip that has come as far as `last` can make a stop and still get home."""
    if not could_join(trip, fetch(problem.segments, stop), problem.limits):
        return False
    home = duration(problem.roads, stop, plain(DEPOT))
    whole = join(followed_by(problem, trip, last, stop), home, due_by(problem.closes))
    return keeps_limits(whole, problem.limits)


@inner
def assess(problem: Problem, vehicle: int, route: Ints) -> tuple[float, Segment]:
    """Return a route's length and its segment. A vehicle without a route may always go home."""
    here, length, rest = plain(DEPOT), 0.0, due_by(problem.closes)
    for index in range(len(route) - 1, -1, -1):
        stop = route[unsigned(index)]
        length += distance(problem.roads, stop, here)
        here, rest = stop, preceded_by(problem, stop, here, rest)
    start = problem.start_stop[vehicle]
    if len(route):
        rest = join(start_of(problem, vehicle), duration(problem.roads, start, here), rest)
    return length + distance(problem.roads, start, here), close_trip(rest, problem.limits)
