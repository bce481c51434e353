"""Earlier days, from which likely futures of today are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim.model.request import Request
from sim.model.travel import Floats, Travel

HALF_LIFE = 28.0  # in days: a day that much older counts half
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

    @property
    def weight(self) -> float:
        if self.age is None:
            return 1.0
        return 0.5 ** min(self.age / HALF_LIFE, 100) * (OTHER_WEEKDAY if self.age % 7 else 1.0)


@dataclass(frozen=True, eq=False)
class History:
    """The places of the past stops are rows of `travel`.

    Where today's legs come from a matrix of labelled places, `travel` has that matrix and `rows`
    the row of each of today's places. Otherwise only its coordinates count.
    """

    days: tuple[PastDay, ...]
    travel: Travel
    rows: tuple[int, ...] | None = None

    def among(self, places: Sequence[int]) -> "History":
        """Return the history of a day that keeps these places alone, in this order."""
        if self.rows is None:
            return self
        return replace(self, rows=tuple([self.rows[place] for place in places]))
