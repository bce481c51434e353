"""Which parcels leave now: iterative conditional dispatch (Lan, van Doorn, Wouda et al. 2024).

The pending parcels are routed together with each of some likely futures. One that must leave now in
many of them is sent, and one that seldom must is held. Those choices are fixed, and the same
futures are solved again for the rest.

The last word is with prices. Each parcel is worth what it would add to those futures if it waited,
and one prize-collecting search makes the trips that leave.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from optim.budget import Allowance
from optim.forecast import can_wait_until, horizon
from optim.kernels.threads import in_parallel
from optim.lns.annealing import Annealing, Mask, Routes, task_of
from optim.lns.future_search import search_over, with_routes
from optim.lns.later_costs import later_costs
from optim.protocol import Snapshot
from sim.model.routes import first_trip, tidy
from sim.model.travel import Floats

SEND = 0.5  # the share of the futures in which a parcel must leave now, from which it is sent
HOLD = 0.15  # and below which it is held
ROUNDS = 3
CHAINS = 2  # of futures, which can run side by side
FEWEST_FUTURES = 4  # at so many moves for each request; both then grow with the allowance
LEAST_MOVES_A_REQUEST = 25
MOST_FUTURES = 64
FOR_FUTURES = 0.45  # the share of the allowance; the rest routes what leaves
# Temperatures, in mean legs.
FIRST_HEATS = 2.0, 0.08  # of a future's first round
LATER_HEATS = 0.7, 0.08
LEAVING_HEATS = 1.5, 0.015
# A parcel's worth, as a share of its later cost. The futures end soon, and the day does not, so a
# parcel that waits will often find a cheaper trip than they show.
SENT_WORTH = 0.9
UNDECIDED_WORTH = 0.8
HELD_WORTH = 0.65


@dataclass
class _Choices:
    """Masks over the pending parcels. `later` is when a held one counts as ready to leave."""

    sent: Mask
    held: Mask
    later: float


def goes_in_waves(snapshot: Snapshot) -> bool:
    """Tell whether the day's choice is which parcels to send, on trips that then cannot change."""
    day = snapshot.known
    is_held = snapshot.policy.commitment == "latest"
    return day.loading == "per_request" and is_held and not day.has_pickups


def futures_afforded(snapshot: Snapshot, allowance: Allowance) -> int:
    """Return how many futures to solve: none if nothing is to come, or the moves are too few."""
    if snapshot.futures.expected() < 1:
        return 0
    size = len(snapshot.pending) + snapshot.futures.expected(horizon(snapshot))
    plenty = allowance.moves / size / LEAST_MOVES_A_REQUEST
    return min(int(FEWEST_FUTURES * math.sqrt(plenty)), MOST_FUTURES) if plenty >= 1 else 0


def runs_short(snapshot: Snapshot, routes: Routes, per_vehicle: Sequence[float] | None) -> bool:
    """Tell whether the rest of a likely day has a request without a price that finds no vehicle.

    To hold a parcel would then take up time that the fleet is going to lack.
    """
    if snapshot.known.numbering.size is None:
        return False
    future = with_routes(snapshot, routes).future(MOST_FUTURES, horizon(snapshot, math.inf))
    lost = set(future.pending).difference(*search_over(future, per_vehicle).routes())
    return any(math.isinf(future.worth(stop)) for stop in lost)


