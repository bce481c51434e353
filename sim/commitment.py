"""Which planned stops become final at an epoch (thesis 3.13 and 3.14)."""

from dataclasses import dataclass

from sim.instance import DEPOT, Instance
from sim.policy import Policy
from sim.rules import TIME_TOLERANCE, Route, Start, timetable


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
        leaves_before = start.time if self.holds(slack) else self.next_plan
        here, count = start.place, 0
        undecided = route if at_least < len(route) else ()
        for _, visit in zip(undecided, timetable(self.day, start, route), strict=False):
            is_due = visit.depart < leaves_before or count < at_least
            if not is_due and self._may_wait(here, visit.depart):
                return route[:count]
            here, count = visit.place, count + 1
        return (*route, DEPOT) if route and self.day.loading == "per_request" else route

    def _may_wait(self, place: int, free: float) -> bool:
        if place == DEPOT:
            return True
        # Where the way home leads through later stops, the next plan must not take them away.
        home = max(free, self.next_plan) + self.day.travel.duration(place, DEPOT)
        return self.day.loading == "bulk" and home < self.day.closes - TIME_TOLERANCE
