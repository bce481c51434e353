"""A day's search budget, in evaluations or in seconds, and one epoch's part of it."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

_TIMED_STEPS = 25
_MOVES_A_SECOND = 3e5
# Python gets to look at Ctrl-C between two calls of a kernel.
_MOST_IN_A_STEP = 100_000


class Step(NamedTuple):
    """So many evaluations, which take the search from one share of its allowance to another."""

    size: int
    begins: float
    ends: float


@dataclass(frozen=True)
class Allowance:
    amount: float
    is_seconds: bool = False

    @property
    def moves(self) -> float:
        """Roughly how many small steps of a search it allows, for sizing a schedule."""
        return self.amount * (_MOVES_A_SECOND if self.is_seconds else 1)

    def times(self, share: float) -> "Allowance":
        return Allowance(self.amount * share, self.is_seconds)

    def shares(self, wanted: int) -> int:
        """Return how many of the wanted searches can each be given an evaluation."""
        return wanted if self.is_seconds else max(min(wanted, int(self.amount)), 1)

    def steps(self, most: int = 0) -> Iterator[Step]:
        """Yield at least one step. Timed ones are sized by how long the last one took.

        `most` allows longer steps, to a search that divides each among several calls of a kernel.
        """
        most = max(most, _MOST_IN_A_STEP)
        if not self.is_seconds:
            total = max(int(self.amount + 1e-6), 1)
            for done in range(0, total, most):
                count = min(most, total - done)
                yield Step(count, done / total, (done + count) / total)
            return
        began, count, spent = time.perf_counter(), 1, 0.0
        while True:
            yield Step(count, spent, spent)
            before, spent = spent, (time.perf_counter() - began) / max(self.amount, 1e-9)
            if spent >= 1:
                return
            aim = min(1 / _TIMED_STEPS, 1 - spent) / max(spent - before, 1e-9)
            count = min(int(count * min(aim, 16)) + 1, most)


@dataclass(kw_only=True)
class Budgeted:
    """The options that every searching optimizer shares."""

    evaluations: int | None = None
    seconds: float | None = None

    def allowance(self, share: float, default_evaluations: float) -> Allowance:
        if self.seconds is not None:
            return Allowance(self.seconds * share, is_seconds=True)
        return Allowance((self.evaluations or default_evaluations) * share)
