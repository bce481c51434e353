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


@dataclass(frozen=True, slots=True)
class Policy:
    """`t_co` and `t_ac` are shares of the day; `latency` is a share of a slice."""

    t_co: float = 0.5
    n_ts: int = 40
    t_ac: float = 0.04
    after_cut_off: AfterCutOff = "known_at_start"
    commitment: Commitment = "latest"
    latency: float = 0.0
    replan_on: tuple[Trigger, ...] = ()

    def cut_off(self, day: Instance) -> float:
        return day.opens + self.t_co * day.day_length

    def last_release(self, day: Instance) -> float:
        """Return the latest release that is not after the cut-off."""
        return self.cut_off(day) + _CUT_OFF_GUARD

    def is_after_cut_off(self, day: Instance, release: float) -> bool:
        return release > self.last_release(day)

    def boundary_after(self, day: Instance, time: float) -> float:
        """Return the first slice boundary later than `time`; infinity in the last slice."""
        guess = (max(time, day.opens) - day.opens) * self.n_ts / day.day_length
        for index in range(max(int(guess) - 1, 0), self.n_ts):
            boundary = day.opens + index * day.day_length / self.n_ts
            if boundary > time:
                return boundary
        return math.inf

    def next_plan(self, day: Instance, epoch: float) -> float:
        """Return when the plan after that of this epoch takes effect at the latest."""
        delay = self.plan_delay(day)
        return max(self.boundary_after(day, epoch), epoch + delay) + delay

    def plan_delay(self, day: Instance) -> float:
        return self.latency * day.day_length / self.n_ts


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
    day = replace(instance, requests=requests)
    return day.among(
        sorted(day.stop_of.values(), key=lambda stop: day.request_at[stop].release)[1:]
    )
