"""Charts of a metric along a swept key, and over two."""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from dvrplab.formatting import SHARES
from dvrplab.reports.charts.style import (
    COLOURS,
    MOST_SERIES,
    SYMBOLS,
    Chart,
    as_text,
    key_axis,
    metric_axis,
    rule,
    whiskers,
)
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import (
    breaking_points,
    curves,
    is_of_all_days,
    series_along,
    without_all_days,
)
from dvrplab.studies.analysis.figures import Keys
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.findings.names import Names


class _Line(NamedTuple):
    """`settings` has the setting of each point, if it is of one."""

    where: Keys
    found: Estimate
    settings: list[int] | None = None


def is_crowded(analysis: Analysis, key: str) -> bool:
    return len(analysis.figures.settings) > MOST_SERIES * len(analysis.outline.axes[key])


def curve(analysis: Analysis, key: str, metric: str) -> Chart:
    groups, means = series_along(analysis.figures.settings, key), analysis.comparable(metric)
    lines = [_Line(others, means.at(indexes), indexes) for others, indexes in groups]
    if is_crowded(analysis, key):
        table, shared = [indexes for _, indexes in groups], analysis.overall.shared_by()
        lines = [_Line({}, shared.mean_of(metric, lambda rows: rows[table].mean(axis=0)))]
    return _bands(analysis, key, metric_axis(analysis, metric), lines)


def breaking(analysis: Analysis) -> Chart:
    level, settings = analysis.outline.level, analysis.figures.settings
    assert level is not None
    found = list(zip(curves(analysis), breaking_points(analysis), strict=True))
    found = [pair for pair in found if is_of_all_days(pair[1]["where"])] or found
    series, lines = series_along(settings, level.key), []
    for (where, means), _ in found:
        own = next(indexes for others, indexes in series if others.items() <= where.items())
        lines.append(_Line(without_all_days(where), means, own))
    chart = _bands(analysis, level.key, metric_axis(analysis, level.metric, pooled=False), lines)
    shapes, names = [rule("y", level.bound, "dash")], Names(analysis.outline)
    for (_, point), colour in zip(found, cycle(COLOURS), strict=False):
        is_inside = point["outcome"] == "breaks" and point["value"] is not None
        if is_inside and (x := names.number(level.key, point["value"])) is not None:
            shapes.append(rule("x", x, "dot", colour))
    chart["layout"]["shapes"] = shapes
    return chart


def _bands(analysis: Analysis, key: str, y_axis: Chart, lines: list[_Line]) -> Chart:
    (positions, x_axis), names = key_axis(analysis, key), Names(analysis.outline)
    order, traces = np.argsort(positions), []
    x = np.array(positions)[order]
    for line, colour, symbol in zip(lines, cycle(COLOURS), cycle(SYMBOLS), strict=False):
        found, group = line.found.at(order), {"legendgroup": colour + symbol}
        points = {"x": x, "y": found.mean, "mode": "markers", "showlegend": bool(line.where)}
        points |= group | {"name": as_text(names.label(line.where)) if line.where else ""}
        points["marker"] = {"color": colour, "symbol": symbol, "size": 8}
        if line.settings:
            points["customdata"] = np.array(line.settings)[order]
        if "type" not in x_axis:
            traces.append(points | {"error_y": whiskers(found)})
            continue
        known = np.isfinite(found.low)
        band = {
            "x": [*x[known], *x[known][::-1]],
            "y": [*found.low[known], *found.high[known][::-1]],
        }
        fill = {"fill": "toself", "fillcolor": colour, "opacity": 0.16, "mode": "none"}
        traces.append(band | fill | group | {"hoverinfo": "skip", "showlegend": False})
        traces.append(points | {"mode": "lines+markers"})
    return {"data": traces, "layout": {"xaxis": x_axis, "yaxis": y_axis}}


def heat(analysis: Analysis, across: str, down: str, metric: str) -> Chart:
    outline, keys = analysis.outline, analysis.outline.setting_keys
    cube = analysis.comparable(metric).mean.reshape([len(outline.axes[key]) for key in keys])
    cube = np.moveaxis(cube, (keys.index(down), keys.index(across)), (0, 1))
    grid = cube.reshape(*cube.shape[:2], -1).mean(axis=2)
    shown = ",.2f" if np.nanmax(np.abs(grid), initial=0) < 100 else ",.0f"
    shown = ".1%" if metric in SHARES else ".3f" if analysis.is_ratio(metric) else shown
    cells = {"type": "heatmap", "z": grid.tolist(), "xgap": 2, "ygap": 2}
    cells |= {"colorscale": "Cividis", "showscale": False}
    cells |= {"texttemplate": f"%{{z:{shown}}}", "hovertemplate": f"%{{z:{shown}}}<extra></extra>"}
    layout = {
        name: key_axis(analysis, key, spaced=False)[1] | {"showgrid": False}
        for name, key in (("xaxis", across), ("yaxis", down))
    }
    layout |= {"title": metric_axis(analysis, metric)["title"], "margin": {"t": 40}}
    return {"data": [cells], "layout": layout}
