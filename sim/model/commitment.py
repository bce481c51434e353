"""Which planned stops become final at an epoch (thesis 3.13 and 3.14)."""

from dataclasses import dataclass
from itertools import islice

from sim.model.costs import HOUR
from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.pricing import cheapest_start, driving_cost
from sim.model.routes import Route, Start, endings, go_home_by, leave_by, timetable
from sim.model.segment import TIME_TOLERANCE

# The share of a route's driving that is saved, roughly, by waiting until as much again is known.
WORTH_OF_NEWS = 0.3


@dataclass(frozen=True, slots=True)
class CommitmentRule:
    """The rule as it stands `now`, when the following plan is due by `next_plan`."""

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

    def worth_starting(self, start: Start, route: Route, slack: float, is_unused: bool) -> int:
        """Return how many leading stops are cheaper to make now than to hold."""
        day, costs = self.day, self.day.costs
        if costs is None or start.time >= self.next_plan:
            return 0
        if is_unused and cheapest_start(day, start, route) >= self.next_plan:
            return 0
        wage = 0.0 if is_unused else costs.per_hour
        loss = (wage + costs.per_waiting_hour * (len(route) - route.count(DEPOT))) / HOUR
        gain = WORTH_OF_NEWS * self.news_rate * driving_cost(day, start.stop, route)
        if loss <= gain and self.holds(slack - self.in_hand):
            return 0
        count, here = 0, start.stop
        for visit in islice(timetable(day, start, route), len(route)):
            # To set off sooner than a window needs would only tie the vehicle down.
            if visit.start - day.legs.duration(here, visit.stop) >= self.next_plan:
                break
            count, here = count + 1, visit.stop
        return count

    def stops(self, start: Start, route: Route, slack: float, at_least: int = 0) -> Route:
        """Return the leading stops of a feasible route that are committed now."""
        count = len(route) if at_least >= len(route) else self._due(start, route, slack, at_least)
        is_whole_trip = 0 < count == len(route) and self.day.loading == "per_request"
        return (*route, DEPOT) if is_whole_trip else route[:count]

    def _due(self, start: Start, route: Route, slack: float, at_least: int) -> int:
        day, is_held, here, load = self.day, self.holds(slack), start.stop, start.load
        # Once the window that made a vehicle hurry is behind it, it may be held again.
        asks_again = not is_held and any(day.has_window(day.stops[stop]) for stop in route)
        rests = endings(day, route) if asks_again else []
        for count, visit in zip(range(len(route)), timetable(day, start, route), strict=False):
            if asks_again and count >= max(at_least, 1) and not is_held:
                drive = day.legs.duration(here, visit.stop)
                is_held = self.holds(leave_by(day, load, drive, rests[count]) - visit.depart)
            is_due = (visit.depart < self.next_plan and not is_held) or count < at_least
            if not is_due and self._may_wait(here, visit.depart):
                return count
            here, load = visit.stop, visit.load
        return len(route)

    def _may_wait(self, stop: int, free: float) -> bool:
        if stop == DEPOT:
            return True
        # Where the way home leads through later stops, the next plan must not take them away.
        can_get_home = max(free, self.next_plan) < go_home_by(self.day, stop) - TIME_TOLERANCE
        return self.day.loading == "bulk" and can_get_home
