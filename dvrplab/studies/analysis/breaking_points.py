"""The last value of a key, from its easy end, at which a service level still holds."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.figures import Keys
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.analysis.totals import rule_of
from dvrplab.studies.outline import DAY_KEYS, Cell, Requirement

ALL_DAYS = "all"


def series_along(settings: list[Keys], key: str) -> list[tuple[Keys, list[int]]]:
    """Group the settings that differ in `key` alone."""
    groups: dict[tuple[tuple[str, Cell], ...], list[int]] = {}
    for index, setting in enumerate(settings):
        groups.setdefault(tuple(item for item in setting.items() if item[0] != key), []).append(
            index
        )
    return [(dict(others), indexes) for others, indexes in groups.items()]


def curves(analysis: Analysis) -> Iterator[tuple[Keys, Estimate]]:
    """Yield the level's metric along its key, for each day and combination of the other keys.

    A share or a mean of an operator's days then comes for all days together. A level for a count
    or a maximum is one for a single day.
    """
    level, figures = analysis.outline.level, analysis.figures
    assert level is not None
    series = series_along(figures.settings, level.key)
    for others, indexes in series:
        for d, day in enumerate(figures.days):
            yield day | others, analysis.by_day.means[level.metric].at((indexes, d))
    if is_found_for_all_days(analysis, level.metric):
        for others, indexes in series:
            where = dict.fromkeys(figures.days[0], ALL_DAYS) | others
            yield where, analysis.overall.means[level.metric].at(indexes)


def is_found_for_all_days(analysis: Analysis, metric: str) -> bool:
    return analysis.totals is not None and rule_of(metric) == "weighted"


def is_of_all_days(where: Keys) -> bool:
    return any(where.get(key) == ALL_DAYS for key in DAY_KEYS)


def without_all_days(where: Keys) -> Keys:
    return {k: v for k, v in where.items() if k not in DAY_KEYS or v != ALL_DAYS}


def breaking_points(analysis: Analysis) -> Iterator[dict[str, Any]]:
    """Yield one for each curve.

    `value` goes by the mean. `surely` and `possibly` go by the two ends of its 95% interval. Each
    is None where the level already fails at the easy end.
    """
    level = analysis.outline.level
    if level is None:
        return
    values = analysis.outline.axes[level.key]
    for where, means in curves(analysis):
        worse, better = (means.low, means.high) if level.is_minimum else (means.high, means.low)
        holds = [keeps(level, found) for found in (means.mean, worse, better)]
        value, surely, possibly = (_last(values, held) for held in holds)
        outcome = "holds" if holds[0].all() else "breaks" if holds[0].any() else "fails"
        yield {
            "where": where,
            "key": level.key,
            "outcome": "unknown" if np.isnan(means.mean).any() else outcome,
            "value": value,
            "surely": surely,
            "possibly": possibly,
            "has_interval": bool(np.isfinite(worse).all()),
        }


def keeps(level: Requirement, means: np.ndarray) -> np.ndarray:
    return means >= level.bound - 1e-12 if level.is_minimum else means <= level.bound + 1e-12


def _last(values: list[Cell], holds: np.ndarray) -> Cell | None:
    count = len(values) if holds.all() else int(holds.argmin())
    return values[count - 1] if count else None
