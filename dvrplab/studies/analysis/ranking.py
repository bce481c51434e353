"""What a study's settings are ranked by."""

from typing import NamedTuple

import numpy as np

from dvrplab.studies.analysis.figures import Figures


class Ranking(NamedTuple):
    """Less of the metric `aim` is better. The arrays are by setting.

    A setting is ranked only among those of its `group`, which pay the same prices.
    """

    aim: str
    serves_first: np.ndarray
    group: np.ndarray
    is_race: bool = False

    @property
    def groups(self) -> list[list[int]]:
        return [np.flatnonzero(self.group == n).tolist() for n in range(self.group.max() + 1)]


def by_distance(settings: int) -> Ranking:
    return Ranking("distance", np.ones(settings, dtype=bool), np.zeros(settings, dtype=int))


def ranking_of(figures: Figures) -> Ranking:
    """Go by cost if every run has one."""
    runs, prices = figures.values, figures.prices
    is_race = figures.given is not None
    if "cost" not in runs or (np.isnan(runs["cost"]) & np.isfinite(runs["distance"])).any():
        return by_distance(len(figures.settings))._replace(is_race=is_race)
    # A setting with fewer requests would be cheaper for that reason alone.
    is_uneven = (np.fmax.reduce(runs["requests"]) > np.fmin.reduce(runs["requests"])).any()
    numbers: dict[str, int] = {}
    return Ranking(
        "cost_per_order" if is_uneven else "cost",
        np.array([any(day.serves_first for day in days if day) for days in prices]),
        np.array([numbers.setdefault(repr(days), len(numbers)) for days in prices]),
        is_race,
    )
