"""Figures and their changes as parts of sentences."""

from dvrplab.formatting import SHARES, counted, figure, name_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.statistics import Estimate
from dvrplab.studies.analysis.totals import is_percentile, rule_of
from dvrplab.studies.outline import Requirement

_HAS = {
    "cost": "costs {}",
    "cost_per_order": "costs {} an order",
    "distance": "drives {}",
    "share_served": "serves {} of the requests",
    "share_on_time": "has {} of the requests on time",
    "served": "serves {} requests",
    "rejected": "rejects {} requests",
    "vehicles_used": "uses {} vehicles",
}
_CHANGES = {
    "cost": "the fleet costs {} {}",
    "cost_per_order": "an order costs {} {}",
    "distance": "the fleet drives {} {}",
    "waiting_mean": "customers wait {} {}",
}
_OF_100 = {"share_served": "served", "share_on_time": "on time"}


def metric_name(analysis: Analysis, metric: str) -> str:
    is_daily = analysis.is_pooled and is_percentile(metric)
    return name_of(metric).lower() + " (a mean of the days' own)" * is_daily


def has(analysis: Analysis, metric: str, value: float) -> str:
    """Say what a setting's overall figure is, in a sentence without its full stop."""
    if analysis.is_ratio(metric):
        return f"Its {metric_name(analysis, metric)} is {value:.3f} times the baseline's"
    amount = figure(metric, float(value), analysis.outline.clock)
    text = f"Its {metric_name(analysis, metric)} is {amount}"
    text = f"It {_HAS[metric].format(amount)}" if metric in _HAS else text
    if metric in SHARES or rule_of(metric) != "total":
        return text
    days = counted(int(analysis.days_counted.max()), "day")
    return f"{text} {f'in sum over {days}' if analysis.totals else 'a day'}"


def bound_of(analysis: Analysis, level: Requirement) -> str:
    side = "at least" if level.is_minimum else "at most"
    return f"{side} {figure(level.metric, level.bound, analysis.outline.clock)}"


def change(
    analysis: Analysis, metric: str, found: Estimate, scale: float, remarks: list[str]
) -> str:
    """Say how a metric changes from `scale`."""
    mean, is_more = abs(float(found.mean)), found.mean > 0
    if metric in SHARES:
        points = f"{100 * mean:.1f}" if mean >= 5e-4 else f"{100 * mean:.1g}"
        text = (
            f"{metric_name(analysis, metric)} is {points} points {'higher' if is_more else 'lower'}"
        )
        if metric in _OF_100:
            way = "more" if is_more else "fewer"
            text = f"{points} {way} of every 100 requests are {_OF_100[metric]}"
        return text + (f" ({', '.join(remarks)})" if remarks else "")
    amount = f"{mean / scale:.1%}" if scale > 0 else figure(metric, mean, analysis.outline.clock)
    if metric in _CHANGES:
        text = _CHANGES[metric].format(amount, "more" if is_more else "less")
    else:
        text = f"{metric_name(analysis, metric)} is {amount} {'higher' if is_more else 'lower'}"
    return text + (f" ({', '.join(remarks)})" if remarks else "")


def interval(metric: str, found: Estimate, scale: float) -> list[str]:
    """Return the remark on a change that is clear, as a part of `scale`."""
    if metric in SHARES or not scale > 0:
        return []
    if found.is_exact:
        return ["the same every time"]
    ends = sorted(abs(max(float(end) / scale, -1)) for end in (found.low, found.high))
    return [f"95% interval {ends[0]:.1%} to {ends[1]:.1%}"]
