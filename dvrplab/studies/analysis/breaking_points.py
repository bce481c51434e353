"""The last value of a key, from its easy end, at which a service level still holds."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dvrplab.formatting import figure, name_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.figures import Keys, label, spelt
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.outline import DAY_KEYS, Cell, Level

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
    if analysis.pooled_as.get(level.metric) == "weighted":
        for others, indexes in series:
            where = dict.fromkeys(figures.days[0], ALL_DAYS) | others
            yield where, analysis.overall.means[level.metric].at(indexes)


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
        holds = [_holds(level, found) for found in (means.mean, worse, better)]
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


def _holds(level: Level, means: np.ndarray) -> np.ndarray:
    return means >= level.bound - 1e-12 if level.is_minimum else means <= level.bound + 1e-12


def _last(values: list[Cell], holds: np.ndarray) -> Cell | None:
    count = len(values) if holds.all() else int(holds.argmin())
    return values[count - 1] if count else None


def in_words(point: dict[str, Any], analysis: Analysis) -> str:
    outline, level = analysis.outline, analysis.outline.level
    assert level is not None
    values, key = outline.axes[level.key], level.key
    side = "at least" if level.is_minimum else "at most"
    wish = (
        f"mean {name_of(level.metric).lower()} of {side} "
        f"{figure(level.metric, level.bound, outline.clock)}"
    )
    if is_of_all_days(point["where"]):
        wish += " over all days together"
    where = without_all_days(point["where"])
    opening = f"With {label(where)}, a {wish}" if where else f"A {wish}"
    whole = f"across the whole range, {key} {spelt(values[0])} to {spelt(values[-1])}"
    if point["outcome"] == "unknown":
        return f"{opening} cannot be judged, since some values of {key} have no result."
    if point["outcome"] == "fails":
        return f"{opening} fails {whole}."
    if point["value"] is None:
        return (
            f"{opening} fails at the easy end, {key} {spelt(values[0])}, though it holds later. "
            "Is the range the wrong way round?"
        )
    claim = (
        f"holds {whole}"
        if point["outcome"] == "holds"
        else f"holds as far as {key} {spelt(point['value'])}"
    )
    if not point["has_interval"]:
        return f"{opening} {claim}. One run gives no uncertainty; add replications."
    if point["surely"] == point["possibly"]:
        return f"{opening} {claim}, and the 95% intervals agree."
    surely = (
        "nowhere for sure" if point["surely"] is None else f"surely to {spelt(point['surely'])}"
    )
    return f"{opening} {claim} (95% intervals: {surely}, possibly to {spelt(point['possibly'])})."
