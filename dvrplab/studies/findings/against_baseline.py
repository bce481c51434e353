"""What each setting changes against the baseline, in words."""

from collections.abc import Iterator

import numpy as np

from dvrplab.formatting import counted, name_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.figures import Keys
from dvrplab.studies.findings.headline import is_large
from dvrplab.studies.findings.names import MOST_NAMED, Names, listing
from dvrplab.studies.findings.phrases import change, interval, metric_name
from dvrplab.studies.selection.terms import Terms

MOST_TOLD = 3


def against_baseline(
    analysis: Analysis, terms: Terms | None = None, pick: int | None = None
) -> Iterator[str]:
    """The saving of a `pick` has been told, so only its other changes are."""
    overall, settings, names = analysis.overall, analysis.figures.settings, Names(analysis.outline)
    baseline, distance = settings[analysis.figures.baseline], overall.differences["distance"]
    others = np.flatnonzero(np.isfinite(distance.p) | distance.is_exact).tolist()
    asked = [*(level.metric for level in terms.levels), terms.metric] if terms else []
    usual = ["share_served", analysis.aim, "distance", "waiting_mean"]
    metrics = list(dict.fromkeys([*asked, *usual]))
    told = {pick: terms.metric} if terms else {}
    effects = {
        index: list(_effects(analysis, index, [m for m in metrics if m != told.get(index)]))
        for index in others
    }

    def changes(index: int) -> Keys:
        return {key: value for key, value in settings[index].items() if value != baseline[key]}

    # Where there is no room for all, the changes of one key at a time say most.
    differing = sorted(filter(effects.get, others), key=lambda index: len(changes(index)))
    for index in differing[:MOST_TOLD]:
        replaced = names.label({key: baseline[key] for key in changes(index)})
        *most, last = effects[index][: MOST_TOLD if terms else None]
        result = f"{', '.join(most)} and {last}" if most else last
        if terms and index != pick and not list(_effects(analysis, index, [terms.metric])):
            result += f", with no clear change in {metric_name(analysis, terms.metric)}"
        yield f"With {names.label(changes(index))} in place of {replaced}, {result}."
    alike = [names.label(changes(n)) for n in others if not effects[n] and n != pick]
    if len(differing) > MOST_TOLD:
        yield "The table has the rest."
    elif alike and not terms:  # a recommendation has named those that are as good
        subject = listing(alike) if len(alike) <= MOST_NAMED else counted(len(alike), "setting")
        aims = ", ".join(dict.fromkeys((name_of(analysis.aim).lower(), "distance")))
        yield (
            f"There is no clear difference from the baseline ({names.label(baseline)}) in {aims}, "
            f"share served or waiting for {subject}."
        )


def _effects(analysis: Analysis, index: int, metrics: list[str]) -> Iterator[str]:
    """Yield the differences that are clear, and those too large to pass over."""
    overall, baseline = analysis.overall, analysis.figures.baseline
    group, aim = analysis.ranking.group, analysis.aim
    for metric in metrics:
        found, scale = overall.differences[metric].at(index), overall.means[metric].mean[baseline]
        if found.is_clear:
            remarks = interval(metric, found, scale)
        elif overall.here[metric][index]:
            remarks = ["on these days"]
        elif is_large(analysis, metric, baseline)[index]:
            remarks = ["which may be chance"]
        else:
            continue
        if metric in (aim, "distance") and overall.differences["served"].mean[index] < 0:
            remarks.append("with fewer requests served")
        if metric == aim and group[index] != group[baseline]:
            remarks.append("at other prices")
        yield change(analysis, metric, found, scale, remarks)
