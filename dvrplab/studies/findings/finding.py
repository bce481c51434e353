"""What a study found, in plain words."""

from collections.abc import Iterator

import numpy as np

from dvrplab.formatting import counted, name_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import breaking_points, in_words, is_of_all_days
from dvrplab.studies.analysis.figures import Keys, label
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.findings.headline import MOST_NAMED, headlines, is_large

MOST_SENTENCES = 8
_SUBJECTS = {
    "cost": "the fleet costs",
    "cost_per_order": "an order costs",
    "distance": "the fleet drives",
    "waiting_mean": "customers wait",
}


def finding(analysis: Analysis) -> list[str]:
    figures, sentences = analysis.figures, []
    if np.isfinite(analysis.overall.means["distance"].mean).any():
        if analysis.outline.level:
            points = list(breaking_points(analysis))
            points = [point for point in points if is_of_all_days(point["where"])] or points
            sentences = [in_words(point, analysis) for point in points]
        else:
            sentences = [*headlines(analysis), *_against_baseline(analysis)]
        if len(sentences) > MOST_SENTENCES:
            sentences[MOST_SENTENCES:] = ["The table has the rest."]
        sentences += _limits(analysis)
    if figures.failed:
        runs = counted(figures.failed, "run")
        sentences.append(f"{runs} failed and left no figures. The first: {figures.first_error}")
    if figures.missing:
        sentences.append(f"The study is unfinished, with {counted(figures.missing, 'run')} to go.")
    return sentences


def _limits(analysis: Analysis) -> Iterator[str]:
    """Say what the figures cannot speak for."""
    totals, overall = analysis.totals, analysis.overall
    if analysis.outline.has_costs and not analysis.outline.level:
        yield from _limits_of_costs(analysis)
    if totals and not totals.is_over_days:
        orders = np.fmax.reduce(analysis.by_day.means["requests"].mean, axis=0)[totals.is_counted]
        yield (
            f"These figures hold for these days alone, which are too few or too uneven to speak "
            f"for others: the largest has {orders.max():,.0f} of the {orders.sum():,.0f} requests."
        )
    if totals and (left_out := int((~totals.is_counted).sum())):
        yield f"All totals leave out {counted(left_out, 'day')} on which a setting has no result."
    is_over_seeds = not analysis.is_pooled or (totals and not totals.is_over_days)
    if is_over_seeds and overall.are_repeats.all() and overall.means["distance"].size.min() > 1:
        yield (
            "Every seed gave the same result, so the repeats add no evidence. To see what chance "
            "does, add disruptions or `redraw: true`."
        )


def _limits_of_costs(analysis: Analysis) -> Iterator[str]:
    is_short = analysis.overall.means["share_served"].mean < 1
    if analysis.aim == "distance":
        yield "Some runs have no `costs`, so the settings are compared by serving and distance."
    elif (is_short & analysis.ranking.serves_first).any():
        yield (
            "Rejections without a price add nothing to the cost, so serving comes first. "
            "costs.per_rejection gives them one."
        )
    if analysis.aim == "cost_per_order":
        yield "The settings have different numbers of requests, so the cost of an order counts."


def _against_baseline(analysis: Analysis) -> Iterator[str]:
    overall, settings = analysis.overall, analysis.figures.settings
    baseline, distance = settings[analysis.figures.baseline], overall.differences["distance"]
    others = np.flatnonzero(np.isfinite(distance.p) | distance.is_exact).tolist()
    effects = {index: list(_effects(analysis, index)) for index in others}

    def changes(index: int) -> Keys:
        return {key: value for key, value in settings[index].items() if value != baseline[key]}

    # Where there is no room for all, the changes of one key at a time say most.
    for index in sorted(filter(effects.get, others), key=lambda index: len(changes(index))):
        replaced = label({key: baseline[key] for key in changes(index)})
        *most, last = effects[index]
        result = f"{', '.join(most)} and {last}" if most else last
        yield f"With {label(changes(index))} in place of {replaced}, {result}."
    if alike := [label(changes(index)) for index in others if not effects[index]]:
        subject = "; ".join(alike) if len(alike) <= MOST_NAMED else counted(len(alike), "setting")
        aims = ", ".join(dict.fromkeys((name_of(analysis.aim).lower(), "distance")))
        yield (
            f"There is no clear difference from the baseline ({label(baseline)}) in {aims}, "
            f"share served or waiting for {subject}."
        )


def _effects(analysis: Analysis, index: int) -> Iterator[str]:
    """Yield the differences that are clear, and those too large to pass over."""
    overall, baseline = analysis.overall, analysis.figures.baseline
    group, aim = analysis.ranking.group, analysis.aim
    for metric in dict.fromkeys(("share_served", aim, "distance", "waiting_mean")):
        found, scale = overall.differences[metric].at(index), overall.means[metric].mean[baseline]
        if found.is_clear:
            remarks = []
        elif overall.here[metric][index]:
            remarks = ["on these days"]
        elif is_large(analysis, metric, baseline)[index]:
            remarks = ["which may be chance"]
        else:
            continue
        if metric == "share_served":
            way, points = "more" if found.mean > 0 else "fewer", 100 * abs(found.mean)
            amount = f"{points:.1f}" if points >= 0.05 else f"{points:.1g}"
            doubt = "".join(f" ({remark})" for remark in remarks)
            yield f"{amount} {way} of every 100 requests are served{doubt}"
        elif scale > 0:
            remarks = remarks or [_interval(found, scale)]
            if metric in (aim, "distance") and overall.differences["served"].mean[index] < 0:
                remarks.append("with fewer requests served")
            if metric == aim and group[index] != group[baseline]:
                remarks.append("at other prices")
            way = "more" if found.mean > 0 else "less"
            yield f"{_SUBJECTS[metric]} {abs(found.mean) / scale:.1%} {way} ({', '.join(remarks)})"


def _interval(found: Estimate, scale: float) -> str:
    if found.is_exact:
        return "the same every time"
    ends = sorted(abs(max(float(end) / scale, -1)) for end in (found.low, found.high))
    return f"95% interval {ends[0]:.1%} to {ends[1]:.1%}"