def dispatched(
    snapshot: Snapshot, routes: Routes, allowance: Allowance, per_vehicle: Sequence[float] | None
) -> tuple[list[list[int]], int]:
    """Return routes on which what should wait does not leave with what must go, and the moves."""
    parcels, until = len(snapshot.pending), horizon(snapshot)
    choices = _Choices(np.zeros(parcels, bool), np.zeros(parcels, bool), can_wait_until(snapshot))
    count = futures_afforded(snapshot, allowance)
    each = allowance.times(FOR_FUTURES / ROUNDS / count)

    def chain(first: int) -> list[_Future]:
        """Each future starts from the routes of the one before, so their moves add up."""
        found, start = [], routes
        for number in range(first, count, CHAINS):
            future = with_routes(snapshot, start).future(number, until)
            found.append(_Future(future, choices, per_vehicle))
            found[-1].solve(each, FIRST_HEATS)
            start = found[-1].routes_of(set(snapshot.pending))
        return found

    futures = [future for own in in_parallel(chain, range(CHAINS)) for future in own]
    left = 1.0
    for number in range(ROUNDS):
        if number:
            in_parallel(partial(_Future.solve, allowance=each, heats=LATER_HEATS), futures)
        left -= FOR_FUTURES / ROUNDS
        shares = np.mean([future.leaving for future in futures], axis=0)
        choices.sent |= (shares >= SEND) & ~choices.held
        choices.held |= (shares < HOLD) & ~choices.sent
        if (choices.sent | choices.held).all():
            break
    leaving = _prize_collecting(snapshot, futures, choices, per_vehicle)
    moves = leaving.cool(allowance.times(left), LEAVING_HEATS) + sum(
        future.moves for future in futures
    )
    return _with_the_held(snapshot, leaving.routes(), choices.later, per_vehicle), moves


def _prize_collecting(
    snapshot: Snapshot,
    futures: Sequence["_Future"],
    choices: _Choices,
    per_vehicle: Sequence[float] | None,
) -> Annealing:
    worth = np.mean([future.later_costs() for future in futures], axis=0)
    worth *= np.select([choices.sent, choices.held], [SENT_WORTH, HELD_WORTH], UNDECIDED_WORTH)
    start = futures[0].routes_of(set(np.array(snapshot.pending)[choices.sent].tolist()))
    own = with_routes(snapshot, start)
    task, routes = task_of(own, {}, per_vehicle), [vehicle.route for vehicle in own.vehicles]
    return Annealing(task, routes, most_worth=worth)


def _with_the_held(
    snapshot: Snapshot, routes: Routes, later: float, per_vehicle: Sequence[float] | None
) -> list[list[int]]:
    """Put the other parcels on trips that can wait; or, where there is none, on any."""
    for may_leave in (later, snapshot.time):
        own = with_routes(snapshot, routes)
        if not own.unplanned:
            break
        task = task_of(own, {"sends_by": snapshot.next_plan}, per_vehicle)
        releases, held = task.problem.segment_columns.release, list(own.unplanned)
        releases[held] = np.maximum(releases[held], may_leave)
        routes = Annealing(task, routes).routes()
    return [list(route) for route in routes]


class _Future:
    """`leaving` marks the parcels on trips that cannot wait for the next plan."""

    def __init__(
        self, future: Snapshot, choices: _Choices, per_vehicle: Sequence[float] | None
    ) -> None:
        self._future, self._choices, self.moves = future, choices, 0
        self.annealing = search_over(future, per_vehicle)
        self._parcels = np.array(future.pending[: len(choices.sent)])
        self.leaving = np.zeros(len(self._parcels), bool)

    def solve(self, allowance: Allowance, heats: tuple[float, float]) -> None:
        choices, annealing = self._choices, self.annealing
        if choices.sent.any() or choices.held.any():
            astray = self._parcels[np.where(self.leaving, choices.held, choices.sent)]
            routes = self.routes_of(set(self._future.pending).difference(astray.tolist()))
            annealing.fix(choices.sent, choices.held, choices.later)
            annealing.start(routes)
        self.moves += annealing.cool(allowance, heats)
        annealing.start(routes := annealing.routes())
        sent, stops = set(self._parcels[choices.sent].tolist()), list[int]()
        for index, leave_by in zip(annealing.vehicles, annealing.leave_by(), strict=True):
            trip = first_trip(routes[index])
            is_due = leave_by < choices.later or not sent.isdisjoint(trip)
            if is_due and self._future.vehicles[index].time < self._future.next_plan:
                stops += trip
        self.leaving = np.isin(self._parcels, stops)

    def routes_of(self, kept: set[int]) -> Routes:
        pairs = zip(self._future.vehicles, self.annealing.routes(), strict=True)
        return [
            route and tidy(vehicle.place, [stop for stop in route if not stop or stop in kept])
            for vehicle, route in pairs
        ]

    def later_costs(self) -> Floats:
        costs = np.empty(len(self._parcels))
        later_costs(self.annealing.search, self._choices.later, costs)
        return costs
