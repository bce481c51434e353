"""A setting's typical run and its worst, for a reader who wants to see them."""

from typing import NamedTuple

import numpy as np

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.outline import run_id
from sim.model.travel import Floats


class SampleDay(NamedTuple):
    """`day` and `seed` are indexes of the study's figures, and `run` is an id."""

    day: int
    seed: int
    run: str


def sample_days(analysis: Analysis, setting: int, aim: str, sign: int) -> dict[str, SampleDay]:
    """The typical run is nearest to the medians. The worst has the worst service, and then aim."""
    outline, values, level = analysis.outline, analysis.figures.values, analysis.outline.service
    runs = np.argwhere(np.isfinite(values["distance"][setting]))
    if not len(runs):
        return {}
    amounts, service = (values[metric][setting][*runs.T] for metric in (aim, level.metric))
    typical = np.argmin(_from_the_median(amounts) + _from_the_median(service))
    worst = np.lexsort((sign * amounts, -service if level.is_minimum else service))[-1]
    found = {}
    for kind, (day, seed) in {"Typical": runs[typical], "Worst": runs[worst]}.items():
        variant = outline.variants[outline.numbers[setting, day]]
        found[kind] = SampleDay(day, seed, run_id(variant.digest, outline.seeds[seed]))
    return found


def _from_the_median(values: Floats) -> Floats:
    """Return how many more values lie on one side of each than on the other."""
    ordered = np.sort(values)
    below, above = np.searchsorted(ordered, values), np.searchsorted(ordered, values, "right")
    return np.abs(below - (len(values) - above))
