"""The first sentence of a finding: which setting came first, and how surely."""

from collections.abc import Callable

import numpy as np

from dvrplab.formatting import counted, figure
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.statistics import holm
from dvrplab.studies.findings.names import MOST_NAMED, Names, listing
from dvrplab.studies.selection.contest import LARGE_GAP_IN_SHARE
from dvrplab.studies.selection.terms import WITHIN
from sim.model.travel import Floats

# A gap of this part of the aim is told even where it is not clear.
LARGE_GAP_IN_AIM = 0.1

Correction = Callable[[Floats], Floats]


def headlines(analysis: Analysis) -> list[str]:
    """Lower prices are no merit of a setting, so the best is named only among equal prices."""
    groups, figures = analysis.ranking.groups, analysis.figures
    label = Names(analysis.outline).label
    if len(groups) == 1:
        return [headline(analysis)]
    costs = analysis.overall.means[analysis.aim].mean
    known = np.flatnonzero(np.isfinite(costs))
    ends = dict.fromkeys(known[np.argsort(costs[known])[[0, -1]]].tolist() if known.size else ())
    sentences = [
        "The settings pay different prices, so a lower cost does not make one the best."
        + "".join(f" With {label(figures.settings[n])}, it {_facts(analysis, n)}." for n in ends)
    ]
    rivals = [group for group in groups if np.isfinite(costs[group]).sum() > 1]
    for group in rivals[:MOST_NAMED]:
        sentences.append(f"At equal prices: {headline(Analysis(figures.among(group)))}")
    return sentences


def headline(analysis: Analysis) -> str:
    overall, label = analysis.overall, Names(analysis.outline).label
    names = [label(setting) for setting in analysis.figures.settings]
    best = int(overall.ranks.argmin())
    facts = _facts(analysis, best)
    if len(names) == 1:
        return f"The scenario {facts}."
    if np.isfinite(overall.means["distance"].mean).sum() == 1:
        return f"Only {names[best]} has results: it {facts}."
    if overall.means["distance"].size.max() < 2:
        return (
            f"One run each is too few to compare. In this one, {names[best]} came "
            f"first: it {facts}."
        )
    standing = _standing(analysis, best, holm)
    # Serving fewer on these very days is no matter of chance, even if few of the days show it.
    serves_first = analysis.ranking.serves_first[best]
    falls_short = overall.holds_here("share_served", best) & serves_first
    if (is_shorter := (standing > 0) & overall.is_whole & ~falls_short).any():
        return _trade_off(analysis, best, is_shorter)
    is_far = is_large(analysis, "share_served", best) & serves_first
    is_far |= is_large(analysis, analysis.aim, best)
    does = "is best" if overall.serves_most.sum() > 1 else "serves the most"
    if analysis.aim == "cost_per_order" or not serves_first:
        does = "is best" if serves_first else f"{_verb(analysis)} the least{_each(analysis)}"
    # The best was picked by looking, so to name one at all, allow for every pair there was.
    pairs = len(names) * (len(names) - 1) / 2
    if not (_standing(analysis, best, lambda p: p * pairs) < 0).any():
        if falls_short.any():
            return (
                f"On these days, {names[best]} {does}: it {facts}. Its lead comes from "
                "too few of them to be sure of on other days."
            )
        doubt = (
            "The settings differ widely, but the runs scatter too much to name the best"
            if is_far.any()
            else "There is no clear difference that makes any one setting the best"
        )
        return f"{doubt}. On these days, {names[best]} came first: it {facts}."
    # A lead within the indifference zone is none, however sure it is.
    amounts, shares = overall.means[analysis.aim].mean, overall.means["share_served"].mean
    is_near = (amounts <= (1 + WITHIN) * amounts[best]) & ((shares >= shares[best]) | ~serves_first)
    is_open = ((standing >= 0) | is_near) & overall.is_whole & (np.arange(len(names)) != best)
    is_level = is_open & ~is_far & ~falls_short
    sentence = f"Of {len(names)} settings, {names[best]} {does}: it {facts}."
    if is_level.any():
        is_level[best] = True
        level = listing(names[index] for index in np.flatnonzero(is_level))
        sentence = (
            f"Of {len(names)} settings, no single one is best: {level} are as good as each other, "
            f"or too close to tell. With {names[best]}, the fleet {facts}."
        )
    for words, is_meant in (
        ("The gap is wide, but may be chance, to", is_open & is_far & ~falls_short),
        ("Its lead is sure on these days alone over", is_open & falls_short),
    ):
        if is_meant.any():
            sentence += f" {words} {listing(names[index] for index in np.flatnonzero(is_meant))}."
    return sentence


