"""A study's short tables, as text for the terminal and the report alike."""

from typing import NamedTuple

import numpy as np

from dvrplab.formatting import PART_NAMES, SHARES, counted, figure, is_money, name_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.real_days import beside_real
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.analysis.totals import is_percentile
from dvrplab.studies.findings.headline import is_large
from dvrplab.studies.findings.names import Names
from dvrplab.studies.selection.recommendation import recommendation_of


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str


def shown_metrics(analysis: Analysis) -> list[str]:
    """The first is what the settings are compared by."""
    means = analysis.by_day.means
    optional = {
        "share_on_time": (means["late"].mean > 0).any(),
        "hindsight_gap": "hindsight_gap" in analysis.metrics,
        "queueing": analysis.outline.has_docks,
        "queueing_mean": analysis.outline.has_docks,
    }
    wanted = ["distance", "share_served", "waiting_mean", *filter(optional.get, optional)]
    if analysis.aim != "distance":
        wanted = [analysis.aim, "cost", "cost_per_order", "share_served", *wanted]
    elif analysis.outline.has_costs:
        wanted += ["cost", "cost_per_order"]
    goal = analysis.outline.goal
    aim = [goal.aim] if goal and goal.aim and goal.aim in analysis.metrics else wanted[:1]
    levels = [level.metric for level in analysis.outline.levels]
    return list(dict.fromkeys([*aim, *levels, *wanted, "vehicles_used"]))


def best_first(analysis: Analysis, most: int, first: int | None = None) -> list[int]:
    """Return so many settings, in their own order: the baseline, `first`, and the best ranked."""
    ranked = [first, analysis.figures.baseline, *np.argsort(analysis.overall.ranks).tolist()]
    return sorted([index for index in dict.fromkeys(ranked) if index is not None][:most])


def overview(analysis: Analysis) -> list[Table]:
    tables = [_settings(analysis), *([_parts(analysis)] if analysis.cost_parts else [])]
    return [*tables, _published(analysis)] if analysis.outline.published else tables


def heading(analysis: Analysis, metric: str) -> str:
    if analysis.totals and metric == "vehicles_used":
        return "Vehicle-days"
    is_daily = analysis.is_pooled and is_percentile(metric)
    return name_of(metric) + (", mean of days" if is_daily else "")


def _settings(analysis: Analysis) -> Table:
    metrics, label = shown_metrics(analysis), Names(analysis.outline).label
    aim, advised, is_race = metrics[0], recommendation_of(analysis), analysis.outline.race
    sums = analysis.sums("distance")
    if analysis.totals and "served" not in metrics:
        metrics.insert(1, "served")
    has_ratios = analysis.is_pooled and not analysis.totals and aim == "distance"
    header = ["Setting", *(heading(analysis, metric) for metric in metrics)]
    real = beside_real(analysis)
    against = "Against what you did" if real else "Against baseline"
    header[2:2] = [against, *(["Sum", "Perf"] if has_ratios else [])]
    header[1:1] = ["Standing"] * bool(advised) + ["Seeds"] * bool(is_race)
    means, rows = [analysis.comparable(metric) for metric in metrics], []
    for index, setting in enumerate(analysis.figures.settings):
        figures = zip(metrics, means, strict=True)
        row = [label(setting), *(_with_margin(analysis, m, f.at(index)) for m, f in figures)]
        perf = f"{analysis.rel_res[index].sum():.3f}".replace("nan", "n/a")
        pooled = [figure("sum", sums[index]), perf] if has_ratios else []
        row[2:2] = [_change(real or analysis, aim, index), *pooled]
        row[1:1] = [str(analysis.figures.seeds[index])] if is_race else []
        row[1:1] = [advised.standings[index]] if advised else []
        rows.append(row)
    if real:
        did = [
            figure(m, float(real.overall.means[m].mean[-1]), real.outline.clock) for m in metrics
        ]
        blanks = [""] * (bool(advised) + bool(is_race))
        rows.insert(0, ["what you did", *blanks, did[0], "baseline", *did[1:]])
    changes = f"Changes in {name_of(aim).lower()} are paired, with Holm's correction."
    return Table(
        "Settings", header, rows, f"{_basis(analysis, metrics)} {changes}{note_on_race(analysis)}"
    )


