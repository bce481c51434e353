"""How each request and plan changed through a day, thinned to what a page can show."""

from collections import defaultdict
from typing import Any

from sim.log.events import Event
from sim.log.records import Status
from sim.log.state import State
from sim.model.instance import DEPOT
from sim.model.routes import route_length

ABOARD = "aboard"  # of a pair, between its two stops
STATUS_CODES = {status: code for code, status in enumerate([*Status, ABOARD])}
# Plans that follow each other within one of so many parts of the day are shown as the last.
PLAN_FRAMES = 200
# Costing a plan takes a pass over the day, so a large day gets fewer points on that curve.
MOST_COSTINGS, MOST_LEGS_COSTED = 120, 1_000_000


class History:
    """Is shown each event after `state` has applied it. A pair's changes go by its pickup."""

    def __init__(self, state: State) -> None:
        self._state, day = state, state.day
        self._frame = day.day_length / PLAN_FRAMES
        self._costing_gap = day.day_length / max(
            min(MOST_COSTINGS, MOST_LEGS_COSTED // len(day.stops)), 10
        )
        self._routes: defaultdict[int, tuple[int, ...]] = defaultdict(tuple)
        self._driven = 0.0
        self.changes: list[list[list[float]]] = [
            [] for _ in day.request_at
        ]  # time, status, vehicle
        self.plans: defaultdict[int, list[list[Any]]] = defaultdict(list)  # time, stops made, ahead
        self.breakdowns: dict[int, tuple[float, float | None]] = {}
        self.costs: list[tuple[float, int, float]] = []  # time, first unknown stop, planned cost
        self.cancelled_too_late: dict[int, float] = {}
        self.stability: list[tuple[float, float]] = []

    def see(self, event: Event) -> None:
        kind, state = event["event"], self._state
        if kind in ("release", "reject", "cancel", "commit", "unload_end"):
            stop = state.day.stop_of[event["request"]]
            earlier = self.changes[stop][-1][2] if self.changes[stop] else 0
            self._note_request(stop)
            if kind in ("reject", "cancel") and earlier:
                self._note_plan(int(earlier))
            elif kind == "commit" and not self._routes[event["vehicle"]]:  # planned in hindsight
                self._note_plan(event["vehicle"])
        elif kind == "cancel_too_late":
            self.cancelled_too_late[state.day.stop_of[event["request"]]] = event["t"]
        elif kind == "depart":
            self._driven += event["distance"]
        elif kind == "breakdown":
            self.breakdowns[event["vehicle"]] = event["t"], event["until"]
            self._note_plan(event["vehicle"])
        elif kind == "plan":
            for number in event["routes"]:
                self._note_plan(int(number))
            self._note_figures()

    def _note_request(self, stop: int) -> None:
        state, status = self._state, str(self._state.status[stop])
        if state.day.partners[stop]:
            stop = state.day.first_stop(stop)
            status = ABOARD if state.is_aboard(stop) else state.status_of(stop)
        changes = self.changes[stop]
        change = [state.time, STATUS_CODES[status], state.carrier.get(stop, 0)]
        if stop == DEPOT or (changes and changes[-1][1:] == change[1:]):
            return
        is_passing = len(changes) > 1 and changes[-1][1] == changes[-2][1] == change[1]
        if is_passing and state.time - changes[-2][0] < self._frame:
            changes.pop()
        changes.append(change)

    def _note_plan(self, number: int) -> None:
        state, plans = self._state, self.plans[number]
        vehicle = state.vehicles[number]
        ahead = (*vehicle.queue, *vehicle.route)
        for stop in (*self._routes[number], *ahead):
            self._note_request(stop)
        self._routes[number] = (vehicle.heading, *ahead) if vehicle.route else ()
        if plans and plans[-1][0] // self._frame == state.time // self._frame:
            plans.pop()
        plans.append([state.time, len(vehicle.visits), ahead])

    def _note_figures(self) -> None:
        state = self._state
        if len(state.plan_changes) > len(self.stability):
            self.stability.append((state.time, 1 - state.plan_changes[-1]))
        if not self.costs or state.time >= self.costs[-1][0] + self._costing_gap:
            ahead = sum(
                route_length(state.day.view_of(number - 1), v.heading, (*v.queue, *v.route))
                for number, v in state.vehicles.items()
            )
            self.costs.append((state.time, state.first_unknown, self._driven + ahead))
