"""The setting that a study recommends, what it saves, and how sure that is."""

from functools import cached_property
from typing import Any

import numpy as np

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.comparison import plain
from dvrplab.studies.analysis.statistics import ALPHA, Estimate
from dvrplab.studies.selection.contest import SCREEN_ALPHA, Contest
from dvrplab.studies.selection.evidence import Evidence, over_days
from dvrplab.studies.selection.terms import Terms, terms_of

# A setting this many indifference zones behind is not called as good, though that may be chance.
FAR_BEHIND = 5


class Recommendation:
    """`pick` is None if no setting holds the levels.

    In a race, a pick is judged again on fresh seeds, and those that fail there are `struck`. What
    is said of the pick comes from `witness`: the fresh seeds, or else the study's own.
    """

    def __init__(self, analysis: Analysis, terms: Terms) -> None:
        self.analysis, self.terms, self.baseline = analysis, terms, analysis.figures.baseline
        race, evidence = analysis.outline.race, over_days(analysis, terms.levels)
        self.struck: list[int] = []
        self.witness, self.is_confirmed, self.unconfirmed = analysis, False, None
        while True:
            self.contest = contest = Contest(terms, evidence, self.struck)
            # Unasked, a study advises a change only if no pick among many could be the cause.
            alpha = ALPHA if analysis.outline.goal else contest.alpha
            self.pick = pick = contest.pick(alpha if race else alpha / 2)
            if race is None or pick is None:
                break
            if pick not in race.confirmed:
                self.unconfirmed = pick
                break
            if not self._fails_afresh(pick):
                self.pick = self._unless_luck(pick)
                self.witness, self.is_confirmed = self._fresh, True
                break
            self.struck.append(pick)
        self.checks = (self._afresh if self.is_confirmed else evidence).checks

    @cached_property
    def _fresh(self) -> Analysis:
        assert self.analysis.figures.fresh is not None
        return Analysis(self.analysis.figures.fresh)

    @cached_property
    def _afresh(self) -> Evidence:
        return over_days(self._fresh, self.terms.levels)

    def _fails_afresh(self, pick: int) -> bool:
        """It fails a level clearly, or on the mean of all its seeds, or it has no result."""
        for before, after in zip(self.contest.evidence.checks, self._afresh.checks, strict=True):
            seeds = self.analysis.figures.seeds[pick], self._fresh.figures.seeds[pick]
            room = np.array([before.found.mean[pick], after.found.mean[pick]]) - after.level.bound
            misses = (room @ seeds < 0) == after.level.is_minimum and not after.holds[pick]
            if misses or after.confidence[pick] < ALPHA:
                return True
        return bool(np.isnan(self._fresh.overall.means[self.terms.metric].mean[pick]))

    def _unless_luck(self, pick: int) -> int:
        """Go back to today's setting if a lead that was never sure is gone on fresh seeds."""
        terms, contest, today = self.terms, self.contest, self.terms.today
        if today is None or not contest.rivals(pick)[today] or self._fails_afresh(today):
            return pick
        is_sure = contest.is_behind(pick, contest.alpha)[today]
        is_gone = terms.sign * self._fresh.overall.against(terms.metric, today).mean[pick] >= 0
        is_smaller = terms.vehicles[pick] < terms.vehicles[today]
        return today if is_gone and not is_sure and not is_smaller else pick

    @cached_property
    def saving(self) -> Estimate:
        """By how much the pick is better than the baseline, in the metric's overall figure."""
        assert self.pick is not None
        found = self.witness.overall.against(self.terms.metric, self.baseline)
        found = found.at(self.pick).times(-self.terms.sign)
        if self.is_confirmed and not self.analysis.is_pooled:  # fresh seeds bring no fresh dates
            return found
        # The pick may owe its place to luck, so the interval holds for all that could have had it.
        could_lead = self.contest.rivals(self.pick) & ~self.contest.is_behind(self.pick, ALPHA / 2)
        margin = found.margin(ALPHA / 2 / could_lead.sum())
        return found._replace(low=found.mean - margin, high=found.mean + margin)

    @property
    def baseline_mean(self) -> float:
        return float(self.witness.overall.means[self.terms.metric].mean[self.baseline])

    @cached_property
    def as_good(self) -> list[int]:
        """The other settings that are within the zone of the pick, or not clearly behind it."""
        if (pick := self.pick) is None:
            return []
        contest = self.contest
        gaps, zone = contest.gaps(pick).mean, contest.zone(pick)
        is_open = ~contest.is_behind(pick, ALPHA / 2) & (gaps <= FAR_BEHIND * zone)
        found = np.flatnonzero(contest.rivals(pick) & ((gaps <= zone) | is_open))
        return [index for index in found[np.argsort(gaps[found])].tolist() if index != pick]

    @cached_property
    def within(self) -> float:
        """With 95% confidence, no rival beats the pick by more than this part of its figure."""
        assert self.pick is not None
        contest, scale = self.contest, abs(self.contest.means[self.pick])
        gaps, rivals = contest.gaps(self.pick), contest.rivals(self.pick)
        # Three seeds bound nothing at a corrected level, so those that left early keep the race's.
        seeds = contest.evidence.seeds
        alphas = np.where(seeds < seeds[self.pick], SCREEN_ALPHA, contest.alpha)
        lead = (gaps.margin(alphas) - gaps.mean)[rivals].max()
        return float(np.maximum(lead / scale if scale else np.nan, self.terms.within))

    @cached_property
    def safe_choice(self) -> int | None:
        """The best setting that surely holds the levels, where the pick may not."""
        pick = self.pick
        # A level that holds alike in every run leaves nothing to improve on.
        scattered = (c for c in self.checks if c.found.low[pick] < c.found.high[pick])
        if pick is None or not any(check.confidence[pick] < 1 - ALPHA for check in scattered):
            return None
        is_sure = self.contest.holds & (self.contest.confidence >= 1 - ALPHA)
        is_sure[pick] = False
        return self.contest.first_of(is_sure)

    @cached_property
    def nearest(self) -> int | None:
        return self.contest.nearest() if self.pick is None else None

    @cached_property
    def standings(self) -> list[str]:
        contest = self.contest
        misses = "serves fewer" if self.terms.serves_first else "misses a level"
        words = np.where(contest.holds, "behind", misses).astype(object)
        words[~contest.is_entered] = "lacks results"
        if self.pick is not None:
            is_open = contest.rivals(self.pick) & ~contest.is_behind(self.pick, ALPHA / 2)
            words[is_open], words[self.as_good] = "not clearly behind", "as good"
            words[self.pick] = "recommended"
        elif self.nearest is not None:
            words[self.nearest] = "nearest"
        return words.tolist()

    def as_data(self) -> dict[str, Any] | None:
        if (pick := self.pick) is None:
            return None
        settings, terms, saving = self.analysis.figures.settings, self.terms, self.saving
        mean, race = self.witness.overall.means[terms.metric].at(pick), self.analysis.outline.race
        scale = abs(self.baseline_mean)
        return {
            "setting": dict(settings[pick]),
            "metric": terms.metric,
            **_ends(mean),
            "baseline": dict(settings[self.baseline]),
            "saving": _ends(saving)
            | {"share": plain(float(saving.mean) / scale + 0) if scale else None},
            "levels": [
                {
                    "metric": level.metric,
                    "at_least" if level.is_minimum else "at_most": level.bound,
                    **_ends(found.at(pick)),
                    "confidence": plain(confidence[pick]),
                }
                for level, found, _, confidence in self.checks
            ],
            "as_good": [dict(settings[index]) for index in self.as_good],
            "within": plain(self.within),
            "fresh_seeds": list(race.fresh_seeds) if race and self.is_confirmed else [],
        }


def _ends(found: Estimate) -> dict[str, float | None]:
    # Adding 0 turns a negative zero into a plain one.
    return {end: plain(float(getattr(found, end)) + 0) for end in ("mean", "low", "high")}


def recommendation_of(analysis: Analysis) -> Recommendation | None:
    """Return None for a study that has nothing to choose by, or that is unfinished."""
    race = analysis.outline.race
    if analysis.figures.missing or (race and not race.is_over):
        return None
    terms = terms_of(analysis)
    return Recommendation(analysis, terms) if terms else None
