"""Comparing two logged days."""

from typing import Any

from dvrplab.days.replays.comparison import comparison_of
from dvrplab.days.replays.recording import Recording
from dvrplab.paths import PathLike


def compare(a: PathLike, b: PathLike) -> dict[str, Any]:
    """Compare two logs or run folders.

    `first_difference` has the first events that differ, and `first_commitment` the first commits
    that do, each with its line; they are None where there is no difference. `metrics` has each
    figure for `a` and `b`, and their `difference`, b minus a. Where either has costs, so do the
    metrics, and `same_prices` tells whether both have the same. Beside a real day, `notes` says
    what was compared; and beside its fork, `real_in_model` has the figures of the real routes when
    the fork's model drives them.
    """
    return comparison_of(Recording(a), Recording(b))
