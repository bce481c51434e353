"""Whether a day makes sense as a whole, whatever format it came in.

A slip of units or columns gives numbers that are each valid, and a day that is not.
"""

from collections.abc import Callable, Iterator
from typing import Literal

from sim.plausibility import legs, places, times
from sim.plausibility.evidence import Evidence

Doubt = Literal[
    "degrees",
    "far_outlier",
    "legs",
    "long_stops",
    "depot_service",
    "deadline_before_release",
    "long_day",
    "too_large",
    "out_of_reach",
]

# A cause comes before what it leads to. Each returns the fault and its cure, or None.
_CHECKS: dict[Doubt, Callable[[Evidence], str | None]] = {
    "degrees": places.degrees_on_a_plane,
    "far_outlier": places.far_outlier,
    "legs": legs.disagreement,
    "long_stops": times.long_stops,
    "deadline_before_release": times.deadline_before_release,
    "long_day": times.long_day,
    "too_large": times.mostly_too_large,
    "out_of_reach": times.mostly_out_of_reach,
}


def doubts(evidence: Evidence) -> Iterator[tuple[Doubt, str]]:
    for name, check in _CHECKS.items() if evidence.day.requests else ():
        if problem := check(evidence):
            yield name, problem
