"""Emptying routes on purpose, where a vehicle costs more than a few moves could ever save.

A route is taken away, and its requests wait for a place. Each move makes those that still wait
worth more, until they push out others that are easier to place. These are the absence counters of
Christiaens and Vanden Berghe (2020), as prices.
"""

from dataclasses import replace

import numpy as np

from optim.budget import Allowance
from optim.lns.anneal import anneal
from optim.lns.annealing import Annealing, Routes, Task
from optim.lns.vans import stands_apart

# All three are in mean legs.
FIRST_WORTH = 5.0
URGING = 0.02  # what a move adds to the worth of a waiting request
HEAT = 0.5


def with_fewer_routes(
    task: Task, vehicles: list[int], routes: Routes, allowance: Allowance
) -> tuple[Routes | None, int]:
    """Return the fewest routes found that plan every request, if they are fewer, and the moves."""
    found, moves, attempt = None, 0, _without_one(task, vehicles, routes)
    for count, _, _ in allowance.steps():
        while attempt and count:
            heat = HEAT * attempt.terms["urging"] / URGING
            made = anneal(attempt.search, count, heat, heat)
            is_planned, count, moves = made < count, count - made, moves + made
            if is_planned:
                found = attempt.routes()
                attempt = _without_one(task, vehicles, found)
        if not attempt:
            break
    return found, moves


def one_vehicle_fewer(task: Task, vehicles: list[int], routes: Routes) -> list[int] | None:
    """Return the vehicles but for the spare ones, and the unused one with the shortest route."""
    fleet = task.snapshot.vehicles
    kept = [index for index in vehicles if routes[index] or stands_apart(fleet[index])]
    unused = [index for index in kept if not stands_apart(fleet[index])]
    if not unused or len(kept) < 2:
        return None
    kept.remove(min(unused, key=lambda index: len(routes[index])))
    return kept


def _without_one(task: Task, vehicles: list[int], routes: Routes) -> Annealing | None:
    if (kept := one_vehicle_fewer(task, vehicles, routes)) is None:
        return None
    unpriced = replace(task, per_vehicle=[0.0] * len(task.snapshot.known.views))
    attempt = Annealing(unpriced, routes, kept)
    leg, worth = attempt.mean_leg(), attempt.search.demands["worth"]
    worth[np.isfinite(worth) & (worth != 0)] = FIRST_WORTH * leg
    attempt.terms["urging"], attempt.terms["may_reject"] = URGING * leg, 0
    return attempt
