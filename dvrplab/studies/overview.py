"""A study's short tables, as text for the terminal and the report alike."""

from typing import NamedTuple

import numpy as np

from dvrplab.spelling import SHARES, figure, name_of
from dvrplab.studies.analysis import Analysis
from dvrplab.studies.figures import label
from dvrplab.studies.statistics import ALPHA


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str


def shown_metrics(analysis: Analysis) -> list[str]:
    level, means = analysis.outline.level, analysis.by_day.means
    optional = {
        "share_on_time": (means["late"].mean > 0).any(),
        "hindsight_gap": "hindsight_gap" in means,
    }
    wanted = ["distance", "share_served", "waiting_mean", *filter(optional.get, optional)]
    return list(dict.fromkeys([*wanted, *([level.metric] if level else []), "vehicles_used"]))


def overview(analysis: Analysis) -> list[Table]:
    tables = [_settings(analysis)]
    return [*tables, _published(analysis)] if analysis.outline.published else tables


def _settings(analysis: Analysis) -> Table:
    figures, metrics = analysis.figures, shown_metrics(analysis)
    header = ["Setting", *map(name_of, metrics)]
    header[2:2] = ["Against baseline", *(["Sum", "Perf"] if analysis.is_pooled else [])]
    rows = []
    for index, setting in enumerate(figures.settings):
        row = [label(setting), *(_with_margin(analysis, metric, index) for metric in metrics)]
        total = analysis.by_day.means["distance"].mean[index].sum()
        pooled = [
            figure("sum", total),
            f"{analysis.rel_res[index].sum():.3f}".replace("nan", "n/a"),
        ]
        row[2:2] = [_change(analysis, index), *(pooled if analysis.is_pooled else [])]
        rows.append(row)
    note = f"Means ± 95% intervals over {len(analysis.outline.seeds)} seeds."
    if analysis.is_pooled:
        note = (
            f"Means ± 95% intervals over {len(figures.days)} days. Except for shares, each day's "
            "figure is first divided by the baseline's."
        )
    return Table(
        "Settings", header, rows, f"{note} Changes in distance are paired, with Holm's correction."
    )


def _with_margin(analysis: Analysis, metric: str, index: int) -> str:
    mean, low = (values[index] for values in analysis.overall.means[metric][:2])
    is_ratio = analysis.is_pooled and metric not in SHARES
    text = (
        f"{mean:.3f}".replace("nan", "n/a")
        if is_ratio
        else figure(metric, mean, analysis.outline.clock)
    )
    if not mean - low > 1e-9:
        return text
    margin = 100 * (mean - low) if metric in SHARES else mean - low
    digits = 3 if is_ratio else 2 if metric not in SHARES and abs(mean) < 10 else 1
    return f"{text} ± {margin:,.{digits}f}"


def _change(analysis: Analysis, index: int) -> str:
    overall, baseline = analysis.overall, analysis.figures.baseline
    if index == baseline:
        return "baseline"
    found, scale = overall.differences["distance"], overall.means["distance"].mean[baseline]
    if not (np.isfinite(found.p[index]) and scale > 0):
        return "n/a"
    if found.p[index] >= ALPHA:
        return "no clear difference"
    serves_fewer = overall.differences["served"].mean[index] < 0
    return f"{found.mean[index] / scale:+.1%}{', serves fewer' if serves_fewer else ''}"


def _published(analysis: Analysis) -> Table:
    figures, published = analysis.figures, analysis.outline.published
    only = next(iter(next(iter(published.values()))))
    names = [str(day.get("instance", only)) for day in figures.days]
    distances = analysis.by_day.means["distance"].mean
    theirs = [[means.get(name, np.nan) for name in names] for means in published.values()]
    table = np.vstack([distances, theirs]).T
    rows = [
        [name, *(figure("distance", value) for value in row)]
        for name, row in zip([*names, "Sum"], [*table, table.sum(axis=0)], strict=True)
    ]
    shares = analysis.overall.means["share_served"].mean
    rows.append(
        ["Share served", *(figure("share_served", s) for s in shares), *[""] * len(published)]
    )
    header = ["Instance", *map(label, figures.settings), *(f"{m} (published)" for m in published)]
    return Table("Beside published means", header, rows, "Mean distance on each instance.")
