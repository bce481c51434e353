"""The dispatcher's view of the fleet, and the snapshot that it shows the optimizer."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain

import numpy as np

from optim.protocol import Snapshot, Vehicle
from sim.log.availability import next_free, paid_until
from sim.log.state import State
from sim.model import routes as evaluator
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.rejection import lost_among, refusal
from sim.model.request import Request
from sim.model.routes import Route, Start
from sim.random_streams import Stream, stream


class Board:
    def __init__(self, state: State, policy: Policy, seed: int) -> None:
        self._state, self._day, self._policy, self._seed = state, state.day, policy, seed
        # Most routes outlast many epochs, and when they must leave does not depend on the time.
        self._leave_by = lru_cache(maxsize=8192)(partial(evaluator.latest_departure, state.day))
        self._anonymous: list[Request] = []
        self._known_places = state.day.fleet_places
        self._known: Instance | None = None

    def start(self, index: int, now: float) -> Start:
        """Return where and when a vehicle is free."""
        if (vehicle := self._state.vehicles.get(index + 1)) is None:
            return Start(DEPOT, now, 0.0)
        return next_free(self._state, vehicle, now)

    def _usable(self, pending: int) -> range:
        """Return the indexes of the vehicles in use, and of as many idle ones as could be."""
        state = self._state
        in_use = (n for n, v in state.vehicles.items() if v.visits or v.queue or v.route)
        broken = sum(vehicle.has_broken_down for vehicle in state.vehicles.values())
        count = max(in_use, default=0) + broken + pending
        return range(min(count, self._day.vehicle_type.vehicles or count))

    def taken(self) -> int:
        """Return how many vehicles have been given work, or have broken down."""
        vehicles = self._state.vehicles.values()
        return sum(bool(v.visits or v.queue or v.route or v.has_broken_down) for v in vehicles)

    def lost(self, now: float) -> list[int]:
        """Return the unplanned requests that not even a way through a later request could save."""
        state, day = self._state, self._day
        to_come = range(state.released + 1, len(day.stops))
        accepted = (stop for stop in to_come if not refusal(day, self._policy, stop))
        return self._lost(self._unplanned(), now, chain(state.pending, accepted))

    def _shown(self, now: float) -> tuple[int, ...]:
        """Return the pending requests, but for those that the known ones leave out of reach.

        That such a request is still pending would tell the optimizer of a later one.
        """
        state = self._state
        left_over = self._unplanned() - state.new_requests
        return tuple(sorted(state.pending.difference(self._lost(left_over, now, state.pending))))

    def _unplanned(self) -> set[int]:
        # Taking away `carrier.keys()` would walk through every request served so far.
        return self._state.pending.difference(self._state.carrier)

    def _lost(self, stops: set[int], now: float, via: Iterable[int]) -> list[int]:
        if not stops:
            return []
        starts = {self.start(index, now) for index in self._usable(len(self._state.pending))}
        return lost_among(self._day, stops, starts, via)

    def slack(self, start: Start, route: Route) -> float:
        """Return how much later a vehicle could set off on a route; negative if it is too late."""
        return self._leave_by(start.stop, start.load, route) - start.time

    def is_feasible(self, start: Start, route: Route) -> bool:
        return not route or evaluator.is_in_time(self._day, 0.0, self.slack(start, route))

    def still_feasible(self, start: Start, route: Route) -> Route:
        """Return what is left of a route after delays and cancellations."""
        route = evaluator.tidy(start.stop, route)
        return route if self.is_feasible(start, route) else evaluator.trim(self._day, start, route)

    def snapshot(self, now: float, previous_epoch: float) -> Snapshot:
        state, day, policy = self._state, self._day, self._policy
        delay = policy.plan_delay(day)
        since = max(previous_epoch, day.opens - day.day_length / policy.n_ts)
        search = stream(self._seed, Stream.SEARCH, len(state.pending_at_epochs))
        pending = self._shown(now)
        return Snapshot(
            time=now,
            pending=pending,
            vehicles=tuple(self._vehicles(now, now + delay, len(pending))) if pending else (),
            seed=int(search.integers(2**32)),
            next_plan=max(policy.boundary_after(day, now), now + delay) + delay,
            budget_share=(now - since) / day.day_length,
            known=self._known_day(),
            policy=policy,
        )

    def _vehicles(self, now: float, not_before: float, pending: int) -> Iterator[Vehicle]:
        state, idle = self._state, Vehicle(DEPOT, not_before, 0.0)
        for index in self._usable(pending):
            if (vehicle := state.vehicles.get(index + 1)) is None:
                yield idle
                continue
            stop, time, load, _ = start = next_free(state, vehicle, now)
            time = time if time >= not_before else not_before
            route = vehicle.route and self.still_feasible(Start(stop, time, load), vehicle.route)
            yield Vehicle(stop, time, load, route, paid_until(state, vehicle, start))

    def _known_day(self) -> Instance:
        """Return the released requests alone, with numbers for ids: real ids can hint at others."""
        day, released = self._day, self._state.released
        if self._known is None or len(self._anonymous) < released:
            count = len(self._anonymous)
            new = day.requests[count:released]
            self._anonymous += [
                r.at(r.stops, str(number)) for number, r in enumerate(new, count + 1)
            ]
            self._known_places = max([self._known_places, *[r.stops[-1].place + 1 for r in new]])
            travel = day.travel.among(np.arange(self._known_places))
            self._known = replace(
                day, name="", requests=tuple(self._anonymous), travel=travel, assumptions=()
            )
        return self._known
