"""A recommendation in words."""

from collections.abc import Iterator

import numpy as np

from dvrplab.formatting import SHARES, counted, figure
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.statistics import ALPHA
from dvrplab.studies.findings.names import Names, capitalised, listing
from dvrplab.studies.findings.phrases import bound_of, change, has, metric_name
from dvrplab.studies.selection.evidence import LevelCheck
from dvrplab.studies.selection.recommendation import Recommendation


class Advice:
    def __init__(self, found: Recommendation) -> None:
        self._found, self._terms, self._analysis = found, found.terms, found.analysis
        self._who = "the baseline" if self._terms.today is None else "today's setting"
        names = Names(found.analysis.outline)
        self._labels = [names.label(setting) for setting in found.analysis.figures.settings]

    def sentences(self) -> list[str]:
        if (pick := self._found.pick) is None:
            return [self._none_holds(), *self._race()]
        parts = (self._lead(pick), self._levels(pick), self._others(pick), self._race())
        return list(filter(None, map(" ".join, parts)))

    def _none_holds(self) -> str:
        found, nearest = self._found, self._found.nearest
        if nearest is None:
            needed = [self._terms.metric, *(level.metric for level in self._terms.levels)]
            names = listing(metric_name(self._analysis, metric) for metric in dict.fromkeys(needed))
            return f"No setting can be recommended, since none has figures for {names}."
        missed = [
            f"its {self._figure(check, nearest)}, where {bound_of(self._analysis, check.level)} is "
            "needed"
            for check in found.checks
            if not check.holds[nearest]
        ] or ["it held them in the race, but failed on fresh seeds"]
        metric = self._terms.metric
        facts = has(self._analysis, metric, self._analysis.comparable(metric).mean[nearest])
        return (
            f"No setting holds the service levels. The nearest is {self._labels[nearest]}: "
            f"{'; '.join(missed)}. {facts}."
        )

    def _lead(self, pick: int) -> Iterator[str]:
        found, metric = self._found, self._terms.metric
        is_today = pick == self._terms.today and len(self._labels) > 1
        others = "others are" if found.as_good[1:] else "another is"
        remark = ", as today" if is_today else f", though {others} as good" * bool(found.as_good)
        yield f"Recommended: {self._labels[pick]}{remark}."
        yield f"{has(self._analysis, metric, found.witness.overall.means[metric].mean[pick])}."
        if pick != found.baseline:
            yield self._saving(pick)
            if missed := self._missed_by(found.baseline):
                yield f"{capitalised(self._who)} falls short: its {missed}."

    def _missed_by(self, index: int) -> str:
        checks = self._found.contest.evidence.checks
        missed = (c for c in checks if not c.holds[index] and np.isfinite(c.found.mean[index]))
        return ", and its ".join(self._figure(check, index) for check in missed)

    def _saving(self, pick: int) -> str:
        found, metric = self._found, self._terms.metric
        gap, scale = found.saving.times(-self._terms.sign), abs(found.baseline_mean)
        other = f"{self._who} ({self._labels[found.baseline]})"
        if np.isnan(gap.mean):
            return f"There is no result to compare with for {other}."
        if gap.mean == 0:
            return f"That is the same as with {other}."
        way = gap.times(np.sign(gap.mean))
        amount, low, high = (self._amount(float(value)) for value in way[:3])
        if scale and metric not in SHARES and not self._analysis.is_ratio(metric):
            amount += f", or {way.mean / scale:.1%},"
        text = f"That is {amount} {'more' if gap.mean > 0 else 'less'} than with {other}"
        if np.isnan(gap.low):
            return f"{text}, in one run, which gives no interval."
        if gap.is_exact:
            return f"{text}, the same every time."
        is_here = found.witness.overall.holds_here(metric, found.baseline)[pick]
        doubt = ", so it is sure on these days alone" if is_here else ", so it may be chance"
        return f"{text}; the 95% interval is {low} to {high}{doubt * bool(way.low <= 0)}."

    def _amount(self, value: float) -> str:
        metric = self._terms.metric
        if self._analysis.is_ratio(metric):
            return f"{value:.1%}"
        if metric in SHARES:
            return f"{100 * value:.1f} points"
        return figure(metric, value, self._analysis.outline.clock)

    def _figure(self, check: LevelCheck, index: int) -> str:
        analysis, metric = self._analysis, check.level.metric
        value = figure(metric, float(check.found.mean[index]), analysis.outline.clock)
        daily = " a day" if analysis.per_day(metric) < 1 else ""
        return f"{metric_name(analysis, metric)} is {value}{daily}"

    def _levels(self, pick: int) -> Iterator[str]:
        found = self._found
        for check in found.checks:
            level, confidence = bound_of(self._analysis, check.level), check.confidence[pick]
            if np.isnan(confidence):
                sure = f"which holds {level} in one run"
            elif check.found.low[pick] == check.found.high[pick]:
                sure = f"which holds {level} in every run"
            else:
                percent = "over 99%" if confidence > 0.99 else f"{np.floor(100 * confidence):.0f}%"
                sure = f"and it is {percent} sure that {level} holds"
            yield f"Its {self._figure(check, pick)}, {sure}."
        if (safe := found.safe_choice) is not None:
            price = self._change(safe, pick)
            yield f"To be {1 - ALPHA:.0%} sure, take {self._labels[safe]}, with which {price}."
        if "share_served" not in [self._terms.metric, *(c.level.metric for c in found.checks)]:
            yield from self._serving(pick)

    def _change(self, index: int, pick: int) -> str:
        metric, overall = self._terms.metric, self._analysis.overall
        difference = overall.against(metric, pick).at(index)
        return change(self._analysis, metric, difference, abs(overall.means[metric].mean[pick]), [])

    def _serving(self, pick: int) -> Iterator[str]:
        """Serving fewer is the cheapest way to most aims, so it must not pass unseen."""
        found, overall = self._found, self._analysis.overall
        shares = found.witness.overall.means["share_served"].mean
        yield f"{has(self._analysis, 'share_served', shares[pick])}."
        lead = overall.against("share_served", pick)
        is_ahead = (lead.is_clear | np.isnan(lead.error)) & (lead.mean > 0)
        is_priced = self._terms.metric == "cost" and not self._analysis.ranking.serves_first[pick]
        if is_ahead.any() and not (is_priced or found.checks):
            most = int(np.where(is_ahead, lead.mean, 0).argmax())
            yield (
                f"With {self._labels[most]}, {100 * lead.mean[most]:.1f} more of every 100 are "
                "served; a level under goal.require would make that count."
            )

    def _others(self, pick: int) -> Iterator[str]:
        found = self._found
        if found.as_good:
            others = listing(self._labels[index] for index in found.as_good)
            yield f"As good, or too close to tell: {others}."
        leader, contest = found.contest.leader, found.contest
        if leader is not None and -contest.gaps(pick).mean[leader] > contest.zone(pick):
            lead = self._change(leader, pick)
            yield f"With {self._labels[leader]}, {lead}, but that may be chance."
        if contest.rivals(pick).sum() < 2:
            return
        holding = " that holds the levels" if found.checks else ""
        holding += " that serves as many" if self._terms.serves_first else ""
        if key := self._terms.key:
            holding += f" with the same {Names(self._analysis.outline).title(key)}"
        if np.isfinite(found.within):
            yield f"With 95% confidence, no setting{holding} beats it by over {found.within:.1%}."

    def _race(self) -> Iterator[str]:
        outline, found = self._analysis.outline, self._found
        if outline.race is None:
            return
        yield race_runs(self._analysis)
        if found.is_confirmed:
            fresh = counted(len(outline.race.fresh_seeds), "fresh seed")
            yield f"The figures of the recommendation are from {fresh}, which had no part in it."
        if found.struck:
            yield f"Failed on fresh seeds: {listing(self._labels[n] for n in found.struck)}."


def race_runs(analysis: Analysis) -> str:
    outline = analysis.outline
    grid = len(outline.variants) * len(outline.seeds)
    return f"The race took {counted(outline.size, 'run')}, where the full grid has {grid:,}."
