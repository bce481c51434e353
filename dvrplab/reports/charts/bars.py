"""Charts with a row for each setting, or for each key."""

from dvrplab.formatting import PART_NAMES
from dvrplab.reports.charts.style import COLOURS, GREY, Chart, as_text, labels, metric_axis
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.effects import Effect
from dvrplab.studies.findings.names import Names, capitalised

PART_COLOURS = dict(zip(PART_NAMES, (*COLOURS[:6], "#f0e442", GREY, "#1d2733"), strict=True))
MOST_EFFECTS = 10
_ROWS = {"type": "category", "autorange": "reversed"}


def cost_bars(analysis: Analysis, shown: list[int]) -> Chart:
    names = labels(analysis)
    rows = {"type": "bar", "orientation": "h", "y": [names[n] for n in shown], "customdata": shown}
    bars = [
        rows
        | {"x": sums[shown], "name": PART_NAMES[part].capitalize()}
        | {"marker": {"color": PART_COLOURS[part]}}
        for part, sums in analysis.cost_parts.items()
    ]
    layout = {"barmode": "stack", "showlegend": True, "legend": {"traceorder": "normal"}}
    axes = {"xaxis": {"title": {"text": "Cost"}}, "yaxis": _ROWS}
    return {"data": bars, "layout": {"height": 130 + 26 * len(shown), **layout, **axes}}


def boxes(analysis: Analysis, metric: str, shown: list[int]) -> Chart:
    values, names = analysis.overall.values[metric], labels(analysis)
    if analysis.totals:
        values = analysis.by_day.means[metric].mean[:, analysis.totals.is_counted]
    box: Chart = {"type": "box", "orientation": "h", "showlegend": False, "line": {"width": 1}}
    box |= {"boxpoints": "all" if values.shape[1] <= 100 else False, "pointpos": 0, "jitter": 0.5}
    box["marker"] = {"color": COLOURS[0], "size": 4}
    data = [box | {"x": values[n].tolist(), "name": names[n], "meta": n} for n in shown]
    axes = {"xaxis": metric_axis(analysis, metric), "yaxis": _ROWS}
    return {"data": data, "layout": {"height": 110 + 26 * len(shown), **axes}}


def effect_bars(analysis: Analysis, metric: str, found: list[Effect]) -> Chart:
    names, shown = Names(analysis.outline), found[:MOST_EFFECTS]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [effect.share for effect in shown],
        "y": [as_text(capitalised(" with ".join(map(names.title, e.keys)))) for e in shown],
        "marker": {"color": [COLOURS[0] if effect.is_clear else "#c9cfd6" for effect in shown]},
    }
    axes = {"xaxis": {"tickformat": ".0%", "range": [0, 1]}, "yaxis": _ROWS}
    layout = {"title": metric_axis(analysis, metric)["title"], "margin": {"t": 40}}
    return {"data": [bars], "layout": {"height": 120 + 26 * len(shown), **layout, **axes}}
