"""What a study found, in a few plain sentences."""

from collections.abc import Iterator

import numpy as np

from dvrplab.formatting import counted
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.effects import effects, varied_keys
from dvrplab.studies.findings.advice import Advice, race_runs
from dvrplab.studies.findings.against_baseline import against_baseline
from dvrplab.studies.findings.breaking_points import edges
from dvrplab.studies.findings.headline import headlines
from dvrplab.studies.findings.key_effects import what_matters
from dvrplab.studies.findings.names import Names
from dvrplab.studies.findings.steps import is_numeric, price_of_a_step
from dvrplab.studies.selection.recommendation import Recommendation, recommendation_of


def finding(analysis: Analysis) -> list[str]:
    figures, race, sentences = analysis.figures, analysis.outline.race, []
    if race and not race.is_over:
        sentences = ["The race is unfinished. The same command goes on with it."]
    elif np.isfinite(analysis.overall.means["distance"].mean).any():
        advised = recommendation_of(analysis)
        sentences = [*_answer(analysis, advised), *_gap(analysis), *_limits(analysis, advised)]
    if figures.failed:
        runs = counted(figures.failed, "run")
        sentences.append(f"{runs} failed and left no figures. The first: {figures.first_error}")
    if figures.missing:
        sentences.append(f"The study is unfinished, with {counted(figures.missing, 'run')} to go.")
    return sentences


def _answer(analysis: Analysis, advised: Recommendation | None) -> list[str]:
    outline, keys = analysis.outline, varied_keys(analysis)
    aim = advised.terms.metric if advised else analysis.aim
    advice = Advice(advised).sentences() if advised else []
    at = analysis.figures.baseline if not advised or advised.pick is None else advised.pick
    if outline.level:
        is_priced = is_numeric(analysis, outline.level.key)
        price = price_of_a_step(analysis, outline.level.key, at, aim) if is_priced else None
        race = race_runs(analysis) if outline.race and not advised else None
        return [*advice, *edges(analysis), *filter(None, (price, race))]
    # Of several numbers, the one that matters most is worth its step.
    ranked = [e.keys[0] for e in effects(analysis, aim) if len(e.keys) == 1] or keys
    key = next((key for key in ranked if is_numeric(analysis, key)), None)
    step = list(filter(None, [key and price_of_a_step(analysis, key, at, aim)]))
    matters = what_matters(analysis, aim)
    if advised:
        return [*advice, *step, *matters, *(() if step or matters else _rest(advised))]
    if step and len(keys) == 1:
        return step
    return [*headlines(analysis), *(step or against_baseline(analysis)), *matters]


def _rest(advised: Recommendation) -> Iterator[str]:
    """Without a number to step along, say what the variants change."""
    if advised.analysis.outline.race is None:
        yield from against_baseline(advised.analysis, advised.terms, advised.pick)


def _gap(analysis: Analysis) -> Iterator[str]:
    if "hindsight_gap" not in analysis.metrics:
        return
    baseline = analysis.figures.baseline
    gap = analysis.overall.means["hindsight_gap"].at(baseline)
    if np.isfinite(gap.mean):
        name = Names(analysis.outline).label(analysis.figures.settings[baseline])
        ends = f" (95% interval {gap.low:.1%} to {gap.high:.1%})" * bool(gap.high > gap.low)
        yield (
            f"With {name}, the price of not knowing the requests in advance is {gap.mean:.1%}"
            f"{ends} in {'cost' if analysis.outline.has_costs else 'distance'}, by a heuristic."
        )


def _limits(analysis: Analysis, advised: Recommendation | None) -> Iterator[str]:
    """Say what the figures cannot speak for."""
    totals, overall, outline = analysis.totals, analysis.overall, analysis.outline
    if outline.has_costs and not outline.level and (not outline.goal or not outline.goal.aim):
        yield from _limits_of_costs(analysis, advised is None or advised.terms.serves_first)
    if advised and advised.terms.metric == "cost" and analysis.aim == "cost_per_order":
        yield "The settings have different numbers of requests, which cost_per_order allows for."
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


def _limits_of_costs(analysis: Analysis, serves_first: bool) -> Iterator[str]:
    is_short = analysis.overall.means["share_served"].mean < 1
    if analysis.aim == "distance":
        yield "Some runs have no `costs`, so the settings are compared by serving and distance."
    elif serves_first and (is_short & analysis.ranking.serves_first).any():
        yield (
            "Rejections without a price add nothing to the cost, so serving comes first. "
            "costs.per_rejection gives them one."
        )
    if analysis.aim == "cost_per_order":
        yield "The settings have different numbers of requests, so the cost of an order counts."
