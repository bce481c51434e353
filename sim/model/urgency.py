"""Whether the deliveries that a vehicle owes can wait for the next plan.

No other vehicle can make them, and any other stop on their route may yet be cancelled. So they are
left uncommitted only where they alone, in their planned order, will still be in time.
"""

from collections.abc import Iterable, Sequence
from itertools import islice, permutations

from sim.model.instance import DEPOT, Instance
from sim.model.routes import Route, Start, after, is_feasible, is_in_time, timetable

_ORDERS_TRIED = 120  # all those of five deliveries; of more, the soonest due stay in front


def owed_on(start: Start, route: Iterable[int]) -> Route:
    """Return the deliveries that a vehicle owes, in the order of its route."""
    return tuple([stop for stop in route if stop in start.duty.owed])


def can_wait(view: Instance, start: Start, owed: Sequence[int], until: float) -> bool:
    """Tell whether a vehicle could set off on these deliveries at any moment up to `until`."""
    start = start._replace(time=max(start.time, until))
    return is_feasible(view, start, owed) and _has_room_for_breaks(view, start, owed)


def _has_room_for_breaks(view: Instance, start: Start, owed: Sequence[int]) -> bool:
    """Setting off sooner can move a break to where it costs more, so the worst must fit."""
    kind, duty = view.vehicle_type, start.duty
    if duty.breaks >= len(kind.breaks) or duty.began is None:
        return True
    rested = start._replace(duty=duty._replace(breaks=len(kind.breaks)))
    visits = list(timetable(view, rested, owed))
    longest = max(max(visit.arrive - visit.depart, visit.finish - visit.start) for visit in visits)
    home_by = min(view.ends, duty.began + kind.max_duration)
    for visit in visits:
        time = visit.start
        for length, earliest, latest in kind.breaks[duty.breaks :]:
            if earliest < time + visit.finish - visit.start:
                # A driver may have to wait for it, where the next work would outlast its window.
                time += length + max(longest - (latest - earliest), 0.0)
        due = home_by if visit.stop == DEPOT else view.segments[visit.stop].latest
        if not is_in_time(view, time, due):
            return False
    return True


def urgent(view: Instance, start: Start, owed: Route, until: float) -> Route:
    """Return the deliveries to commit at once, so that the others can wait.

    Where the planned order is too late, that is another order if one is found that is not.
    """
    if not is_feasible(view, start, owed):
        by_deadline = sorted(owed, key=lambda stop: view.stops[stop].latest)
        for order in islice(permutations(by_deadline), _ORDERS_TRIED):
            if is_feasible(view, start, order):
                return order
    for count, stop in enumerate(owed):
        if can_wait(view, start, owed[count:], until):
            return owed[:count]
        start = after(view, start, (stop,))
    return owed
