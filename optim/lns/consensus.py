"""What likely futures say of a plan, where vehicles carry stock or pick up.

Each future is solved together with the pending requests (Bent and Van Hentenryck 2004). A request
that most of them leave out is not worth its place. A stop that must be set off for in most of them
should not wait, though today's plan alone has time to spare.
"""

import math
from collections import Counter
from dataclasses import replace

from optim.budget import Allowance
from optim.forecast import can_wait_until, horizon
from optim.kernels.threads import in_parallel
from optim.lns.annealing import Routes
from optim.lns.future_search import search_over, with_routes
from optim.lns.waiting_places import waiting_places
from optim.protocol import Plan, Snapshot, Vehicle
from optim.workload import vehicle_prices
from sim.model.instance import Instance
from sim.model.routes import Route, without
from sim.model.segment import TIME_TOLERANCE

TIMES_A_DAY = 40  # at the most
SHARE = 0.006  # of the day's budget, each time
FUTURES = 7
MAJORITY = 0.7
HEATS = 0.5, 0.05  # the first and the last, in mean legs
AHEAD = 2.0  # the requests in a future, for each that is pending
SPARE_VEHICLES = 0.2  # with a larger share of the fleet unused, waiting loses nothing


def may_be_due(day: Instance) -> bool:
    return day.history is not None and day.numbering.size is not None


def is_due(snapshot: Snapshot, routes: Routes, last_time: float) -> bool:
    """Tell whether there is history, a fleet that may run short, and time since the last advice."""
    day = snapshot.known
    if not may_be_due(day):
        return False
    if snapshot.time - last_time < day.day_length / TIMES_A_DAY - TIME_TOLERANCE:
        return False
    fleet = day.numbering.size or 0
    at_work = sum(
        bool(route or v.place) for v, route in zip(snapshot.vehicles, routes, strict=True)
    )
    return fleet - at_work <= max(SPARE_VEHICLES * fleet, 1) and snapshot.futures.expected() >= 1


def advised(snapshot: Snapshot, plan: Plan, allowance: Allowance) -> Plan:
    planned, until = with_routes(snapshot, plan.routes), horizon(snapshot, AHEAD)
    per_vehicle = vehicle_prices(snapshot)
    searches = [search_over(planned.future(n, until), per_vehicle) for n in range(FUTURES)]
    each, later = allowance.times(1 / FUTURES), can_wait_until(snapshot)
    moves = sum(in_parallel(lambda search: search.cool(each, HEATS), searches))
    kept, urgent = Counter[int](), Counter[int]()
    for search in searches:
        search.start(found := search.routes())
        kept.update(stop for route in found for stop in route)
        pairs = zip(search.vehicles, search.leave_by(), strict=True)
        urgent.update(found[index][0] for index, time in pairs if found[index] and time < later)
    routes, commit = [], dict(plan.commit)
    for index, vehicle in enumerate(planned.vehicles):
        routes.append(route := _worth_keeping(snapshot, vehicle, kept))
        if route != vehicle.route:
            commit.pop(index, None)
        if route and vehicle.time < snapshot.next_plan and urgent[route[0]] >= MAJORITY * FUTURES:
            commit[index] = max(commit.get(index, 0), 1)
    plan = Plan(routes, plan.evaluations + moves, commit)
    if snapshot.known.loading == "per_request":
        return plan
    return replace(plan, wait_at=waiting_places(snapshot, plan, until))


def _worth_keeping(snapshot: Snapshot, vehicle: Vehicle, kept: Counter[int]) -> Route:
    """Only a request whose rejection has a price may give way to one that is not even certain."""
    day, route = snapshot.known, vehicle.route
    for stop in filter(None, vehicle.route):
        is_optional = day.first_stop(stop) == stop and math.isfinite(snapshot.worth(stop))
        if is_optional and kept[stop] <= (1 - MAJORITY) * FUTURES:
            rest = without(day, vehicle.place, route, stop)
            route = rest if snapshot.feasible(vehicle, rest) else route
    return route
