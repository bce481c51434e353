"""The chart of what each setting costs against the service that it gives."""

from typing import NamedTuple

import numpy as np

from dvrplab.reports.charts.style import (
    COLOURS,
    GREY,
    Chart,
    key_axis,
    labels,
    metric_axis,
    rule,
    whiskers,
)
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.findings.overview import best_first
from dvrplab.studies.outline import Requirement
from dvrplab.studies.selection.recommendation import Recommendation
from sim.model.travel import Floats

# How many points a chart has at most: in all, with labels, with intervals, and close up.
MOST_POINTS, MOST_LABELLED, MOST_WHISKERED, CLOSE_UP = 300, 12, 8, 6
_MARKS = {
    "Recommended": {"symbol": "star", "size": 20, "color": COLOURS[1]},
    "Nearest": {"symbol": "star-open", "size": 20, "color": COLOURS[1]},
    "As good": {"symbol": "diamond", "size": 11, "color": COLOURS[2]},
    "Misses a level": {"symbol": "x", "size": 9, "color": GREY},
    "Other settings": {"symbol": "circle", "size": 9, "color": COLOURS[0]},
}


class _Heights(NamedTuple):
    """Each setting's place on the upright axis; and its `costs`, of which less is better."""

    found: Estimate
    costs: Floats
    axis: Chart


def _heights(analysis: Analysis, advised: Recommendation | None, aim: str) -> _Heights:
    """A goal may be a swept number, such as that of the vehicles, in place of a metric."""
    found = analysis.comparable(aim)
    if advised is None or (key := advised.terms.key) is None:
        sign = advised.terms.sign if advised else 1
        return _Heights(found, sign * found.mean, metric_axis(analysis, aim))
    (positions, axis), values = key_axis(analysis, key), analysis.outline.axes[key]
    own = np.array([positions[values.index(keys[key])] for keys in analysis.figures.settings])
    no_interval = np.full(len(own), np.nan)
    found = found._replace(mean=own, low=no_interval, high=no_interval)
    return _Heights(found, advised.terms.order, axis)


def on_frontier(costs: Floats, faults: Floats) -> list[int]:
    """Return the points that no other beats in both figures, of which less is better."""
    order = np.lexsort((costs, faults))
    order = order[np.isfinite(costs + faults)[order]]
    least_before = np.minimum.accumulate(np.r_[np.inf, costs[order]])[:-1]
    return order[costs[order] < least_before].tolist()


def frontiers(
    analysis: Analysis, advised: Recommendation | None, aim: str, service: Requirement
) -> list[Chart]:
    """Settings that are far off would crowd those that matter, which then get a chart too."""
    pick, means = advised.pick if advised else None, _heights(analysis, advised, aim).found.mean
    groups = [best_first(analysis, MOST_POINTS, pick)]
    if pick is not None and len(groups[0]) > MOST_WHISKERED:
        away = np.nan_to_num(np.abs(means - means[pick]), nan=np.inf)
        groups.insert(0, sorted(np.argsort(away, kind="stable")[:CLOSE_UP].tolist()))
    charts = [_frontier(analysis, advised, aim, service, shown) for shown in groups]
    for chart, title in zip(charts, ("Near the recommendation", "All settings"), strict=False):
        if len(charts) > 1:
            chart["layout"] |= {"title": {"text": title, "y": 0.99}, "margin": {"t": 80}}
    return charts


def _frontier(
    analysis: Analysis,
    advised: Recommendation | None,
    aim: str,
    service: Requirement,
    shown: list[int],
) -> Chart:
    x, names = analysis.comparable(service.metric), labels(analysis)
    y, costs, y_axis = _heights(analysis, advised, aim)
    edge = on_frontier(costs, -x.mean if service.is_minimum else x.mean)
    edge = [index for index in edge if index in shown]
    line = {"x": x.mean[edge], "y": y.mean[edge], "mode": "lines", "name": "Frontier"}
    traces = [line | {"line": {"color": COLOURS[5]}, "hoverinfo": "skip"}] if edge[1:] else []
    kinds = [word.capitalize() for word in advised.standings] if advised else [""] * len(names)
    kinds = [kind if kind in _MARKS else "Other settings" for kind in kinds]
    for kind, marker in reversed(_MARKS.items()):
        if own := [index for index in shown if kinds[index] == kind]:
            is_starred = kind in ("Recommended", "Nearest")
            is_named = is_starred or len(shown) <= MOST_LABELLED
            points = {"x": x.mean[own], "y": y.mean[own], "customdata": own, "marker": marker}
            points |= {"name": kind, "showlegend": advised is not None, "hoverinfo": "text+x+y"}
            points |= {"text": [names[index] for index in own], "textposition": "middle center"}
            points |= {"mode": "markers+text" if is_named else "markers", "cliponaxis": False}
            if is_starred or len(shown) <= MOST_WHISKERED:
                points |= {"error_x": whiskers(x.at(own)), "error_y": whiskers(y.at(own))}
            traces.append(points)
    baseline = [index for index in shown if index == analysis.figures.baseline]
    ring = {"symbol": "circle-open", "size": 26, "color": COLOURS[6]}
    today = {"x": x.mean[baseline], "y": y.mean[baseline], "mode": "markers", "marker": ring}
    name = "Today" if analysis.outline.has_today else "Baseline"
    traces.append(today | {"name": name, "hoverinfo": "skip", "cliponaxis": False})
    layout: Chart = {"xaxis": metric_axis(analysis, service.metric), "yaxis": y_axis}
    levels = [level for level in analysis.outline.levels if level.metric == service.metric]
    if not analysis.is_ratio(service.metric):
        bounds = (level.bound / analysis.per_day(level.metric) for level in levels)
        layout["shapes"] = [rule("x", bound, "dash") for bound in bounds]
    return {"data": traces, "layout": layout | {"height": 440, "showlegend": True}}
