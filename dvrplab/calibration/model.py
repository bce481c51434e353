"""What a fit finds, and how long it takes a leg to be."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dvrplab.calibration.legs import Legs, Marks
from sim.clock import HOUR
from sim.model.travel import Floats

# A gap between completions is a pause if it is longer than this, and than twice the model's time.
LONGEST_GAP = HOUR


class SlowSpell(NamedTuple):
    begins: float
    ends: float
    slowness: float
    """How many times as long a drive then takes."""


@dataclass(frozen=True)
class Model:
    """`pace` is the inverse of the speed. `service` is None if each stop keeps its planned time.

    `errors` has the standard error of each figure that the data tell, as a share of it.
    """

    service: float | None
    pace: float
    setup: float = 0.0
    service_cv: float = 0.0
    travel_cv: float = 0.0
    slow_spells: tuple[SlowSpell, ...] = ()
    errors: dict[str, float] = field(default_factory=dict)
    has_arrivals: bool = False

    def serving(self, legs: Legs) -> Floats:
        return legs.planned if self.service is None else self.service * legs.stops

    def driving(self, legs: Legs) -> Floats:
        return self.pace * slowed(legs, self.slow_spells) + self.setup * legs.drives + legs.loading

    def times(self, legs: Legs) -> Floats:
        """Return the time of each leg from its real start, with the wait for orders and windows."""
        arrivals = np.maximum(legs.begins, legs.known) + self.driving(legs)
        return np.maximum(arrivals, legs.opens) + self.serving(legs) - legs.begins

    def pauses(self, legs: Legs) -> Marks:
        work = self.serving(legs) + self.driving(legs)
        return legs.time > np.maximum(LONGEST_GAP, 2 * work)


def time_of_day(legs: Legs) -> Floats:
    """Return the middle of each leg's drive; or its start, where the arrival is not known."""
    return np.where(np.isnan(legs.arrival), legs.begins, (legs.begins + legs.arrival) / 2)


def slowed(legs: Legs, spells: tuple[SlowSpell, ...]) -> Floats:
    """Return the lengths that take as long at the usual speed."""
    lengths, times = legs.length.copy(), time_of_day(legs)
    for begins, ends, slowness in spells:
        lengths[(begins <= times) & (times < ends)] *= slowness
    return lengths
