"""What goes otherwise than planned. Everything is drawn before the day, so variants share it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim.model.instance import DEPOT, Instance
from sim.model.request import Request
from sim.model.travel import Floats
from sim.random_streams import Stream, stream


class RushHour(NamedTuple):
    """Between two shares of the day, vehicles drive at `speed` times their usual speed."""

    begins: float
    ends: float
    speed: float


@dataclass(frozen=True, slots=True)
class Disruptions:
    """`repair_share` of the breakdowns are mended, in `repair_time` of a day."""

    travel_cv: float = 0.0
    service_cv: float = 0.0
    cancel_share: float = 0.0
    breakdown_share: float = 0.0
    repair_share: float = 0.5
    repair_time: float = 0.1
    rush_hours: tuple[RushHour, ...] = ()


class Breakdown(NamedTuple):
    time: float
    repair_time: float  # infinite for the rest of the day


class DisruptionDraws:
    """The draws of one day, by the stops of `day`.

    They follow each request's row in `instance`, not the order of release, which the cut-off sets.
    A pair's cancellation goes by its pickup, and takes effect only if that has not yet started.
    """

    def __init__(self, instance: Instance, day: Instance, chances: Disruptions, seed: int) -> None:
        rows = np.array([instance.stop_of[request.id] for request in day.request_at])
        is_second = np.zeros(len(rows), dtype=np.bool_)
        is_second[1:] = rows[1:] == rows[:-1]
        rows += is_second
        travel = _factors(stream(seed, Stream.TRAVEL), chances.travel_cv, (len(rows), 2))
        self._towards, self._homewards = travel[rows].T.tolist()
        service = _factors(stream(seed, Stream.SERVICE), chances.service_cv, (len(rows),))
        self.service_factor: list[float] = service[rows].tolist()

        whether, when = stream(seed, Stream.CANCELLATIONS).random((len(rows), 2))[rows].T
        self.cancellations: dict[int, float] = {
            stop: request.release + when.item(stop) * _time_to_cancel(day, request)
            for stop in np.flatnonzero((whether < chances.cancel_share) & ~is_second).tolist()
            if stop != DEPOT and (request := day.request_at[stop])
        }

        self.has_breakdowns = chances.breakdown_share > 0  # the risk, which a dispatcher may know
        vehicles = day.numbering.size or day.numbering.enough(0, len(day.requests))
        whether, when, mended = stream(seed, Stream.BREAKDOWNS).random((vehicles, 3)).T
        repair = np.where(mended < chances.repair_share, chances.repair_time, math.inf)
        self.breakdowns = {
            index + 1: Breakdown(
                day.opens + when.item(index) * day.day_length, repair.item(index) * day.day_length
            )
            for index in np.flatnonzero(whether < chances.breakdown_share).tolist()
        }
        self._rush_hours = [
            (day.opens + begins * day.day_length, day.opens + ends * day.day_length, speed)
            for begins, ends, speed in sorted(chances.rush_hours)
            if speed != 1
        ]

    def travel_factor(self, origin: int, target: int) -> float:
        return self._homewards[origin] if target == DEPOT else self._towards[target]

    def arrival(self, depart: float, unhindered: float) -> float:
        """Return when a drive ends. Speed changes on the way, so no later start arrives sooner."""
        time, left = depart, unhindered - depart
        for begins, ends, speed in self._rush_hours:
            if time + left <= begins:
                break
            if time < ends:
                time, left = max(time, begins), left - max(begins - time, 0.0)
                if time + left / speed <= ends:
                    return time + left / speed
                time, left = ends, left - (ends - time) * speed
        return unhindered if time == depart else time + left


def _time_to_cancel(day: Instance, request: Request) -> float:
    until = min(day.closes, request.stops[1].latest) if request.is_pair else day.closes
    return max(until - request.release, 0.0)


def _factors(random: np.random.Generator, cv: float, shape: tuple[int, ...]) -> Floats:
    """Draw log-normal factors with mean 1 and the given coefficient of variation."""
    variance = math.log1p(cv * cv)
    return np.exp(math.sqrt(variance) * random.standard_normal(shape) - variance / 2)
