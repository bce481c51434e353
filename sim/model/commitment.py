"""Which planned stops become final at an epoch (thesis 3.13 and 3.14)."""

from dataclasses import dataclass

from sim.model.instance import DEPOT, Instance
from sim.model.policy import Policy
from sim.model.routes import TIME_TOLERANCE, Route, Start, latest_departure, timetable


@dataclass(frozen=True, slots=True)
class CommitmentRule:
    """The rule as it stands `now`, when the following plan is due by `next_plan`."""

    day: Instance
    policy: Policy
    now: float
    next_plan: float

    def holds(self, slack: float) -> bool:
        """Tell whether a vehicle that could leave `slack` later should stay where it is."""
        buffer = self.policy.t_ac * self.day.day_length
        return self.policy.commitment == "latest" and slack >= self.next_plan - self.now + buffer

    def stops(self, start: Start, route: Route, slack: float, at_least: int = 0) -> Route:
        """Return the leading stops of a feasible route that are committed now."""
        is_held, here, load, count = self.holds(slack), start.place, start.load, 0
        has_windows = any(map(self._has_window, route))
        undecided = route if at_least < len(route) else ()
        for _, visit in zip(undecided, timetable(self.day, start, route), strict=False):
            if has_windows and count >= max(at_least, 1) and not is_held:
                # The window that made the vehicle hurry may be behind it.
                rest = latest_departure(self.day, here, load, route[count:])
                is_held = self.holds(rest - visit.depart)
            is_due = (visit.depart < self.next_plan and not is_held) or count < at_least
            if not is_due and self._may_wait(here, visit.depart):
                return route[:count]
            here, load, count = visit.place, visit.load, count + 1
        return (*route, DEPOT) if route and self.day.loading == "per_request" else route

    def _has_window(self, place: int) -> bool:
        request = self.day.at[place]
        return request.earliest > self.day.opens or request.latest < self.day.closes

    def _may_wait(self, place: int, free: float) -> bool:
        if place == DEPOT:
            return True
        # Where the way home leads through later stops, the next plan must not take them away.
        home = max(free, self.next_plan) + self.day.travel.duration(place, DEPOT)
        return self.day.loading == "bulk" and home < self.day.closes - TIME_TOLERANCE
