"""The search for one snapshot's routes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from optim.budget import Allowance
from optim.forecast import growth
from optim.kernels.problem import served
from optim.kernels.threads import in_parallel, thread_count
from optim.lns.annealing import Annealing, task_of
from optim.lns.fewer_routes import one_vehicle_fewer, with_fewer_routes
from optim.missing_roads import completed
from optim.protocol import Snapshot
from sim.random_streams import Stream, stream

# Doing without a vehicle is tried where it costs this share of a route's driving, or more,
LEAST_VEHICLE_SHARE = 0.5
# and no more is to come than this share of a vehicle's requests. Else it would only start later.
MOST_TO_COME = 0.4
MOVES_A_REQUEST_FOR_FEWER_ROUTES = 100  # with so many, routes are emptied one after another
# The shares of the moves that come before that, and that it takes.
BEFORE_FEWER_ROUTES = 0.1
FOR_FEWER_ROUTES = 0.35


class Solver:
    """Starts from the vehicles' routes. `weights` sets the terms that cost more than distance.

    A request that is released after the snapshot's time is not set off for until then.
    `per_vehicle` is the part of each type's price that a new route has to earn. A caller that has
    other searches for the other cores leaves `side_by_side` off.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        weights: Mapping[str, float],
        per_vehicle: Sequence[float] | None = None,
        *,
        side_by_side: bool = False,
    ) -> None:
        day, self.evaluations = snapshot.known, 0
        self._random = stream(snapshot.seed, Stream.SEARCH) if side_by_side else None
        self._task = task = task_of(snapshot, weights, per_vehicle)
        self.annealing = Annealing(task)
        # The kernels add one request at a time, which missing roads may not allow.
        if self.annealing.terms["unplanned"] and day.travel.has_shortcuts and day.has_plain_fleet:
            inserted = self.routes()
            if (routes := completed(snapshot, task.problem, inserted)) != inserted:
                pairs = zip(snapshot.vehicles, routes, strict=True)
                vehicles = tuple(replace(vehicle, route=tuple(route)) for vehicle, route in pairs)
                self._task = replace(task, snapshot=replace(snapshot, vehicles=vehicles))
                self.annealing = Annealing(self._task)

    def improve(self, allowance: Allowance) -> None:
        if not self._may_spare_a_vehicle():
            self._cool(allowance)
        elif allowance.moves >= MOVES_A_REQUEST_FOR_FEWER_ROUTES * len(self._task.snapshot.pending):
            self._improve_with_fewer_routes(allowance)
        else:
            self._improve_beside_leaner(allowance)

    def routes(self) -> list[list[int]]:
        """Return the best routes found, one for each of the snapshot's vehicles."""
        return self.annealing.routes()

    def _cool(self, allowance: Allowance) -> None:
        self.evaluations += self.annealing.cool(allowance, random=self._random)

    def _may_spare_a_vehicle(self) -> bool:
        if not self._task.prices:
            return False
        tours, vans = self.annealing.search.tours, self.annealing.search.vans
        is_used, is_unused = tours["requests"] > 0, vans["is_unused"] > 0
        is_new = is_used & is_unused
        if is_used.sum() < 2 or not is_new.any():
            return False
        if growth(self._task.snapshot) * (is_used | ~is_unused).sum() > MOST_TO_COME:
            return False
        driving = (tours["cost"] - tours["opening"])[is_used].mean()
        return bool(tours["opening"][is_new].min() >= LEAST_VEHICLE_SHARE * driving)

    def _improve_beside_leaner(self, allowance: Allowance) -> None:
        """Work spreads into a new route, which no move can then empty. So try without it too."""
        task, first, routes = self._task, self.annealing, self.routes()
        if (kept := one_vehicle_fewer(task, first.vehicles, routes)) is None:
            self._cool(allowance)
            return
        both, count = (first, Annealing(task, routes, kept)), len(task.snapshot.pending)
        # A worth without a price depends on the vehicles, and the two costs must compare.
        both[1].search.demands["worth"][:count] = first.search.demands["worth"][:count]
        share = allowance.times(1 if allowance.is_seconds and thread_count() > 1 else 1 / 2)
        self.evaluations += sum(in_parallel(lambda each: each.cool(share), both))
        self.annealing = min(both, key=Annealing.best_cost)

    def _improve_with_fewer_routes(self, allowance: Allowance) -> None:
        task, first = self._task, self.annealing
        self._cool(allowance.times(BEFORE_FEWER_ROUTES))
        rest, routes = 1 - BEFORE_FEWER_ROUTES, first.routes()
        if served(routes) == len(task.snapshot.pending):
            share, rest = allowance.times(FOR_FEWER_ROUTES), rest - FOR_FEWER_ROUTES
            fewer, moves = with_fewer_routes(task, first.vehicles, routes, share)
            self.evaluations += moves
            self.annealing = Annealing(task, fewer, first.vehicles) if fewer else first
        self._cool(allowance.times(rest))
        self.annealing = min(self.annealing, first, key=Annealing.best_cost)
