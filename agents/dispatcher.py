"""The dispatcher: at each epoch get a plan, give up on what is lost, and commit what is due."""

import math
from collections.abc import Iterable, Iterator

from agents.board import Board
from agents.clock import Process
from agents.deliveries import commit_owed, commit_urgent, owed_by
from agents.driver import Drivers
from agents.planning import Planning
from agents.relocation import relocate
from agents.world import World
from optim.protocol import Plan, Snapshot
from optim.workload import commitment_rule
from sim.model.commitment import late_start
from sim.model.instance import DEPOT
from sim.model.rejection import reason_lost
from sim.model.routes import Route, Start


class Dispatcher:
    def __init__(self, world: World, board: Board, planning: Planning, drivers: Drivers) -> None:
        self._world, self._board, self._planning, self._drivers = world, board, planning, drivers
        self._day, self._state, self._clock = world.day, world.state, world.clock

    def work(self, unanswered: Snapshot | None = None, *, forked: bool = False) -> Process:
        """Run the day. A fork may begin with an epoch under way, and with new settings."""
        alarm, closes = self._world.dispatcher_alarm, self._day.closes
        yield self._clock.timeout(0)
        if unanswered is not None:
            yield from self._take_up(unanswered)
        while self._clock.now < closes:
            boundary = self._world.policy.boundary_after(self._day, self._state.last_epoch)
            if triggers := self._triggers(boundary, forked):
                yield from self._hold_epoch(triggers)
                forked = False
            else:
                yield from alarm.sleep_until(min(boundary, closes))
        while True:  # a late vehicle can still break down and hand requests back
            for number, owed in self._owing():
                commit_owed(self._world, self._drivers, number, owed)
            self._reject(set(map(self._day.first_stop, self._state.pending)))
            yield from alarm.sleep_until(math.inf)

    def _triggers(self, boundary: float, forked: bool) -> list[str]:
        replan_on = self._world.policy.replan_on
        reasons = {
            "slice": self._clock.now >= boundary,
            "request": "request" in replan_on and bool(self._state.new_requests),
            "disruption": "disruption" in replan_on and self._state.is_disturbed,
            "fork": forked,
        }
        return [trigger for trigger, holds in reasons.items() if holds]

    def _hold_epoch(self, triggers: list[str]) -> Process:
        now, state = self._clock.now, self._state
        self._commit_overdue(now + self._world.policy.plan_delay(self._day))
        snapshot = self._board.snapshot(now, state.last_epoch)
        self._world.log.record("epoch", triggers=triggers, pending=state.count(state.pending))
        plan = yield from self._planning.ask(snapshot)
        yield from self._decide(snapshot, plan)

    def _take_up(self, snapshot: Snapshot) -> Process:
        """A fork's settings may leave a vehicle no route for what it owes. Then no plan will do."""
        vehicles = snapshot.vehicles
        if all(snapshot.feasible(v, v.route) for v in vehicles if v.aboard):
            plan = yield from self._planning.ask(snapshot)
        else:
            plan = Plan([vehicle.route for vehicle in vehicles])
        yield from self._decide(snapshot, plan)

    def _owing(self) -> Iterator[tuple[int, Route]]:
        """Yield the number of each vehicle that owes uncommitted deliveries, and those."""
        for number in sorted(self._state.vehicles) if self._day.has_pairs else ():
            if owed := owed_by(self._world, number):
                yield number, owed

    def _commit_overdue(self, plan_at: float) -> None:
        """Leave each vehicle a feasible route, so that the optimizer always has a plan to give."""
        board = self._board
        for number, owed in self._owing():
            index, route = number - 1, self._state.vehicles[number].route
            start = board.start(index, self._clock.now)
            start = start._replace(time=max(start.time, plan_at))
            if board.is_feasible(index, start, owed):
                continue
            if not board.is_feasible(index, start, board.still_feasible(index, start, route)):
                commit_urgent(self._world, self._drivers, number, plan_at)

    def _decide(self, snapshot: Snapshot, plan: Plan) -> Process:
        now = self._clock.now
        routes = {index: tuple(route) for index, route in enumerate(plan.routes) if route}
        if now == snapshot.time:  # without latency, nothing has happened since the snapshot
            starts = {index: snapshot.vehicles[index].start for index in routes}
        else:
            starts = {index: self._board.start(index, now) for index in routes}
            routes = self._reconcile(routes, starts)
        self._adopt(routes, plan.evaluations)
        rule = commitment_rule(snapshot, plan.routes, now)
        for index, route in routes.items():
            start, is_unused = starts[index], snapshot.vehicles[index].paid_until is None
            view, slack = self._day.view_of(index), self._board.slack(index, start, route)
            asked = plan.commit.get(index, 0)
            at_least = max(asked, rule.worth_starting(view, start, route, slack, is_unused))
            if stops := rule.stops(view, start, route, slack, at_least):
                self._commit(index + 1, stops, late_start(view, start, route))
        for index, stop in sorted(plan.wait_at.items()):
            relocate(self._world, self._board, self._drivers, index, stop)
        self._reject(self._board.lost(now))
        self._drivers.wake_idle()
        yield self._clock.timeout(0)  # the drivers act before another epoch

    def _reconcile(self, planned: dict[int, Route], starts: dict[int, Start]) -> dict[int, Route]:
        """Fit a plan to what happened while it was made. What no longer fits stays pending."""
        pending, routes = self._state.pending, {}
        for index, start in starts.items():
            route = planned[index]
            if not pending.issuperset(route):
                route = tuple([stop for stop in route if stop in pending or stop == DEPOT])
            if self._day.has_pairs:
                route = self._without_orphans(start, route)
            route = route and self._board.still_feasible(index, start, route)
            if start.duty.owed and not self._board.is_feasible(index, start, route):
                commit_urgent(self._world, self._drivers, index + 1, self._clock.now)
                starts[index] = self._board.start(index, self._clock.now)
                route = owed_by(self._world, index + 1)
            if route:
                routes[index] = route
        return routes

    def _without_orphans(self, start: Start, route: Route) -> Route:
        """Drop the deliveries whose pickups a breakdown has handed back."""
        at_hand = {*route, *map(self._day.first_stop, start.duty.owed)}
        return tuple([stop for stop in route if self._day.first_stop(stop) in at_hand])

    def _adopt(self, routes: dict[int, Route], evaluations: int) -> None:
        at, vehicles = self._day.request_at, self._state.vehicles
        earlier = {
            number - 1: vehicle.route for number, vehicle in vehicles.items() if vehicle.route
        }
        changed = {
            str(index + 1): [at[stop].id for stop in routes.get(index, ())]
            for index in sorted(routes.keys() | earlier.keys())
            if routes.get(index) != earlier.get(index)
        }
        self._world.log.record("plan", routes=changed, evaluations=evaluations)

    def _commit(self, number: int, stops: Route, at: float | None) -> None:
        log, names = self._world.log, self._world.names
        if at is not None:
            log.record("commit", vehicle=number, **names[stops[0]], at=at)
        for stop in stops if at is None else stops[1:]:
            log.record("commit", vehicle=number, **names[stop])
        self._drivers.call(number)

    def _reject(self, stops: Iterable[int]) -> None:
        for stop in sorted(stops):
            reason = reason_lost(self._day, stop, self._first_plan(stop), self._board.taken())
            name = self._day.request_at[stop].id
            self._world.log.record("reject", request=name, reason=reason)

    def _first_plan(self, stop: int) -> float:
        """Return when a plan first knew of a request; or else when the next one would."""
        if stop in self._state.first_plans:
            return self._state.first_plans[stop]
        policy, now = self._world.policy, self._clock.now
        boundary = policy.boundary_after(self._day, self._state.last_epoch)
        epoch = now if self._triggers(boundary, forked=False) else boundary
        return epoch + policy.plan_delay(self._day)
