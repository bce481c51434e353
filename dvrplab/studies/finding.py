"""What a study found, in plain words."""

from collections.abc import Callable, Iterator

import numpy as np

from dvrplab.spelling import counted, figure
from dvrplab.studies.analysis import Analysis
from dvrplab.studies.breaking import breaking_points, in_words
from dvrplab.studies.figures import Keys, label
from dvrplab.studies.statistics import ALPHA, holm, paired
from sim.travel import Floats

MOST_NAMED = 4
MOST_SENTENCES = 8


def finding(analysis: Analysis) -> list[str]:
    figures, sentences = analysis.figures, []
    if np.isfinite(analysis.overall.means["distance"].mean).any():
        if analysis.outline.level:
            sentences = [in_words(point, analysis) for point in breaking_points(analysis)]
        else:
            sentences = [_best(analysis), *_against_baseline(analysis)]
    if len(sentences) > MOST_SENTENCES:
        sentences[MOST_SENTENCES:] = ["The table has the rest."]
    if figures.failed:
        runs = counted(figures.failed, "run")
        sentences.append(f"{runs} failed and left no figures. The first: {figures.first_error}")
    if figures.missing:
        sentences.append(f"The study is unfinished, with {counted(figures.missing, 'run')} to go.")
    return sentences


def _best(analysis: Analysis) -> str:
    overall, names = analysis.overall, [label(setting) for setting in analysis.figures.settings]
    best = int(overall.ranks.argmin())
    share = figure("share_served", overall.means["share_served"].mean[best])
    distance = figure(
        "distance", analysis.by_day.means["distance"].mean[best].sum(), analysis.outline.clock
    )
    over = f"in sum over {len(analysis.figures.days)} days" if analysis.is_pooled else "on average"
    facts = f"serves {share} of the requests and drives {distance} {over}"
    if len(names) == 1:
        return f"The scenario {facts}."
    if overall.means["distance"].size.max() < 2:
        return (
            f"One run each is too few to compare. In this one, {names[best]} came "
            f"first: it {facts}."
        )
    # The best was picked by looking, so to name one at all, allow for every pair there was.
    pairs = len(names) * (len(names) - 1) / 2
    if not _clearly_behind(analysis, best, lambda p: p * pairs).any():
        return (
            "There is no clear difference that makes any one setting the best. On these days, "
            f"{names[best]} came first: it {facts}."
        )
    does = "is best" if overall.serves_most.sum() > 1 else "serves the most"
    sentence = f"Of {len(names)} settings, {names[best]} {does}: it {facts}."
    if close := [i for i in np.flatnonzero(~_clearly_behind(analysis, best, holm)) if i != best]:
        more = f"; and {len(close) - MOST_NAMED} more" if len(close) > MOST_NAMED else ""
        listing = "; ".join(names[index] for index in close[:MOST_NAMED])
        sentence += f" There is no clear difference from {listing}{more}."
    return sentence


def _clearly_behind(
    analysis: Analysis, best: int, corrected: Callable[[Floats], Floats]
) -> np.ndarray:
    """Tell it for each setting, by the first of these metrics in which it clearly differs."""
    values = analysis.overall.values
    is_behind = np.zeros(len(analysis.figures.settings), dtype=bool)
    for metric, sign in reversed((("share_served", -1), ("served", -1), ("distance", 1))):
        difference = paired(values[metric], values[metric][best])
        difference.p[best] = np.nan
        is_behind = np.where(corrected(difference.p) < ALPHA, sign * difference.mean > 0, is_behind)
    return is_behind


def _against_baseline(analysis: Analysis) -> Iterator[str]:
    overall, settings = analysis.overall, analysis.figures.settings
    baseline = settings[analysis.figures.baseline]
    others = np.flatnonzero(np.isfinite(overall.differences["distance"].p)).tolist()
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
        yield (
            f"There is no clear difference from the baseline ({label(baseline)}) in distance, "
            f"share served or waiting for {subject}."
        )


def _effects(analysis: Analysis, index: int) -> Iterator[str]:
    differences, means = analysis.overall.differences, analysis.overall.means
    share, served = differences["share_served"], differences["served"]
    if share.p[index] < ALPHA:
        way = "more" if share.mean[index] > 0 else "fewer"
        yield f"{100 * abs(share.mean[index]):.1f} {way} of every 100 requests are served"
    for metric, subject in (("distance", "the fleet drives"), ("waiting_mean", "customers wait")):
        found, scale = differences[metric], means[metric].mean[analysis.figures.baseline]
        if found.p[index] < ALPHA and scale > 0:
            mean, *ends = (abs(values[index]) / scale for values in found[:3])
            way = "more" if found.mean[index] > 0 else "less"
            interval = f"95% interval {min(ends):.1%} to {max(ends):.1%}"
            if metric == "distance" and served.mean[index] < 0:
                interval += ", with fewer requests served"
            yield f"{subject} {mean:.1%} {way} ({interval})"
