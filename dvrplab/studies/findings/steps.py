"""The price of a step along a swept number, in words."""

from itertools import pairwise

import numpy as np

from dvrplab.formatting import figure
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.steps import Series, slope, turn
from dvrplab.studies.findings.names import Names, listing
from dvrplab.studies.findings.phrases import change, interval, metric_name
from sim.model.travel import Floats

FEWEST_VALUES = 3
# Uneven values that span this factor are taken by doublings.
WIDE_SPAN = 8
MOST_EFFECTS = 2
# A further order is priced where a stretch gains this part of the orders served before it.
LEAST_GAIN = 0.05


def is_numeric(analysis: Analysis, key: str) -> bool:
    names, values = Names(analysis.outline), analysis.outline.axes[key]
    numbers = {names.number(key, value) for value in values}
    is_of_one_kind = len({names.is_time(key, value) for value in values}) == 1
    return None not in numbers and is_of_one_kind and len(numbers) == len(values) >= FEWEST_VALUES


def price_of_a_step(analysis: Analysis, key: str, at: int, aim: str) -> str | None:
    """Tell what a step of `key` changes, with the other keys as in the setting `at`."""
    settings, names = analysis.figures.settings, Names(analysis.outline)
    others = {name: value for name, value in settings[at].items() if name != key}
    has_result = np.isfinite(analysis.overall.means["distance"].mean)
    along = sorted(
        (names.number(key, setting[key]), index)
        for index, setting in enumerate(settings)
        if others.items() <= setting.items() and has_result[index]
    )
    if len(along) < 2 or analysis.overall.means["distance"].size.max() < 2:
        return None
    step, positions = _step(analysis, key, np.array([number for number, _ in along]))
    series = Series([index for _, index in along], positions)
    service = [level.metric for level in analysis.outline.levels]
    metrics = list(dict.fromkeys([*service, "share_served", aim, "distance", "waiting_mean"]))
    # Where a rejection has no price, the edge of serving is the turn that counts.
    first = ["share_served"] if analysis.ranking.serves_first[at] else []
    turns = (turn(analysis, metric, series) for metric in (*first, aim, *metrics))
    corners = [0, *filter(None, [next(filter(None, turns), None)]), len(along) - 1]
    values = [settings[series.settings[corner]][key] for corner in corners]
    changes = [_stretch(analysis, metrics, aim, series, ends) for ends in pairwise(corners)]
    flat = f"nothing clearly changes in {listing((metric_name(analysis, m) for m in metrics), 6)}"
    stretches = [f"{step} means that {told}" if told else flat for told in changes]
    start = names.value(key, values[0]) if names.noun(key) else names.phrase(key, values[0])
    ends = [names.counted(key, value) for value in values[1:]]
    varied = {name: value for name, value in others.items() if len(analysis.outline.axes[name]) > 1}
    opening = f"With {names.label(varied)}, and from" if varied else "From"
    text = f"{opening} {start} to {ends[0]}, {stretches[0]}."
    if stretches[1:]:
        text += f" It turns at {ends[0]}: from there to {ends[1]}, {stretches[1]}."
    return text


def _step(analysis: Analysis, key: str, numbers: Floats) -> tuple[str, Floats]:
    """Return the words for one step, and the values as counts of steps."""
    names, gaps = Names(analysis.outline), np.diff(numbers)
    noun = names.noun(key)
    if names.is_time(key, analysis.outline.axes[key][0]):
        is_long = numbers[-1] - numbers[0] >= 120
        return ("each hour later", numbers / 60) if is_long else ("each 10 min later", numbers / 10)
    is_wide = 0 < WIDE_SPAN * numbers[0] <= numbers[-1] and gaps.max() >= 2 * gaps.min()
    if is_wide and not (noun and "vehicles" in key):
        return "each doubling", np.log2(numbers)
    size = 1 if noun and key.endswith(("vehicles", "docks")) else round(float(gaps.min()), 12)
    if noun:
        return f"each further {noun if size == 1 else f'{size:,.10g} {noun}s'}", numbers / size
    return f"each further {names.amount(key, size)}", numbers / size


def _stretch(
    analysis: Analysis, metrics: list[str], aim: str, series: Series, ends: tuple[int, int]
) -> str:
    """Tell the clear changes: in the first measure of service, in the aim, and then in others."""
    start, end = (series.settings[point] for point in ends)
    shared, effects = analysis.overall.shared_by([start, end]), {}
    for metric in metrics:
        found, scale = slope(analysis, metric, series, *ends), shared.means[metric].mean[start]
        if found.is_clear or shared.holds_here(metric, start)[end]:
            remarks = interval(metric, found, scale) if found.is_clear else ["on these days"]
            effects[metric] = change(analysis, metric, found, scale, remarks)
    kept = sorted(effects, key=lambda metric: metric != aim)[:MOST_EFFECTS]
    told = " and ".join(text for metric, text in effects.items() if metric in kept)
    if told and aim not in effects:
        told += f", with no clear change in {metric_name(analysis, aim)}"
    return told and told + _of_a_further_request(analysis, start, end)


def _of_a_further_request(analysis: Analysis, start: int, end: int) -> str:
    """Set the price of the requests that a stretch gains against that of those before them."""
    shared = analysis.overall.shared_by([start, end])
    if analysis.aim == "distance" or analysis.is_ratio("cost"):
        return ""
    served, cost = (shared.against(metric, start).at(end) for metric in ("served", "cost"))
    means = {m: shared.means[m].mean[[start, end]] for m in ("cost", "cost_rejections", "served")}
    if not (served.is_clear and cost.is_clear and served.mean > 0 and cost.mean > 0):
        return ""
    if means["cost_rejections"].any() or not 0 < LEAST_GAIN * means["served"][0] <= served.mean:
        return ""
    further, before = float(cost.mean / served.mean), means["cost"][0] / means["served"][0]
    return (
        f"; each further order costs {figure('cost', further)}, against "
        f"{figure('cost', before)} for those before"
    )
