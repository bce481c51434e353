"""A study's charts, as Plotly figures in plain data."""

from collections.abc import Iterator
from html import escape
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from dvrplab.formatting import PART_NAMES, SHARES, name_of, unit_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import (
    breaking_points,
    curves,
    is_of_all_days,
    series_along,
    without_all_days,
)
from dvrplab.studies.analysis.figures import Keys, label, spelt
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.design.axes import as_number
from dvrplab.studies.findings.overview import heading, note_on_parts, shown_metrics

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
PART_COLOURS = dict(zip(PART_NAMES, (*COLOURS[:6], "#f0e442", "#8a94a0", "#1d2733"), strict=True))
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star")
MOST_SERIES, MOST_BOXES, MOST_POINTS, MOST_TICKS = 8, 40, 300, 14

Chart = dict[str, Any]


class Section(NamedTuple):
    title: str
    note: str
    charts: list[Chart]


def sections(analysis: Analysis) -> Iterator[Section]:
    outline, metrics = analysis.outline, shown_metrics(analysis)
    keys = [key for key in outline.setting_keys if len(outline.axes[key]) > 1]
    what = "Figures of all days together" if analysis.totals else "Means"
    if outline.level:
        note = (
            "The mean with its 95% band, against the dashed level. The dotted line is the last "
            "value that holds it."
        )
        yield Section("Breaking point", note, [_breaking(analysis)])
    if analysis.cost_parts:
        yield Section("Cost", note_on_parts(analysis), [_cost_bars(analysis)])
    for key in keys:
        note = f"{what}, with their 95% intervals." + (
            " Averaged over the other keys." if _is_crowded(analysis, key) else ""
        )
        yield Section(f"By {key}", note, [_curve(analysis, key, metric) for metric in metrics[:4]])
    if len(keys) > 1:
        note = what + (", averaged over the other keys." if len(keys) > 2 else ".")
        yield Section(
            f"{keys[0]} against {keys[1]}",
            note,
            [_heat(analysis, keys[0], keys[1], m) for m in metrics[:3]],
        )
    if keys:
        note = "Each point is a setting, with its 95% intervals."
        if analysis.ranking.serves_first.any():
            less = "short distance" if analysis.aim == "distance" else "low cost"
            note += f" A {less} is no gain if it serves fewer."
        yield Section(
            "Trade-offs", note, [_trade_off(analysis, m) for m in ("waiting_mean", "share_served")]
        )
    note = "Each point is a run."
    if analysis.is_pooled:
        divided = ", divided by the baseline's" if analysis.is_ratio(analysis.aim) else ""
        note = f"Each point is a day's mean{divided}."
    yield Section(f"Spread of {name_of(analysis.aim).lower()}", note, [_boxes(analysis)])


def _axis(analysis: Analysis, metric: str, *, pooled: bool = True) -> dict[str, Any]:
    name = heading(analysis, metric) if pooled else name_of(metric)
    if metric in SHARES:
        axis = {"title": {"text": name}, "tickformat": ".1~%"}
        # Plotly would centre a flat line at 100% on an axis that runs to 200%.
        is_whole = (analysis.overall.means[metric].mean == 1).all()
        return axis | ({"range": [0.95, 1.004]} if is_whole else {})
    is_ratio = pooled and analysis.is_ratio(metric)
    unit = "baseline = 1" if is_ratio else unit_of(metric, analysis.outline.clock)
    return {"title": {"text": name + (f" ({unit})" if unit else "")}}


