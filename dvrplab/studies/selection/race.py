"""Racing a study's settings: which of them get more seeds in the next round.

This is racing by paired t-tests on common random numbers (t-Race, as in irace), with the
indifference zone of Nelson, Swann, Goldsman and Song's screening (2001). As in successive halving,
the longer rounds have room for fewer. A round follows from the results so far alone. So a setting
that was left behind comes back if the leader turns out to miss a level, and no order of finishing
changes the race.
"""

import math

import numpy as np

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import is_found_for_all_days, series_along
from dvrplab.studies.analysis.statistics import ALPHA, estimate
from dvrplab.studies.outline import Level, Outline, Race
from dvrplab.studies.selection.contest import SCREEN_ALPHA, Contest
from dvrplab.studies.selection.evidence import by_seed, check, over_seeds
from dvrplab.studies.selection.recommendation import Recommendation
from dvrplab.studies.selection.terms import Terms, terms_of

# The seeds that every setting gets.
FIRST_SEEDS = 3
# Each round has this many times the seeds of the one before.
GROWTH = 1.5
# Every setting has room for this many seeds, or for this part of all if that is more.
ROOM_SEEDS, ROOM_SHARE = 5, 0.2
# Even the last round has room for this many settings.
LEAST_ROOM = 3
# A race aims to stay under this part of the full grid's runs. A small one may take so many seeds
# a setting, and all seeds for a last round.
BUDGET, LEAST_BUDGET_SEEDS = 0.5, 5
# The first two get this many seeds however clear their order seems, since few show no rare bad day.
FINALISTS_SEEDS = 12
# A pick is confirmed on this many seeds, or on this part of the study's if that is more.
FRESH_SEEDS, FRESH_SHARE = 8, 1 / 3


def first_round(outline: Outline) -> Race:
    most, after = len(outline.seeds), max(outline.seeds) + 1
    fresh = max(min(most, FRESH_SEEDS), math.ceil(FRESH_SHARE * most))
    seeds = [rounds(most)[0]] * len(outline.numbers)
    return Race(seeds=seeds, fresh_seeds=list(range(after, after + fresh)))


def rounds(most: int) -> list[int]:
    """Return how many seeds a setting has had after each round."""
    counts = [FIRST_SEEDS]
    while counts[-1] < most:
        counts.append(math.ceil(GROWTH * counts[-1]))
    return [count for count in counts if count * 1.15 < most] + [most]


def next_round(analysis: Analysis) -> Race:
    outline, race, terms = analysis.outline, analysis.outline.race, terms_of(analysis)
    assert race is not None
    seeds, steps = np.array(race.seeds), np.array(rounds(len(outline.seeds)))
    more = steps[np.minimum(np.searchsorted(steps, seeds, side="right"), len(steps) - 1)]
    goes_on = np.zeros(len(seeds), dtype=bool)
    if outline.level:
        goes_on |= _near_the_edge(analysis, outline.level)
    if terms:
        goes_on |= _in_contention(analysis, terms, more)
    if (goes_on & (more > seeds)).any():
        return race.model_copy(update={"seeds": np.where(goes_on, more, seeds).tolist()})
    if terms and (pick := Recommendation(analysis, terms).unconfirmed) is not None:
        confirmed = sorted({*race.confirmed, pick, analysis.figures.baseline})
        return race.model_copy(update={"confirmed": confirmed})
    return race.model_copy(update={"is_over": True})


def _in_contention(analysis: Analysis, terms: Terms, more: np.ndarray) -> np.ndarray:
    contest, seeds = Contest(terms, over_seeds(analysis, terms.levels)), analysis.figures.seeds
    chances, confidence = contest.chances(), np.nan_to_num(contest.confidence, nan=1)
    may_hold = contest.holds if terms.serves_first else confidence > SCREEN_ALPHA
    is_open = contest.is_entered & may_hold & (chances > SCREEN_ALPHA)
    leader = contest.leader
    front = sorted({n for n in (leader, contest.pick(ALPHA), contest.top_server) if n is not None})
    is_open[front] = False
    goes_on = _with_room(analysis.outline, chances * confidence * is_open, front, more)
    if leader is None:
        return goes_on
    second = contest.first_of(contest.rivals(leader) & (np.arange(len(seeds)) != leader))
    if second is not None:
        goes_on[second] |= seeds[second] < FINALISTS_SEEDS
    # The front keeps up with all others, and gets every seed while anything about it is open.
    is_tested = bool(terms.levels) or len(front) > 1
    goes_on[front] = is_tested or goes_on.any() or seeds[leader] < seeds.max()
    return goes_on


def _with_room(
    outline: Outline, chances: np.ndarray, front: list[int], more: np.ndarray
) -> np.ndarray:
    """Admit the likeliest winners to their next rounds, as far as room and budget go.

    One that is likelier than the leader needs no room, and one that is all but sure no budget.
    """
    assert outline.race is not None
    seeds, most = np.array(outline.race.seeds), len(outline.seeds)
    budget = BUDGET * len(seeds) * most
    # Keep back what the front may still need, a change of leader, and the confirmation.
    budget -= (most - more[front]).sum() + most + 2 * len(outline.race.fresh_seeds)
    budget = max(budget, LEAST_BUDGET_SEEDS * len(seeds) + LEAST_ROOM * most)
    planned = seeds.copy()
    planned[front] = more[front]
    waiting = np.flatnonzero((chances > 0) & (more > seeds))
    for index in waiting[np.argsort(-chances[waiting], kind="stable")]:
        count = more[index]
        room = max(len(seeds) * max(ROOM_SEEDS, ROOM_SHARE * most) // count, LEAST_ROOM)
        has_room = (planned >= count).sum() < room or chances[index] > 0.5
        is_afforded = planned.sum() + count - seeds[index] <= budget
        if (has_room and is_afforded) or chances[index] > 1 - ALPHA:
            planned[index] = count
    planned[front] = seeds[front]
    return planned > seeds


def _near_the_edge(analysis: Analysis, level: Level) -> np.ndarray:
    """Tell which values are in doubt before the first that surely fails, or beside the edge."""
    figures, goes_on = analysis.figures, np.zeros(len(analysis.figures.settings), dtype=bool)
    if is_found_for_all_days(analysis, level.metric):
        days = [by_seed(analysis, level.metric)]
    else:
        days = list(np.moveaxis(figures.values[level.metric], 1, 0))
    for values in days:
        # A figure without scatter is settled here, since the values beside the edge run anyway.
        found = check(level, estimate(values), np.ones(len(values), dtype=bool))
        for _, series in series_along(figures.settings, level.key):
            holds, confidence = found.holds[series], found.confidence[series]
            is_passed = np.cumsum(confidence <= SCREEN_ALPHA) > 0
            is_wanted = ~is_passed & (confidence < 1 - SCREEN_ALPHA)
            edge = len(series) if holds.all() else int(holds.argmin())
            is_wanted[max(edge - 1, 0) : edge + 1] = True
            goes_on[series] |= is_wanted & np.isfinite(confidence)
    return goes_on
