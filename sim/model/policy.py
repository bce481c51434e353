"""How the dispatcher runs the day: cut-off, slices and commitment (thesis 3.5)."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from sim.model.instance import Instance

AfterCutOff = Literal["known_at_start", "refuse"]
Commitment = Literal["latest", "eager"]
Trigger = Literal["request", "disruption"]

# A cut-off given as a clock time becomes a share, and must not come back a hair earlier.
_CUT_OFF_GUARD = 1e-9
# A sum of slice lengths can miss by this much the time that it stands for.
_BOUNDARY_GUARD = 1e-9


@dataclass(frozen=True, slots=True)
class Policy:
    """`t_co` and `t_ac` are shares of the day; `latency` is a share of a slice.

    `slice_length`, where given, takes the place of `n_ts`. The last slice may then be short.
    """

    t_co: float = 0.5
    n_ts: int = 40
    t_ac: float = 0.04
    after_cut_off: AfterCutOff = "known_at_start"
    commitment: Commitment = "latest"
    latency: float = 0.0
    replan_on: tuple[Trigger, ...] = ()
    slice_length: float | None = None

    def slices(self, day: Instance) -> int:
        if self.slice_length is None:
            return self.n_ts
        return max(math.ceil((day.day_length - _BOUNDARY_GUARD) / self.slice_length), 1)

    def length_of(self, day: Instance, slices: float = 1) -> float:
        """Return how long so many whole slices last."""
        if self.slice_length is None:
            return slices * day.day_length / self.n_ts
        return slices * self.slice_length

    def budget_span(self, day: Instance) -> float:
        """Return the time that a day's budget is spread over. A short last slice counts whole."""
        if self.slice_length is None:
            return day.day_length
        return self.length_of(day, self.slices(day))

    def cut_off(self, day: Instance) -> float:
        return day.opens + self.t_co * day.day_length

    def last_release(self, day: Instance) -> float:
        """Return the latest release that is not after the cut-off."""
        return self.cut_off(day) + _CUT_OFF_GUARD

    def is_after_cut_off(self, day: Instance, release: float) -> bool:
        return release > self.last_release(day)

    def boundary_after(self, day: Instance, time: float) -> float:
        """Return the first slice boundary later than `time`; infinity in the last slice."""
        guess = (max(time, day.opens) - day.opens) / self.length_of(day)
        for index in range(max(int(guess) - 1, 0), self.slices(day)):
            boundary = day.opens + self.length_of(day, index)
            if boundary > time:
                return boundary
        return math.inf

    def next_plan(self, day: Instance, epoch: float) -> float:
        """Return when the plan after that of this epoch takes effect at the latest."""
        delay = self.plan_delay(day)
        return max(self.boundary_after(day, epoch), epoch + delay) + delay

    def plan_delay(self, day: Instance) -> float:
        return self.length_of(day, self.latency)

    def on_boundary(self, day: Instance, release: float) -> float:
        """Return a release, or the boundary of `slice_length` that rounding put just before it."""
        if self.slice_length is None:
            return release
        return min(release, self.boundary_after(day, release - _BOUNDARY_GUARD))


def in_release_order(instance: Instance, policy: Policy) -> Instance:
    """Return the day as it is lived: releases as they take effect, and requests in that order.

    The known requests are then always a prefix, and so are their places. No number tells of
    the future.
    """
    leftovers = policy.after_cut_off == "known_at_start"
    requests = tuple(
        replace(request, release=instance.opens)
        if request.release < instance.opens
        or (leftovers and policy.is_after_cut_off(instance, request.release))
        else request
        for request in instance.requests
    )
    if policy.slice_length is not None:
        requests = tuple(
            replace(r, release=policy.on_boundary(instance, r.release)) for r in requests
        )
    day = replace(instance, requests=requests)
    return day.among(
        sorted(day.stop_of.values(), key=lambda stop: day.request_at[stop].release)[1:]
    )
