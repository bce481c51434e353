"""Where idle vehicles wait: near the requests to come, if that serves more of them or sooner.

Driving ahead never saves distance, since it is at best a part of the drive to the next request. It
pays where a request could otherwise not be reached in time, or where waiting has a price.
"""

import math
from collections.abc import Sequence

import numpy as np

from optim.forecast import time_to_start
from optim.protocol import Plan, Snapshot, Vehicle
from sim.model.costs import HOUR
from sim.model.instance import Instance
from sim.model.travel import Floats

FUTURES = 6
CANDIDATES = 40  # the first stops of so many of the latest requests
UNPRICED_WORTH = 10.0  # a request that has no price, in drives to the mean request
CAUTION = 2.0  # a move must bring this many times what it costs


def waiting_places(snapshot: Snapshot, plan: Plan, until: float) -> dict[int, int]:
    """Return the stop at which each of some idle vehicles should wait."""
    day = snapshot.known
    pairs = zip(snapshot.vehicles, plan.routes, strict=True)
    idle = {i: v for i, (v, route) in enumerate(pairs) if not route and v.time <= snapshot.time}
    if not idle:
        return {}
    futures = [snapshot.future(number, until) for number in range(FUTURES)]
    places = [day.stop_of[request.id] for request in day.requests[-CANDIDATES:]]
    losses = {i: _losses(snapshot, futures, v, [v.place, *places]) for i, v in idle.items()}
    if not (drawn := next(iter(losses.values())).shape[1]):
        return {}
    share = min(len(idle) / drawn, 1 / FUTURES)  # a vehicle gains only on its next request
    now, moves = {index: loss[0] for index, loss in losses.items()}, {}
    for index, vehicle in idle.items():
        others = np.min([math.inf * np.ones(drawn), *[now[i] for i in idle if i != index]], axis=0)
        totals = share * np.minimum(losses[index], others).sum(axis=1)
        totals[1:] += CAUTION * _move_costs(snapshot.view(vehicle), vehicle, places)
        if best := int(totals.argmin()):
            now[index], moves[index] = losses[index][best], places[best - 1]
    return moves


def _losses(
    snapshot: Snapshot, futures: Sequence[Snapshot], vehicle: Vehicle, origins: list[int]
) -> Floats:
    """Return, for each origin and each request to come, what serving it from there would cost."""
    columns, starts = [], np.array(origins)
    for future in futures:
        view = future.view(vehicle)
        for stop in future.pending[len(snapshot.pending) :]:
            if view.first_stop(stop) == stop:
                drives = view.legs.durations_between(starts, stop)
                cost = _driving(view, view.legs.distances_between(starts, stop), drives)
                cost += view.prices.per_waiting_hour / HOUR * drives
                is_in_reach = (drives <= time_to_start(view, stop)) & view.may_serve(
                    view.request_at[stop]
                )
                columns.append((cost, is_in_reach, future.worth(stop)))
    if not columns:
        return np.zeros((len(origins), 0))
    costs, in_reach, worth = (np.array(part).T for part in zip(*columns, strict=True))
    usual = UNPRICED_WORTH * np.mean(costs, where=np.isfinite(costs))
    worth = np.where(np.isinf(worth), usual, worth)
    return np.where(in_reach, np.minimum(costs, worth), worth)


def _move_costs(view: Instance, vehicle: Vehicle, places: list[int]) -> Floats:
    """An unused vehicle that has a price or a wage stays where it is."""
    prices, stops = view.prices, np.array(places)
    if vehicle.paid_until is None and (prices.per_vehicle or prices.per_hour):
        return np.full(len(places), math.inf)
    legs = view.legs
    between = legs.distances_between, legs.durations_between
    return _driving(view, *(figure(vehicle.place, stops) for figure in between)) + 1e-9


def _driving(view: Instance, lengths: Floats, times: Floats) -> Floats:
    if view.costs is None:
        return lengths.copy()
    cost = view.costs.per_distance * lengths + view.costs.per_driving_hour / HOUR * times
    return np.where(np.isfinite(times), cost, math.inf)
