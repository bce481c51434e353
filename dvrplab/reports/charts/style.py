"""What a study's charts share: colours, axes and labels."""

from html import escape
from typing import Any

from dvrplab.formatting import SHARES, name_of, unit_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.findings.names import Names, capitalised
from dvrplab.studies.findings.overview import heading

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
GREY = "#8a94a0"
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star")
MOST_SERIES, MOST_TICKS = 8, 14

Chart = dict[str, Any]


def metric_axis(analysis: Analysis, metric: str, *, pooled: bool = True) -> Chart:
    name = heading(analysis, metric) if pooled else name_of(metric)
    if metric in SHARES:
        axis = {"title": {"text": name}, "tickformat": ".1~%"}
        # Plotly would centre a flat line at 100% on an axis that runs to 200%.
        is_whole = (analysis.overall.means[metric].mean == 1).all()
        return axis | ({"range": [0.95, 1.004]} if is_whole else {})
    is_ratio = pooled and analysis.is_ratio(metric)
    unit = "baseline = 1" if is_ratio else unit_of(metric, analysis.outline.clock)
    return {"title": {"text": name + (f" ({unit})" if unit else "")}}


def key_axis(analysis: Analysis, key: str, *, spaced: bool = True) -> tuple[list[float], Chart]:
    """Return where a key's values lie, and their axis, which has a `type` if they are numbers."""
    values, names = analysis.outline.axes[key], Names(analysis.outline)
    numbers = [number for value in values if (number := names.number(key, value)) is not None]
    is_numeric = spaced and len(numbers) == len(values)
    positions = numbers if is_numeric else list(map(float, range(len(values))))
    every = -(-len(values) // MOST_TICKS) if is_numeric else 1
    axis = {
        "title": {"text": as_text(capitalised(names.title(key)))},
        "tickvals": positions[::every],
        "ticktext": [as_text(names.value(key, value)) for value in values[::every]],
    }
    if is_numeric:
        axis["type"] = "log" if 0 < 50 * min(numbers) <= max(numbers) else "linear"
    return positions, axis


def labels(analysis: Analysis) -> list[str]:
    names = Names(analysis.outline)
    return [as_text(names.label(setting)) for setting in analysis.figures.settings]


def whiskers(found: Estimate, colour: str = GREY) -> Chart:
    lengths = {"array": found.high - found.mean, "arrayminus": found.mean - found.low}
    return lengths | {"thickness": 1, "width": 3, "color": colour}


def rule(axis: str, at: float, dash: str, colour: str = "#1d2733") -> Chart:
    """Return a line across a chart, at a value of the axis `x` or `y`."""
    other = "y" if axis == "x" else "x"
    ends = {f"{axis}0": at, f"{axis}1": at, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1}
    return {"type": "line", "line": {"dash": dash, "color": colour, "width": 1.5}, **ends}


def as_text(text: str) -> str:
    """Plotly reads some HTML in its labels."""
    return escape(text, quote=False)
