"""Which planned stops become final at an epoch (thesis 3.13 and 3.14)."""

import math
from dataclasses import dataclass
from itertools import islice

from sim.model.costs import HOUR
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.pricing import cheapest_start, driving_cost, requests_on
from sim.model.routes import (
    Route,
    Start,
    endings,
    first_start,
    first_trip,
    go_home_by,
    is_feasible,
    leave_by,
    timetable,
)
from sim.model.segment import TIME_TOLERANCE
from sim.model.urgency import can_wait, owed_on

# The share of a route's driving that is saved, roughly, by waiting until as much again is known.
WORTH_OF_NEWS = 0.3


@dataclass(frozen=True, slots=True)
class CommitmentRule:
    """The rule as it stands `now`, when the following plan is due by `next_plan`.

    `day` is the whole day, and each `view` that of the route's vehicle.
    """

    day: Instance
    policy: Policy
    now: float
    next_plan: float
    in_hand: float = 0.0  # the time that each vehicle needs for the requests to come
    news_rate: float = 0.0  # the share by which the known requests grow in a unit of time

    def holds(self, slack: float) -> bool:
        """Tell whether a vehicle that could leave `slack` later should stay where it is."""
        buffer = self.policy.t_ac * self.day.day_length
        return self.policy.commitment == "latest" and slack >= self.next_plan - self.now + buffer

    def worth_starting(
        self, view: Instance, start: Start, route: Route, slack: float, is_unused: bool
    ) -> int:
        """Return how many leading stops are cheaper to make now than to hold."""
        costs = view.costs
        if costs is None or start.time >= self.next_plan:
            return 0
        if is_unused and cheapest_start(view, start, route) >= self.next_plan:
            return 0
        wage = 0.0 if is_unused else costs.per_hour
        loss = (wage + costs.per_waiting_hour * requests_on(view, route)) / HOUR
        gain = WORTH_OF_NEWS * self.news_rate * driving_cost(view, start.stop, route)
        if loss <= gain and self.holds(slack - self.in_hand):
            return 0
        count, here = 0, start.stop
        for visit in islice(timetable(view, _begun(view, start, route), route), len(route)):
            # To set off sooner than a window needs would only tie the vehicle down.
            if visit.start - view.legs.duration(here, visit.stop) >= self.next_plan:
                break
            count, here = count + 1, visit.stop
        return count

    def stops(
        self, view: Instance, start: Start, route: Route, slack: float, at_least: int = 0
    ) -> Route:
        """Return the leading stops of a feasible route that are committed now."""
        count = len(route)
        if at_least < count:
            count = self._due(view, _begun(view, start, route), route, slack, at_least)
        is_whole_trip = 0 < count == len(route) and self._commits_whole_trips
        return (*route, DEPOT) if is_whole_trip else route[:count]

    @property
    def _commits_whole_trips(self) -> bool:
        """Where there are pickups too, a vehicle is free again once its last parcel is gone."""
        return self.day.loading == "per_request" and not self.day.has_pickups

    def _due(self, view: Instance, start: Start, route: Route, slack: float, at_least: int) -> int:
        here, free, load, duty = start
        is_held = self.holds(slack) and self._outlasts_plan(view, start, route)
        # Once the window that made a vehicle hurry is behind it, it may be held again.
        asks_again = not is_held and any(self.day.has_window(view.stops[stop]) for stop in route)
        rests = endings(view, route) if asks_again else []
        for count, visit in zip(range(len(route)), timetable(view, start, route), strict=False):
            if asks_again and count >= max(at_least, 1) and not is_held:
                drive = view.legs.duration(here, visit.stop)
                is_held = self.holds(leave_by(view, load, drive, rests[count]) - visit.depart)
                if is_held and view.has_working_time_rules:
                    is_held = self._outlasts_plan(
                        view, Start(here, free, load, duty), route[count:]
                    )
            is_due = (visit.depart < self.next_plan and not is_held) or count < at_least
            if not is_due and self._may_wait(
                view, Start(here, visit.depart, load, duty), route[count:]
            ):
                return count
            here, free, load, duty = visit.stop, visit.finish, visit.load, visit.duty
        return len(route)

    def _outlasts_plan(self, view: Instance, start: Start, route: Route) -> bool:
        """With breaks, a route that works now and much later may not work in between."""
        if not view.has_working_time_rules:
            return True
        return is_feasible(view, start._replace(time=max(start.time, self.next_plan)), route)

    def _may_wait(self, view: Instance, start: Start, rest: Route) -> bool:
        stop, free, _, duty = start
        if stop == DEPOT:
            return True
        if duty.owed:
            is_safe = can_wait(view, start, owed_on(start, rest), self.next_plan)
        else:  # where the way home leads through later stops, the next plan must not take them away
            is_safe = max(free, self.next_plan) < go_home_by(view, stop, duty) - TIME_TOLERANCE
        if view.loading == "bulk" or not is_safe:
            return is_safe
        has_parcels = any(view.segments[other].release > -math.inf for other in first_trip(rest))
        return not (has_parcels or self._commits_whole_trips)


def late_start(view: Instance, start: Start, route: Route) -> float | None:
    """Return when an unused vehicle begins, if its longest duration may need it to wait."""
    if start.duty.began is not None or view.vehicle_type.max_duration == math.inf:
        return None
    begins = next(timetable(view, _begun(view, start, route), route)).depart
    return begins if begins > start.time else None


def _begun(view: Instance, start: Start, route: Route) -> Start:
    return start._replace(time=first_start(view, start, route))
