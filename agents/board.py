"""The dispatcher's view of the fleet, and the snapshot that it shows the optimizer."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain, tee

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
        # Most routes outlast many epochs, and their cargo does not depend on the time.
        self._keeps_cargo = lru_cache(maxsize=8192)(evaluator.keeps_cargo)
        self._anonymous: list[Request] = []
        self._known_places = state.day.fleet_places
        self._known: Instance | None = None
        self.has_pairs = state.day.has_pairs  # asking each known day would build its tables
        self.has_only_parcels = state.day.loading == "per_request" and not state.day.has_pickups

    def start(self, index: int, now: float) -> Start:
        """Return where and when a vehicle is free."""
        view = self._day.view_of(index)
        if (vehicle := self._state.vehicles.get(index + 1)) is None:
            return Start(DEPOT, max(now, view.starts), 0.0)
        return next_free(self._state, view, vehicle, now)

    def _usable(self, pending: int) -> range:
        """Return the indexes of the vehicles in use, and of as many idle ones as could be."""
        state = self._state
        in_use = (n for n, v in state.vehicles.items() if v.visits or v.route or v.has_orders)
        broken = sum(vehicle.has_broken_down for vehicle in state.vehicles.values())
        return range(self._day.numbering.enough(max(in_use, default=0), broken + pending))

    def taken(self) -> Iterator[int]:
        """Yield the indexes of the vehicles that have been given work, or have broken down."""
        for number, v in self._state.vehicles.items():
            if v.visits or v.route or v.has_orders or v.has_broken_down:
                yield number - 1

    def lost(self, now: float) -> list[int]:
        """Return the unplanned requests that not even a way through a later request could save."""
        state, day = self._state, self._day
        to_come = range(state.first_unknown, len(day.stops))
        accepted = (stop for stop in to_come if not refusal(day, self._policy, stop))
        return self._lost(self._unplanned(), now, chain(state.pending, accepted))

    def _shown(self, now: float) -> tuple[int, ...]:
        """Return the pending stops, but for those that the known ones leave out of reach.

        That such a request is still pending would tell the optimizer of a later one.
        """
        state = self._state
        left_over = self._unplanned() - state.new_requests
        lost = map(self._day.stops_with, self._lost(left_over, now, state.pending))
        return tuple(sorted(state.pending.difference(*lost)))

    def _unplanned(self) -> set[int]:
        # Taking away `carrier.keys()` would walk through every request served so far.
        stops = self._state.pending.difference(self._state.carrier)
        return set(map(self._day.first_stop, stops)) if self.has_pairs else stops

    def _lost(self, stops: set[int], now: float, via: Iterable[int]) -> list[int]:
        if not stops:
            return []
        starts: defaultdict[Instance, set[Start]] = defaultdict(set)
        for index in self._usable(self._state.count(self._state.pending)):
            starts[self._day.view_of(index)].add(self.start(index, now))
        lost = list(stops)
        for (view, own), through in zip(starts.items(), tee(via, len(starts)), strict=True):
            lost = lost_among(view, lost, own, through)
        return lost

    def slack(self, index: int, start: Start, route: Route) -> float:
        """Return how much later a vehicle could set off on a route; negative if it is too late."""
        view = self._day.view_of(index)
        if view.has_duty_rules:
            if view.has_working_time_rules:
                return evaluator.slack(view, start, route)
            if not self._keeps_cargo(view, Start(start.stop, 0.0, start.load, start.duty), route):
                return -math.inf
        return evaluator.remembered_departure(view, start.stop, start.load, route) - start.time

    def is_feasible(self, index: int, start: Start, route: Route) -> bool:
        if not route:
            return not start.duty.owed
        if (view := self._day.view_of(index)).has_working_time_rules:
            return evaluator.is_feasible(view, start, route)
        return evaluator.is_in_time(view, 0.0, self.slack(index, start, route))

    def still_feasible(self, index: int, start: Start, route: Route) -> Route:
        """Return what is left of a route after delays and cancellations.

        The deliveries that the vehicle owes stay, even if they are too late.
        """
        route = evaluator.tidy(start.stop, route)
        if self.is_feasible(index, start, route):
            return route
        return evaluator.trim(self._day.view_of(index), start, route)

    def snapshot(self, now: float, previous_epoch: float) -> Snapshot:
        state, day, policy = self._state, self._day, self._policy
        delay = policy.plan_delay(day)
        since = max(previous_epoch, day.opens - policy.length_of(day))
        search = stream(self._seed, Stream.SEARCH, len(state.pending_at_epochs))
        pending = self._shown(now)
        return Snapshot(
            time=now,
            pending=pending,
            vehicles=tuple(self._vehicles(now, now + delay, state.count(pending)))
            if pending
            else (),
            seed=int(search.integers(2**32)),
            next_plan=policy.next_plan(day, now),
            budget_share=(now - since) / policy.budget_span(day),
            known=self._known_day(),
            policy=policy,
        )

    def _vehicles(self, now: float, not_before: float, pending: int) -> Iterator[Vehicle]:
        state, views, type_of = self._state, self._day.views, self._day.numbering.type_of
        idle = [
            Vehicle(DEPOT, max(not_before, view.starts), 0.0, type=kind)
            for kind, view in enumerate(views)
        ]
        is_mixed = len(views) > 1
        for index in self._usable(pending):
            kind = type_of(index) if is_mixed else 0
            if (vehicle := state.vehicles.get(index + 1)) is None:
                yield idle[kind]
                continue
            stop, time, load, duty = start = next_free(state, views[kind], vehicle, now)
            time = time if time >= not_before else not_before
            if route := vehicle.route:
                route = self.still_feasible(index, Start(stop, time, load, duty), route)
            yield Vehicle(stop, time, load, route, paid_until(state, vehicle, start), kind, duty)

    def _known_day(self) -> Instance:
        """Return the released requests alone, with numbers for ids: real ids can hint at others."""
        day, released = self._day, self._state.released
        if self._known is None or len(self._anonymous) < released:
            new = day.requests[len(self._anonymous) : released]
            self._anonymous += [r.at(r.stops, str(day.stop_of[r.id])) for r in new]
            places = [stop.place + 1 for request in new for stop in request.stops]
            self._known_places = max([self._known_places, *places])
            travel = day.travel.without_streets().among(np.arange(self._known_places))
            history = day.history and day.history.among(range(self._known_places))
            self._known = replace(
                day,
                name="",
                requests=tuple(self._anonymous),
                travel=travel,
                assumptions=(),
                history=history,
            )
            self._known.take_tables_from(day)
        return self._known