def is_large(analysis: Analysis, metric: str, other: int) -> np.ndarray:
    """Tell for each setting whether it is far from another in share served or in the aim."""
    means = analysis.overall.means[metric].mean
    gaps = {"share_served": LARGE_GAP_IN_SHARE, analysis.aim: LARGE_GAP_IN_AIM * means[other]}
    return np.abs(means - means[other]) > gaps.get(metric, np.inf)


def _facts(analysis: Analysis, index: int) -> str:
    share = figure("share_served", analysis.overall.means["share_served"].mean[index])
    distance = figure("distance", analysis.sums("distance")[index], analysis.outline.clock)
    days = counted(int(analysis.days_counted[index]), "day")
    over = f"in sum over {days}" if analysis.is_pooled else "on average"
    if analysis.aim == "distance":
        return f"serves {share} of the requests and drives {distance} {over}"
    cost, served = analysis.sums("cost")[index], analysis.sums("served")[index]
    each = cost / served if served else None
    if not analysis.is_pooled:
        each = analysis.overall.means["cost_per_order"].mean[index]
    return (
        f"costs {figure('cost', cost)} {over} ({figure('cost', each)} an order) and serves "
        f"{share} of the requests"
    )


def _verb(analysis: Analysis) -> str:
    return "drives" if analysis.aim == "distance" else "costs"


def _each(analysis: Analysis) -> str:
    return " an order" if analysis.aim == "cost_per_order" else ""


def _trade_off(analysis: Analysis, leader: int, is_shorter: np.ndarray) -> str:
    """Set a lead in serving that is not clear against a distance or cost that clearly is higher."""
    means, settings = analysis.overall.means, analysis.figures.settings
    label = Names(analysis.outline).label
    amounts, shares = means[analysis.aim].mean, means["share_served"].mean
    least = int(np.where(is_shorter, amounts, np.inf).argmin())
    more = f"{amounts[leader] / amounts[least] - 1:.1%} more" if amounts[least] else "more"
    verb, each = _verb(analysis), _each(analysis)
    return (
        f"Of the settings that do not clearly serve fewer, {label(settings[least])} {verb} the "
        f"least{each}: it {_facts(analysis, least)}. With {label(settings[leader])}, the fleet "
        f"{verb} {more}{each} and serves {figure('share_served', shares[leader])}, a lead that "
        "may be chance."
    )


def _standing(analysis: Analysis, best: int, corrected: Correction) -> np.ndarray:
    """Return 1 for a setting ahead of `best`, -1 for one behind, and 0 where neither is clear.

    The first of these metrics in which it clearly differs decides.
    """
    standing = np.zeros(len(analysis.figures.settings))
    serving = ["share_served"] if analysis.aim == "cost_per_order" else ["share_served", "served"]
    first = serving if analysis.ranking.serves_first[best] else []
    for metric, sign in reversed([*((name, 1) for name in first), (analysis.aim, -1)]):
        found = analysis.overall.against(metric, best)
        is_clear = found._replace(p=corrected(found.p)).is_clear
        standing = np.where(is_clear, sign * np.sign(found.mean), standing)
    return standing
