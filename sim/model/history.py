"""Earlier days, from which likely futures of today are drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sim.model.request import Request, Stop
from sim.model.travel import Floats, Travel

HALF_LIFE = 28.0  # in days: a day that much older counts half
PAST_ID = "past"  # a past request has no id of its own
OTHER_WEEKDAY = 0.3  # what a day counts that is not on today's weekday


@dataclass(frozen=True, eq=False)
class PastDay:
    """Its requests are in order of release, and on today's clock.

    `age` is how many days before today it was; None where either has no date.
    """

    requests: tuple[Request, ...]
    age: int | None = None

    @cached_property
    def releases(self) -> Floats:
        return np.array([request.release for request in self.requests])

    @cached_property
    def places(self) -> int:
        """How many rows of the history's `travel` it takes to hold all its stops."""
        return max([stop.place + 1 for r in self.requests for stop in r.stops], default=0)

    @property
    def weight(self) -> float:
        if self.age is None:
            return 1.0
        return 0.5 ** min(self.age / HALF_LIFE, 100) * (OTHER_WEEKDAY if self.age % 7 else 1.0)


@dataclass(frozen=True, eq=False)
class History:
    """The places of the past stops are rows of `travel`.

    Where today's legs come from a matrix of labelled places, `travel` has that matrix and `rows`
    the row of each of today's places. Those that no past stop has come last. Otherwise only its
    coordinates count.
    """

    days: tuple[PastDay, ...]
    travel: Travel
    rows: tuple[int, ...] | None = None

    def among(self, places: Sequence[int]) -> "History":
        """Return the history of a day that keeps these places alone, in this order.

        Today's other places leave the matrix, where they would tell of requests still to come.
        """
        if self.rows is None:
            return self
        own = [self.rows[place] for place in places]
        kept = [*dict.fromkeys([*range(max(day.places for day in self.days)), *own])]
        row_of = {row: index for index, row in enumerate(kept)}
        is_prefix = kept == [*range(len(kept))]
        travel = _first(self.travel, len(kept)) if is_prefix else self.travel.among(kept)
        return History(self.days, travel, tuple([row_of[row] for row in own]))

    def of_days(self, days: Sequence[PastDay], row_of: Callable[[int], int] = int) -> "History":
        """Return the history of these days alone, with its places in order of first use.

        `row_of` gives the row of `travel` for each of their places.
        """
        rows: dict[int, int] = {}
        days = [
            PastDay(tuple([renumbered(request, rows, row_of) for request in day.requests]), day.age)
            for day in days
        ]
        own = self.rows and tuple([rows.setdefault(row, len(rows)) for row in self.rows])
        return History(tuple(days), self.travel.among([*rows]), own)


def renumbered(request: Request, numbers: dict[Any, int], key: Callable[[int], Any]) -> Request:
    """Return a past request at the numbers of its places' keys. New keys are added to `numbers`."""
    stops = []
    for stop in request.stops:
        place = numbers.setdefault(key(stop.place), len(numbers))
        stops.append(Stop(stop.kind, place, stop.service, stop.earliest, stop.latest))
    return request.at(tuple(stops), PAST_ID)


def _first(travel: Travel, count: int) -> Travel:
    """Do as `among` for the first places, without a copy: this is asked at every epoch."""
    coordinates, distances, durations = travel.coordinates, travel.distances, travel.durations
    return replace(
        travel,
        coordinates=None if coordinates is None else coordinates[:count],
        distances=None if distances is None else distances[:count, :count],
        durations=None if durations is None else durations[:count, :count],
    )
