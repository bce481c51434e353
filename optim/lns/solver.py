"""The search for one snapshot's routes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from optim.budget import Allowance
from optim.forecast import growth
from optim.kernels.problem import served
from optim.kernels.threads import in_parallel
from optim.lns.annealing import Annealing, Task, task_of
from optim.lns.fewer_routes import one_vehicle_fewer, with_fewer_routes
from optim.lns.vans import usable_vehicles
from optim.missing_roads import completed
from optim.protocol import Snapshot
from sim.random_streams import Stream, stream

# Emptying a route is tried where a vehicle costs this share of a route's driving, or more,
LEAST_VEHICLE_SHARE = 0.5
MOVES_A_REQUEST_FOR_FEWER_ROUTES = 100  # and where there are so many moves.
# The shares of the moves that come before it, and that it takes.
BEFORE_FEWER_ROUTES = 0.1
FOR_FEWER_ROUTES = 0.35
MOST_TO_COME = 6


class Solver:
    """Starts from the vehicles' routes. `weights` sets the terms that cost more than distance.

    A request that is released after the snapshot's time is not set off for until then.
    `per_vehicle` is the part of each type's price that a new route has to earn.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        weights: Mapping[str, float],
        per_vehicle: Sequence[float] | None = None,
        *,
        side_by_side: bool = False,
    ) -> None:
        self._random = stream(snapshot.seed, Stream.SEARCH) if side_by_side else None
        day, self.evaluations = snapshot.known, 0
        self._start(task_of(snapshot, weights, per_vehicle))
        # The kernels add one request at a time, which missing roads may not allow.
        if self.annealing.terms["unplanned"] and day.travel.has_shortcuts and day.has_plain_fleet:
            inserted = self.routes()
            if (routes := completed(snapshot, self._task.problem, inserted)) != inserted:
                pairs = zip(snapshot.vehicles, routes, strict=True)
                vehicles = tuple(replace(vehicle, route=tuple(route)) for vehicle, route in pairs)
                self._start(replace(self._task, snapshot=replace(snapshot, vehicles=vehicles)))

    def _start(self, task: Task) -> None:
        self._task, routes = task, [vehicle.route for vehicle in task.snapshot.vehicles]
        self.annealing = Annealing(task, usable_vehicles(task.snapshot), routes)

    def improve(self, allowance: Allowance) -> None:
        if not self.annealing.vehicles:
            return
        requests = len(self._task.snapshot.pending)
        if not self._has_dear_new_vehicle():
            self.evaluations += self.annealing.cool(allowance, random=self._random)
        elif allowance.moves >= MOVES_A_REQUEST_FOR_FEWER_ROUTES * requests:
            self._improve_with_fewer_routes(allowance)
        else:
            self._improve_beside_leaner(allowance)

    def routes(self) -> list[list[int]]:
        """Return the best routes found, one for each of the snapshot's vehicles."""
        return self.annealing.routes()

    def _has_dear_new_vehicle(self) -> bool:
        if not self._task.prices:
            return False
        tours, vans = self.annealing.search.tours, self.annealing.search.vans
        is_used = tours["requests"] > 0
        is_new = is_used & (vans["is_unused"] > 0)
        if is_used.sum() < 2 or not is_new.any():
            return False
        driving = (tours["cost"] - tours["opening"])[is_used].mean()
        return bool(tours["opening"][is_new].min() >= LEAST_VEHICLE_SHARE * driving)

    def _improve_beside_leaner(self, allowance: Allowance) -> None:
        """Work spreads into a new route, which no move can then empty. So try without it too."""
        task, first = self._task, self.annealing
        routes = first.routes()
        s = task.snapshot
        if growth(s) * len(s.known.requests) <= MOST_TO_COME and (kept := one_vehicle_fewer(task, first.vehicles, routes)):
            both, half = (Annealing(task, kept, routes), first), allowance.times(1 / 2)
            self.evaluations += sum(in_parallel(lambda each: each.cool(half), both))
            self.annealing = min(both, key=Annealing.best_cost)
            return
        self.evaluations += first.cool(allowance, random=self._random)

    def _improve_with_fewer_routes(self, allowance: Allowance) -> None:
        task, first = self._task, self.annealing
        self.evaluations += first.cool(allowance.times(BEFORE_FEWER_ROUTES), random=self._random)
        rest, routes = 1 - BEFORE_FEWER_ROUTES, first.routes()
        if served(routes) == len(task.snapshot.pending):
            share, rest = allowance.times(FOR_FEWER_ROUTES), rest - FOR_FEWER_ROUTES
            fewer, moves = with_fewer_routes(task, first.vehicles, routes, share)
            self.evaluations += moves
            self.annealing = Annealing(task, first.vehicles, fewer) if fewer else first
        self.evaluations += self.annealing.cool(allowance.times(rest), random=self._random)
        self.annealing = min(self.annealing, first, key=Annealing.best_cost)
