"""The last value of a key, from its easy end, at which a service level still holds."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dvrplab.spelling import figure, name_of
from dvrplab.studies.analysis import Analysis
from dvrplab.studies.figures import Keys, label, spelt
from dvrplab.studies.outline import Cell, Level


def series_along(settings: list[Keys], key: str) -> list[tuple[Keys, list[int]]]:
    """Group the settings that differ in `key` alone."""
    groups: dict[tuple[tuple[str, Cell], ...], list[int]] = {}
    for index, setting in enumerate(settings):
        groups.setdefault(tuple(item for item in setting.items() if item[0] != key), []).append(
            index
        )
    return [(dict(others), indexes) for others, indexes in groups.items()]


def breaking_points(analysis: Analysis) -> Iterator[dict[str, Any]]:
    """Yield one for each day and combination of the other keys.

    `value` goes by the mean. `surely` and `possibly` go by the two ends of its 95% interval. Each
    is None where the level already fails at the easy end.
    """
    level, figures = analysis.outline.level, analysis.figures
    if level is None:
        return
    values, means = analysis.outline.axes[level.key], analysis.by_day.means[level.metric]
    worse, better = (means.low, means.high) if level.is_minimum else (means.high, means.low)
    for others, indexes in series_along(figures.settings, level.key):
        for d, day in enumerate(figures.days):
            holds = [_holds(level, found[indexes, d]) for found in (means.mean, worse, better)]
            value, surely, possibly = (_last(values, held) for held in holds)
            outcome = "holds" if holds[0].all() else "breaks" if holds[0].any() else "fails"
            yield {
                "where": day | others,
                "key": level.key,
                "outcome": "unknown" if np.isnan(means.mean[indexes, d]).any() else outcome,
                "value": value,
                "surely": surely,
                "possibly": possibly,
                "has_interval": bool(np.isfinite(worse[indexes, d]).all()),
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
    opening = f"With {label(point['where'])}, a {wish}" if point["where"] else f"A {wish}"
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
