"""A study's figures in the two forms that settings are judged by."""

from typing import NamedTuple

import numpy as np

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import keeps
from dvrplab.studies.analysis.comparison import Comparison, OnDemand
from dvrplab.studies.analysis.statistics import Estimate, estimate, moments
from dvrplab.studies.outline import Requirement
from sim.model.travel import Floats


class LevelCheck(NamedTuple):
    """By setting: a level's metric, whether its mean holds the level, and how surely."""

    level: Requirement
    found: Estimate
    holds: np.ndarray
    confidence: Floats


class Evidence(NamedTuple):
    """A setting `is_sound` unless it has more failed runs of its own than another."""

    comparison: Comparison
    checks: list[LevelCheck]
    seeds: np.ndarray
    is_sound: np.ndarray


def over_days(analysis: Analysis, levels: list[Requirement]) -> Evidence:
    """For what is said of a setting, which must also hold on other days like the study's."""
    overall = analysis.overall

    def of_a_day(metric: str) -> Estimate:
        if analysis.is_ratio(metric):
            return estimate(analysis.by_day.means[metric].mean)
        return overall.means[metric].times(analysis.per_day(metric))

    checks = [check(level, of_a_day(level.metric), overall.are_repeats) for level in levels]
    return Evidence(overall, checks, analysis.figures.seeds, _is_sound(analysis))


def over_seeds(analysis: Analysis, levels: list[Requirement]) -> Evidence:
    """For a race, whose further seeds can tell it no more than how the study's own days go."""
    values = OnDemand(lambda metric: by_seed(analysis, metric, analysis.is_ratio(metric)))
    comparison = Comparison(values, analysis.figures.baseline, ranking=analysis.ranking)
    checks = [
        check(level, estimate(by_seed(analysis, level.metric)), comparison.are_repeats)
        for level in levels
    ]
    return Evidence(comparison, checks, analysis.figures.seeds, _is_sound(analysis))


def by_seed(analysis: Analysis, metric: str, as_ratio: bool = False) -> Floats:
    """Return a day's figure by setting and seed, over all days."""
    if analysis.totals or not analysis.is_pooled:
        return analysis.overall.values[metric] * analysis.per_day(metric)
    runs = analysis.figures.values[metric]
    if as_ratio:
        runs = runs / analysis.by_day.means[metric].mean[analysis.figures.baseline, :, None]
    return moments(np.moveaxis(runs, 1, 2))[0]


def check(level: Requirement, found: Estimate, are_repeats: np.ndarray) -> LevelCheck:
    sign, holds = -1 if level.is_minimum else 1, keeps(level, found.mean)
    confidence = found.times(sign).confidence_below(sign * level.bound)
    # Runs that differ may still agree on a count. Then only a sign test can speak for it.
    is_by_signs = (found.low == found.high) & holds & ~are_repeats
    return LevelCheck(level, found, holds, np.where(is_by_signs, 1 - 0.5**found.size, confidence))


def _is_sound(analysis: Analysis) -> np.ndarray:
    """A run that fails for every setting, as a bad file's does, is held against none."""
    has_run = np.isfinite(analysis.figures.values["distance"])
    is_given = np.arange(has_run.shape[2]) < analysis.figures.seeds[:, None, None]
    is_excused = ~has_run.any(axis=0) & (is_given.sum(axis=0) > 1)
    is_excused[~has_run.any(axis=(0, 2))] = True
    lost = (is_given & ~has_run & ~is_excused).sum(axis=(1, 2))
    lost = np.where(has_run.any(axis=(1, 2)), lost, np.inf)
    return np.isfinite(lost) & (lost == lost.min())