def _parts(analysis: Analysis) -> Table:
    columns = {PART_NAMES[part].capitalize(): sums for part, sums in analysis.cost_parts.items()}
    columns["Cost"] = analysis.sums("cost") * analysis.scale("cost")
    label = Names(analysis.outline).label
    rows = [
        [label(setting), *(figure("cost", sums[index]) for sums in columns.values())]
        for index, setting in enumerate(analysis.figures.settings)
    ]
    return Table("Parts of the cost", ["Setting", *columns], rows, note_on_parts(analysis))


def note_on_parts(analysis: Analysis) -> str:
    summed = ", summed over the days" if analysis.is_pooled else ""
    return f"What the cost is made of, as means over the seeds{summed}."


def note_on_race(analysis: Analysis) -> str:
    if analysis.outline.race is None:
        return ""
    return (
        " A setting that left the race early is scaled, in cost, distance and wait, by how the "
        "same seeds went for one that stayed."
    )


def _basis(analysis: Analysis, metrics: list[str]) -> str:
    seeds = "up to " * bool(analysis.outline.race) + counted(len(analysis.outline.seeds), "seed")
    if not analysis.is_pooled:
        return f"Means ± 95% intervals over {seeds}."
    days = counted(int(analysis.days_counted.max()), "day")
    if analysis.totals:
        over = "days and seeds" if analysis.totals.is_over_days else "the seeds alone"
        return (
            f"Totals of {days}, as means of {seeds}; shares and waits are over all their "
            f"requests. The 95% intervals are over {over}."
        )
    plain = [name_of(m).lower() for m in metrics if m not in SHARES and not analysis.is_ratio(m)]
    return (
        f"Means ± 95% intervals over {days}. Except for {' and '.join(['shares', *plain])}, each "
        "day's figure is first divided by the baseline's."
    )


def _with_margin(analysis: Analysis, metric: str, found: Estimate) -> str:
    mean, low, high = map(float, found[:3])
    is_ratio = analysis.is_ratio(metric)
    text = (
        f"{mean:.3f}".replace("nan", "n/a")
        if is_ratio
        else figure(metric, mean, analysis.outline.clock)
    )
    if not high - low > 1e-9 or (analysis.totals and metric == "served"):  # its share has one
        return text
    scale = 100 if metric in SHARES else 1
    is_fine = is_money(metric) or (metric not in SHARES and abs(mean) < 10)
    digits = 3 if is_ratio else 2 if is_fine else 1
    # An interval is lopsided where it was cut at what the figure can be.
    if np.isclose(mean - low, high - mean) and not (metric in SHARES and high - low == 1):
        return f"{text} ± {scale * (mean - low):,.{digits}f}"
    return f"{text} ({scale * low:,.{digits}f} to {scale * high:,.{digits}f})"


def _change(analysis: Analysis, aim: str, index: int) -> str:
    overall, baseline = analysis.overall, analysis.figures.baseline
    if index == baseline:
        return "baseline"
    found, served = (overall.differences[metric].at(index) for metric in (aim, "served"))
    scale = overall.shared_by([baseline, index]).means[aim].mean[baseline]
    if not ((np.isfinite(found.p) or found.is_exact) and scale > 0):
        return "n/a"
    serving = ", serves fewer" if served.mean < 0 else ""
    if analysis.ranking.group[index] != analysis.ranking.group[baseline]:
        serving += ", other prices"
    if found.is_clear:
        return f"{found.mean / scale:+.1%}{serving}"
    if overall.here[aim][index]:
        return f"{found.mean / scale:+.1%} on these days{serving}"
    if (
        served.is_clear
        or overall.here["served"][index]
        or any(is_large(analysis, metric, baseline)[index] for metric in (aim, "share_served"))
    ):
        return f"{found.mean / scale:+.1%} (unclear){serving}"
    return "no clear difference"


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
    header = [
        "Instance",
        *map(Names(analysis.outline).label, figures.settings),
        *(f"{m} (published)" for m in published),
    ]
    return Table("Beside published means", header, rows, "Mean distance on each instance.")