def _positions(analysis: Analysis, key: str) -> tuple[list[float], dict[str, Any], bool]:
    """Return where a key's values lie, their axis, and whether they are numbers."""
    values = analysis.outline.axes[key]
    numbers = [number for value in values if (number := as_number(value)) is not None]
    is_numeric = len(numbers) == len(values)
    positions = numbers if is_numeric else list(map(float, range(len(values))))
    every = -(-len(values) // MOST_TICKS) if is_numeric else 1
    axis = {
        "title": {"text": _text(key)},
        "tickvals": positions[::every],
        "ticktext": [_text(spelt(v)) for v in values[::every]],
    }
    if is_numeric and 0 < 50 * min(numbers) <= max(numbers):
        axis["type"] = "log"
    return positions, axis, is_numeric


def _is_crowded(analysis: Analysis, key: str) -> bool:
    return len(analysis.figures.settings) > MOST_SERIES * len(analysis.outline.axes[key])


def _curve(analysis: Analysis, key: str, metric: str) -> Chart:
    overall, groups = analysis.overall, series_along(analysis.figures.settings, key)
    series = [(_name(others), overall.means[metric].at(indexes)) for others, indexes in groups]
    if _is_crowded(analysis, key):
        table = [indexes for _, indexes in groups]
        series = [("", overall.mean_of(metric, lambda rows: rows[table].mean(axis=0)))]
    return _bands(analysis, key, metric, series, pooled=True)


def _name(keys: Keys) -> str:
    return label(keys) if keys else ""


def _bands(
    analysis: Analysis, key: str, metric: str, series: list[tuple[str, Estimate]], *, pooled: bool
) -> Chart:
    positions, x_axis, is_numeric = _positions(analysis, key)
    order, traces = np.argsort(positions), []
    x = np.array(positions)[order]
    for (name, found), colour, symbol in zip(series, cycle(COLOURS), cycle(SYMBOLS), strict=False):
        mean, low, high = (values[order] for values in found[:3])
        line = {
            "x": x,
            "y": mean,
            "name": _text(name),
            "legendgroup": colour + symbol,
            "showlegend": bool(name),
        }
        line |= {"marker": {"color": colour, "symbol": symbol, "size": 8}, "mode": "markers"}
        if not is_numeric:
            traces.append(line | {"error_y": _whiskers(mean, low, high)})
            continue
        is_known = np.isfinite(low)
        band: Chart = {
            "x": [*x[is_known], *x[is_known][::-1]],
            "y": [*low[is_known], *high[is_known][::-1]],
        }
        band |= {
            "fill": "toself",
            "fillcolor": colour,
            "opacity": 0.16,
            "mode": "none",
            "hoverinfo": "skip",
        }
        traces += [
            band | {"showlegend": False, "legendgroup": colour + symbol},
            line | {"mode": "lines+markers"},
        ]
    return {
        "data": traces,
        "layout": {"xaxis": x_axis, "yaxis": _axis(analysis, metric, pooled=pooled)},
    }


def _breaking(analysis: Analysis) -> Chart:
    level = analysis.outline.level
    assert level is not None
    found = list(zip(curves(analysis), breaking_points(analysis), strict=True))
    found = [pair for pair in found if is_of_all_days(pair[1]["where"])] or found
    series = [(_name(without_all_days(where)), means) for (where, means), _ in found]
    chart = _bands(analysis, level.key, level.metric, series, pooled=False)
    shapes = [
        {
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "y0": level.bound,
            "y1": level.bound,
            "line": {"dash": "dash"},
        }
    ]
    for (_, point), colour in zip(found, cycle(COLOURS), strict=False):
        if point["outcome"] == "breaks" and (x := as_number(point["value"])) is not None:
            shapes.append(
                {
                    "yref": "paper",
                    "y0": 0,
                    "y1": 1,
                    "x0": x,
                    "x1": x,
                    "line": {"dash": "dot", "color": colour},
                }
            )
    chart["layout"]["shapes"] = [{"type": "line", **shape} for shape in shapes]
    return chart


def _heat(analysis: Analysis, across: str, down: str, metric: str) -> Chart:
    outline, keys = analysis.outline, analysis.outline.setting_keys
    cube = analysis.overall.means[metric].mean.reshape([len(outline.axes[key]) for key in keys])
    cube = np.moveaxis(cube, (keys.index(down), keys.index(across)), (0, 1))
    grid = cube.reshape(*cube.shape[:2], -1).mean(axis=2)
    shown = ".1%" if metric in SHARES else ".3f" if analysis.is_ratio(metric) else ",.0f"
    shown = ",.2f" if metric == "cost_per_order" and not analysis.is_ratio(metric) else shown
    heat = {
        "type": "heatmap",
        "z": grid.tolist(),
        "colorscale": "Cividis",
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    heat |= {"texttemplate": f"%{{z:{shown}}}", "hovertemplate": f"%{{z:{shown}}}<extra></extra>"}
    axes = {
        name: {
            "title": {"text": _text(key)},
            "tickvals": list(range(len(outline.axes[key]))),
            "ticktext": [_text(spelt(v)) for v in outline.axes[key]],
            "showgrid": False,
        }
        for name, key in (("xaxis", across), ("yaxis", down))
    }
    return {
        "data": [heat],
        "layout": {"title": _axis(analysis, metric)["title"], "margin": {"t": 40}, **axes},
    }


def _trade_off(analysis: Analysis, metric: str) -> Chart:
    names = [_text(label(setting)) for setting in analysis.figures.settings]
    x, y = (analysis.overall.means[m][:3] for m in (analysis.aim, metric))
    is_few, points = len(names) <= MOST_SERIES, []
    for index in sorted(np.argsort(analysis.overall.ranks)[:MOST_POINTS].tolist()):
        name = names[index]
        style = index if is_few else int(index == analysis.figures.baseline)
        across, up = ([values[[index]] for values in axis] for axis in (x, y))
        marker = {"color": COLOURS[style % len(COLOURS)], "symbol": SYMBOLS[style % len(SYMBOLS)]}
        point = {"x": across[0], "y": up[0], "name": name, "text": name, "hoverinfo": "text+x+y"}
        point |= {"mode": "markers", "marker": marker | {"size": 10}, "showlegend": is_few}
        points.append(point | {"error_x": _whiskers(*across), "error_y": _whiskers(*up)})
    return {
        "data": points,
        "layout": {"xaxis": _axis(analysis, analysis.aim), "yaxis": _axis(analysis, metric)},
    }


def _boxes(analysis: Analysis) -> Chart:
    values, settings = analysis.overall.values[analysis.aim], analysis.figures.settings
    if analysis.totals:
        values = analysis.by_day.means[analysis.aim].mean[:, analysis.totals.is_counted]
    shown = sorted(np.argsort(analysis.overall.ranks)[:MOST_BOXES].tolist())
    box: Chart = {
        "type": "box",
        "boxpoints": "all" if values.shape[1] <= 100 else False,
        "pointpos": 0,
        "jitter": 0.5,
    }
    box |= {
        "showlegend": False,
        "marker": {"color": COLOURS[0], "size": 4},
        "line": {"width": 1},
        "orientation": "h",
    }
    boxes = [
        box | {"x": values[index].tolist(), "name": _text(label(settings[index]))}
        for index in shown
    ]
    axes = {
        "xaxis": _axis(analysis, analysis.aim),
        "yaxis": {"type": "category", "autorange": "reversed"},
    }
    return {"data": boxes, "layout": {"height": 130 + 32 * len(shown), **axes}}


def _cost_bars(analysis: Analysis) -> Chart:
    shown = sorted(np.argsort(analysis.overall.ranks)[:MOST_BOXES].tolist())
    names = [_text(label(analysis.figures.settings[index])) for index in shown]
    bars = [
        {"type": "bar", "orientation": "h", "x": sums[shown], "y": names}
        | {"name": PART_NAMES[part].capitalize(), "marker": {"color": PART_COLOURS[part]}}
        for part, sums in analysis.cost_parts.items()
    ]
    layout = {
        "height": 150 + 32 * len(shown),
        "barmode": "stack",
        "showlegend": True,
        "legend": {"traceorder": "normal"},
        "xaxis": {"title": {"text": "Cost"}},
        "yaxis": {"type": "category", "autorange": "reversed"},
    }
    return {"data": bars, "layout": layout}


def _whiskers(mean: np.ndarray, low: np.ndarray, high: np.ndarray) -> dict[str, Any]:
    return {
        "array": high - mean,
        "arrayminus": mean - low,
        "thickness": 1,
        "width": 3,
        "color": "#8a94a0",
    }


def _text(text: str) -> str:
    """Plotly reads some HTML in its labels."""
    return escape(text, quote=False)
