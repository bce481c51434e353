"""The settings held against a goal: which leads, which to pick, and which could still win."""

from functools import cached_property

import numpy as np

from dvrplab.studies.analysis.statistics import ALPHA, Estimate
from dvrplab.studies.selection.evidence import Evidence
from dvrplab.studies.selection.terms import Terms
from sim.model.travel import Floats

# A race gives up a setting at this chance of error: one end of a 95% interval.
SCREEN_ALPHA = ALPHA / 2
# Where serving comes first, a share this far below the best is out even if that may be chance.
LARGE_GAP_IN_SHARE = 0.05


class Contest:
    """The arrays are by setting. Those that are `struck` have failed on fresh seeds."""

    def __init__(self, terms: Terms, evidence: Evidence, struck: list[int] | None = None) -> None:
        self.terms, self.evidence, self._comparison = terms, evidence, evidence.comparison
        self.means = self._comparison.means[terms.metric].mean
        self._numbers = np.arange(len(self.means))
        self.is_entered = evidence.is_sound & np.isfinite(self.means)
        self.holds = self.is_entered & ~np.isin(self._numbers, struck or [])
        self.confidence = np.ones(len(self.means))
        for check in evidence.checks:
            self.holds &= check.holds
            self.confidence = np.minimum(self.confidence, check.confidence)
        self.top_server: int | None = None
        if terms.serves_first and self.holds.any():
            self.top_server = self._best("share_served", -1, self.holds)
            self.holds &= ~self._serves_fewer(self.top_server)
        # Any other setting could have been the one that leads by chance.
        self.alpha = ALPHA / max(int(self.is_entered.sum()) - 1, 1)

    def first_of(self, among: np.ndarray) -> int | None:
        if not among.any():
            return None
        order = self.terms.order
        return self._best(self.terms.metric, self.terms.sign, among & (order == order[among].min()))

    @cached_property
    def leader(self) -> int | None:
        """In a race, a setting that looks better on a few seeds has to catch up before it leads."""
        if (first := self.first_of(self.holds)) is None:
            return None
        rivals, seeds = self.rivals(first), self.evidence.seeds
        return self.first_of(rivals & (seeds == seeds[rivals].max()))

    def gaps(self, other: int) -> Estimate:
        """Return by how much each setting is worse than another."""
        return self._comparison.against(self.terms.metric, other).times(self.terms.sign)

    def zone(self, other: int) -> float:
        return self.terms.within * abs(self.means[other])

    def rivals(self, other: int) -> np.ndarray:
        """Tell which settings hold the levels, and are level with another on the goal's key."""
        order = self.terms.order
        return self.holds & (order == order[other])

    def is_behind(self, other: int, alpha: float) -> np.ndarray:
        """Tell which are worse than another by a one-sided test; with one run, by their means."""
        gaps = self.gaps(other)
        is_clear = gaps.mean > np.nan_to_num(gaps.margin(alpha))
        return is_clear | ((gaps.mean > 0) & self._comparison.holds_here(self.terms.metric, other))

    def pick(self, alpha: float) -> int | None:
        """Of those that are as good as the leader, take the smallest fleet, and then today's.

        Today's is given up only for a lead that is clear at `alpha`.
        """
        if (leader := self.leader) is None:
            return None
        terms, gaps, rivals = self.terms, self.gaps(leader).mean, self.rivals(leader)
        if not terms.levels and terms.metric != "cost":
            rivals = rivals & ~self._serves_fewer(leader)
        is_close = rivals & (gaps <= self.zone(leader)) & ~self.is_behind(leader, ALPHA)
        is_close &= terms.vehicles < terms.vehicles[leader]
        if terms.today is not None and rivals[terms.today]:
            is_close[terms.today] |= not self.is_behind(leader, alpha)[terms.today]
            # A lead that may be chance is no reason to change, but a smaller fleet is.
            is_close[leader] = terms.vehicles[leader] < terms.vehicles[terms.today]
        is_close[leader] |= not is_close.any() or leader == terms.today
        keys = gaps, self._numbers != terms.today, np.nan_to_num(terms.vehicles, nan=np.inf)
        return int(np.lexsort((*keys, ~is_close))[0])

    def nearest(self) -> int | None:
        """Return the setting that misses the levels by least, in sum and relative to each."""
        missed = np.zeros(len(self.means))
        for level, found, holds, _ in self.evidence.checks:
            missed += np.where(holds, 0, np.abs(found.mean - level.bound)) / (abs(level.bound) or 1)
        missed = np.where(self.is_entered & np.isfinite(missed), missed.round(9), np.inf)
        return self.first_of(np.isfinite(missed) & (missed == missed.min()))

    def chances(self) -> Floats:
        """Return the confidence that each setting beats the leader by more than the zone."""
        if (leader := self.leader) is None:
            return np.ones(len(self.means))
        terms, gaps = self.terms, self.gaps(leader)
        # One that is ahead, or would be picked on a tie, has only to draw level.
        wins_ties = (terms.vehicles < terms.vehicles[leader]) | (self._numbers == terms.today)
        needed = np.where((wins_ties & (gaps.error > 0)) | (gaps.mean < 0), 0, -self.zone(leader))
        chances = np.nan_to_num(gaps.confidence_below(needed), nan=1)
        chances[(gaps.mean == 0) & (gaps.error == 0)] = 0
        is_level = terms.order == terms.order[leader]
        return np.where(is_level, chances, terms.order < terms.order[leader])

    def _best(self, metric: str, sign: int, among: np.ndarray) -> int:
        """Settings may have had different seeds, so all are set against one that had the most."""
        seeds = self.evidence.seeds
        longest = int(np.where(among, seeds, -1).argmax())
        gaps = np.nan_to_num(sign * self._comparison.against(metric, longest).mean, nan=np.inf)
        # On a tie in the goal's own metric, the cheaper or shorter day is the better.
        usual = self._comparison.against(self._comparison.aim, longest).mean
        return int(np.lexsort((-seeds, usual, gaps, ~among))[0])

    def _serves_fewer(self, other: int) -> np.ndarray:
        found = self._comparison.against("share_served", other)
        is_clear = found.is_clear | np.isnan(found.error) | (found.mean < -LARGE_GAP_IN_SHARE)
        return (found.mean < 0) & (is_clear | self._comparison.holds_here("share_served", other))
