"""Breaking points in words."""

from typing import Any

from dvrplab.formatting import name_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import (
    breaking_points,
    is_of_all_days,
    without_all_days,
)
from dvrplab.studies.analysis.totals import is_percentile
from dvrplab.studies.findings.names import Names
from dvrplab.studies.findings.phrases import bound_of, metric_name

MOST_TOLD = 4


def edges(analysis: Analysis) -> list[str]:
    points = list(breaking_points(analysis))
    points = [point for point in points if is_of_all_days(point["where"])] or points
    sentences = [_in_words(point, analysis) for point in points[:MOST_TOLD]]
    if rest := points[MOST_TOLD:]:
        sentences.append(_the_rest(rest, analysis))
    return sentences


def _the_rest(points: list[dict[str, Any]], analysis: Analysis) -> str:
    key, names = points[0]["key"], Names(analysis.outline)
    values = [None, *analysis.outline.axes[key]]
    first, *_, last = sorted([point["value"] for point in points] * 2, key=values.index)
    least, most = (
        "nowhere" if value is None else f"as far as {names.phrase(key, value)}"
        for value in (first, last)
    )
    reach = least if first == last else f"{least} at worst, and {most} at best"
    return f"In the other {len(points)} of the study's cases, it holds {reach}."


def _in_words(point: dict[str, Any], analysis: Analysis) -> str:
    outline, level = analysis.outline, analysis.outline.level
    assert level is not None
    key, names = level.key, Names(outline)
    easy, hard = (outline.axes[key][end] for end in (0, -1))
    is_of_all = is_of_all_days(point["where"])
    name = metric_name(analysis, level.metric) if is_of_all else name_of(level.metric).lower()
    wish = f"{'' if name.startswith('mean') else 'mean '}{name} of {bound_of(analysis, level)}"
    if is_of_all and not is_percentile(level.metric):
        wish += " over all days together"
    where = without_all_days(point["where"])
    opening = f"With {names.label(where)}, a {wish}" if where else f"A {wish}"
    whole = f"across the whole range, from {names.phrase(key, easy)} to {names.phrase(key, hard)}"
    if point["outcome"] == "unknown":
        return f"{opening} cannot be judged, since some values of {key} have no result."
    if point["outcome"] == "fails":
        return f"{opening} fails {whole}."
    if point["value"] is None:
        return (
            f"{opening} fails at the easy end, {names.phrase(key, easy)}, though it holds later. "
            "Is the range the wrong way round?"
        )
    claim = f"holds as far as {names.phrase(key, point['value'])}"
    claim = f"holds {whole}" if point["outcome"] == "holds" else claim
    if not point["has_interval"]:
        return f"{opening} {claim}. One run gives no uncertainty; add replications."
    if point["surely"] == point["possibly"]:
        return f"{opening} {claim}, and the 95% intervals agree."
    surely = "nowhere for sure"
    if point["surely"] is not None:
        surely = f"surely to {names.value(key, point['surely'])}"
    possibly = names.value(key, point["possibly"])
    return f"{opening} {claim} (95% intervals: {surely}, possibly to {possibly})."
