"""Which charts a study's report has. A figure that never changes gets none."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dvrplab.formatting import name_of
from dvrplab.reports.charts.bars import boxes, cost_bars, effect_bars
from dvrplab.reports.charts.curves import breaking, curve, heat, is_crowded
from dvrplab.reports.charts.frontier import frontiers
from dvrplab.reports.charts.style import Chart
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import series_along
from dvrplab.studies.analysis.effects import effects, varied_keys
from dvrplab.studies.analysis.statistics import ROUNDING
from dvrplab.studies.findings.names import Names, capitalised
from dvrplab.studies.findings.overview import best_first, note_on_parts, note_on_race, shown_metrics
from dvrplab.studies.outline import Requirement
from dvrplab.studies.selection.recommendation import Recommendation
from sim.model.travel import Floats

MOST_ROWS, MOST_CURVES = 40, 4
# Where service is the same everywhere, the frontier goes by the first of these that is not.
_SERVICE = {"share_served": True, "share_on_time": True, "waiting_mean": False}


class Section(NamedTuple):
    title: str
    note: str
    charts: list[Chart]


def sections(analysis: Analysis, advised: Recommendation | None) -> Iterator[Section]:
    return (section for section in _sections(analysis, advised) if section.charts)


def _sections(analysis: Analysis, advised: Recommendation | None) -> Iterator[Section]:
    metrics = [m for m in shown_metrics(analysis) if _varies(analysis.comparable(m).mean)]
    aim = shown_metrics(analysis)[0]
    rows = best_first(analysis, MOST_ROWS, advised.pick if advised else None)
    if analysis.outline.level:
        note = (
            "The mean with its 95% band, against the dashed level. The dotted line is the last "
            "value that holds it."
        )
        yield Section("Breaking point", note, [breaking(analysis)])
    yield from _frontier(analysis, advised, aim)
    if analysis.cost_parts:
        yield Section("Parts of the cost", note_on_parts(analysis), [cost_bars(analysis, rows)])
    yield from _by_keys(analysis, aim, metrics)
    if _varies(analysis.figures.values[aim]):
        note = "Each point is a run."
        if analysis.is_pooled:
            divided = ", divided by the baseline's" if analysis.is_ratio(aim) else ""
            note = f"Each point is a day's mean{divided}."
        yield Section(f"Spread of {name_of(aim).lower()}", note, [boxes(analysis, aim, rows)])


def _varies(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size) and np.ptp(known) > ROUNDING * np.abs(known).max()


def _frontier(analysis: Analysis, advised: Recommendation | None, aim: str) -> Iterator[Section]:
    usual = [Requirement(metric=m, bound=0, is_minimum=more) for m, more in _SERVICE.items()]
    levels = [level for level in (*analysis.outline.levels, *usual) if level.metric != aim]
    service = next((s for s in levels if _varies(analysis.comparable(s.metric).mean)), levels[0])
    key = advised.terms.key if advised else None
    if not (key or any(_varies(analysis.comparable(m).mean) for m in (aim, service.metric))):
        return
    note = (
        "Each point is a setting; click it for its typical and its worst day. Along the frontier, "
        f"no other setting is better in both.{note_on_race(analysis)}"
    )
    subject = capitalised(Names(analysis.outline).title(key)) if key else name_of(aim)
    title = f"{subject} against {name_of(service.metric).lower()}"
    yield Section(title, note, frontiers(analysis, advised, aim, service))


def _by_keys(analysis: Analysis, aim: str, metrics: list[str]) -> Iterator[Section]:
    names, found = Names(analysis.outline), effects(analysis, aim)
    keys = [e.keys[0] for e in found if len(e.keys) == 1] or varied_keys(analysis)
    what = "Figures of all days together" if analysis.totals else "Means"
    note = (
        "Each key's part of the variation between the settings, alone or in interaction with "
        "another. A pale bar may be chance."
    )
    each = {m: effects(analysis, m) for m in dict.fromkeys((aim, analysis.outline.service.metric))}
    bars = [effect_bars(analysis, metric, own) for metric, own in each.items() if own]
    yield Section("What matters", note, bars)
    for key in keys:
        table = [indexes for _, indexes in series_along(analysis.figures.settings, key)]
        moved = [m for m in metrics if any(map(_varies, analysis.comparable(m).mean[table]))]
        note = f"{what}, with their 95% intervals."
        note += " Averaged over the other keys." * is_crowded(analysis, key)
        charts = [curve(analysis, key, metric) for metric in moved[:MOST_CURVES]]
        yield Section(f"By {names.title(key)}", note, charts)
    if len(keys) > 1:
        note = what + (", averaged over the other keys." if len(keys) > 2 else ".")
        title = f"{capitalised(names.title(keys[0]))} against {names.title(keys[1])}"
        yield Section(title, note, [heat(analysis, keys[0], keys[1], m) for m in metrics[:3]])
