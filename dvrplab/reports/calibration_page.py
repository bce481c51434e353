"""The page of a calibration: how far to trust it, the plots of its test, and its figures."""

from typing import Any

import numpy as np
from markupsafe import Markup, escape

from dvrplab.calibration.calibration import Calibration
from dvrplab.calibration.validation import Validation
from dvrplab.calibration.wording import figure_rows
from dvrplab.reports.pages import render
from sim.model.travel import Floats

Chart = dict[str, Any]

_SERIES = {"assumed": ("Before the fit", "#b6bfc9"), "fitted": ("Fitted", "#0072b2")}


def calibration_page(calibration: Calibration) -> str:
    from plotly.offline import get_plotlyjs

    found, test = calibration.result, calibration.validation
    return render(
        "calibration.html",
        title=found["name"],
        subtitle=found["description"].removeprefix(f"{found['name']}: "),
        trust=found["trust"],
        rows=list(figure_rows(found)),
        findings=[finding["text"] for finding in found["findings"]],
        charts=_charts(test, " (min)" * found["clock"]) if test else [],
        assumptions=found["assumptions"],
        plotly=Markup(get_plotlyjs() if test else ""),
    )


def _charts(test: Validation, unit: str) -> list[Chart]:
    names = [f"{tour.date}, vehicle {tour.vehicle}" for tour in test.tours]
    return [
        _against_real("Time of each tour", unit, test.tour_times, names),
        _against_real("Mean wait of each day", unit, test.waits, test.dates),
        _by_day(test),
    ]


def _against_real(title: str, unit: str, values: dict[str, Floats], names: list[str]) -> Chart:
    most = 1.05 * max(values[name].max() for name in ("real", *_SERIES))
    points = [
        {
            "x": values["real"].round(1).tolist(),
            "y": values[name].round(1).tolist(),
            "text": [str(escape(text)) for text in names],  # Plotly reads tags in its labels
            "name": label,
            "mode": "markers",
            "marker": {"color": colour, "size": 6, "opacity": 0.75},
        }
        for name, (label, colour) in _SERIES.items()
    ]
    line = {"color": "#1d2733", "width": 1}
    equal = {"x": [0, most], "y": [0, most], "name": "Equal", "mode": "lines", "line": line}
    axes = {
        axis: {"title": {"text": f"{text}{unit}"}, "range": [0, most]}
        for axis, text in (("xaxis", "Real"), ("yaxis", "In the model"))
    }
    return {"title": title, "data": [*points, equal], "layout": axes}


def _by_day(test: Validation) -> Chart:
    dates, day = np.unique([tour.date for tour in test.tours], return_inverse=True)
    totals = {name: np.bincount(day, times) for name, times in test.tour_times.items()}
    lines = [
        {
            "x": dates.tolist(),
            "y": (totals[name] / totals["real"] - 1).round(3).tolist(),
            "name": label,
            "mode": "lines+markers",
            "line": {"color": colour, "width": 1.5},
            "marker": {"size": 4},
        }
        for name, (label, colour) in _SERIES.items()
    ]
    error = {"title": {"text": "Model against real"}, "tickformat": "+.0%", "zeroline": True}
    layout = {"xaxis": {"type": "category", "nticks": 5}, "yaxis": error}
    return {"title": "Error of each day's total time", "data": lines, "layout": layout}
