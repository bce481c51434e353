"""What a setting is chosen by: the study's goal, or else its cost."""

from dataclasses import dataclass

import numpy as np

from dvrplab.formatting import SHARES
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.design.axes import as_number
from dvrplab.studies.outline import Goal, Requirement
from sim.model.travel import Floats

# The indifference zone, as a part of the best figure.
WITHIN = 0.01
WITHIN_OF_A_SHARE = 0.001
# Keys that say what befalls a fleet. Nobody chooses these, so only a stated goal picks among them.
_CIRCUMSTANCES = {"disruptions", "generate", "redraw", "volume", "latency", "service_time"}
_CIRCUMSTANCES |= {"travel", "read", "columns", "instance", "date", "rounding"}


@dataclass(frozen=True)
class Terms:
    """Of the settings that hold the `levels`, the least `order` wins, and then the least `metric`.

    `order` is the swept `key` that the goal names, if it does; `sign` is -1 where more of the
    metric is better. If `serves_first`, a setting that clearly serves fewer than another is out.
    """

    metric: str
    sign: int
    within: float
    levels: list[Requirement]
    serves_first: bool
    key: str | None
    order: Floats
    vehicles: Floats
    today: int | None


def terms_of(analysis: Analysis) -> Terms | None:
    outline, figures = analysis.outline, analysis.figures
    goal = outline.goal or (Goal() if _goes_by_cost(analysis) else None)
    if goal is None:
        return None
    sign, order = -1 if goal.is_maximum else 1, np.zeros(len(figures.settings))
    key = goal.aim if goal.aim in outline.setting_keys else None
    if key:
        order = sign * np.array([as_number(setting[key]) for setting in figures.settings])
    metric = analysis.aim if key or not goal.aim else goal.aim
    within = WITHIN_OF_A_SHARE if metric in SHARES else WITHIN
    fleets = [outline.variants[number].vehicles for number in outline.numbers[:, 0]]
    return Terms(
        metric=metric,
        sign=1 if key else sign,
        within=within if goal.within is None else goal.within,
        levels=goal.levels,
        serves_first=not (goal.aim or goal.levels) and bool(analysis.ranking.serves_first.any()),
        key=key,
        order=order,
        vehicles=np.array(fleets, dtype=float),
        today=figures.baseline if outline.has_today else None,
    )


def _goes_by_cost(analysis: Analysis) -> bool:
    outline, ranking = analysis.outline, analysis.ranking
    if outline.level or ranking.aim == "distance" or len(ranking.groups) > 1:
        return False
    swept = [key for key in outline.setting_keys if len(outline.axes[key]) > 1]
    varied = {*swept, *(key for variant in outline.variants for key in variant.changes)}
    return bool(swept) and not any(key.partition(".")[0] in _CIRCUMSTANCES for key in varied)
