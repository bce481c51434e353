"""A scenario's goal and service levels, checked against what its study can measure."""

from collections.abc import Iterator, Sequence
from itertools import product

from dvrplab.formatting import SHARES
from dvrplab.scenario.draft import Draft
from dvrplab.scenario.goal import GoalKeys
from dvrplab.studies.design.axes import as_number
from dvrplab.studies.outline import HINDSIGHT, Goal, Outline, Requirement
from sim.errors import suggestion
from sim.log.bill import BILL, PARTS
from sim.log.metrics import QUEUEING

_NEEDS = {
    **dict.fromkeys(BILL, "prices. Give some, such as costs.per_vehicle"),
    **dict.fromkeys(QUEUEING, "docks. Give depot.loading_time and depot.docks"),
    **dict.fromkeys(HINDSIGHT, "`hindsight: true`"),
    "hindsight_cost": "prices and `hindsight: true`",
}
# On every day, the first of each pair is no more than the second.
_NO_MORE_THAN = {
    ("share_on_time", "share_served"),
    ("lateness_mean", "lateness_max"),
    ("queueing_mean", "queueing"),
    ("late", "served"),
    *product(("served", "rejected", "cancelled", "late"), ["requests"]),
    *product((*PARTS, "cost_per_order"), ["cost"]),
}
_CAN_PASS_100_PERCENT = ("utilisation", "hindsight_gap")


def goal_of(keys: GoalKeys | None, outline: Outline, draft: Draft) -> Goal | None:
    """A goal that says nothing but `race` leaves a breaking point to itself."""
    if keys is None or (outline.level and keys.model_fields_set <= {"race"}):
        return None
    aim, key = keys.maximize or keys.minimize, f"goal.{'max' if keys.maximize else 'min'}imize"
    if aim in outline.setting_keys:
        _check_swept_aim(aim, key, keys, outline, draft)
    elif aim:
        check_metric(aim, key, outline, draft, outline.setting_keys)
    levels = list(_requirements(keys, outline, draft))
    _refuse_contradictions(levels, draft)
    return Goal(aim=aim, is_maximum=bool(keys.maximize), levels=levels, within=keys.within)


def check_metric(
    metric: str, key: str, outline: Outline, draft: Draft, others: Sequence[str] = ()
) -> None:
    is_unpriced = metric in BILL and key.startswith("goal") and not outline.has_costs_throughout
    if metric in outline.metrics and not is_unpriced:
        return
    if is_unpriced and outline.has_costs:
        raise draft.error(key, f"{metric} needs prices in every setting, and some have no `costs`")
    if metric in _NEEDS:
        raise draft.error(key, f"{metric} needs {_NEEDS[metric]}.")
    hint = suggestion(metric, [*outline.metrics, *_NEEDS, *others])
    kind = "metric or swept key" if others else "metric"
    raise draft.error(key, f"there is no {kind} '{metric}'. {hint}")


def _check_swept_aim(aim: str, key: str, keys: GoalKeys, outline: Outline, draft: Draft) -> None:
    values = outline.axes[aim]
    kinds = {":" in str(value) for value in values}
    if any(as_number(value) is None for value in values) or len(kinds) > 1:
        raise draft.error(key, f"the values of {aim} must be all numbers or all clock times")
    if not keys.require:
        raise draft.error(
            key,
            f"nothing holds {aim} back, so the end of its range would win. Add a service level, "
            "such as goal.require: {share_served: {at_least: 98%}}",
        )


def _requirements(keys: GoalKeys, outline: Outline, draft: Draft) -> Iterator[Requirement]:
    for metric, bounds in keys.require.items():
        check_metric(metric, key := f"goal.require.{metric}", outline, draft)
        for side, bound in bounds.model_dump(exclude_none=True).items():
            if metric in SHARES and metric not in _CAN_PASS_100_PERCENT and bound > 1:
                problem = f"{bound:g} is more than all; write a share as 0.98 or 98%"
                raise draft.error(f"{key}.{side}", problem)
            if bound < 0 and metric != "hindsight_gap":
                raise draft.error(f"{key}.{side}", f"{metric} is never below 0; give 0 or more")
            yield Requirement(metric=metric, bound=bound, is_minimum=side == "at_least")


def _refuse_contradictions(levels: list[Requirement], draft: Draft) -> None:
    floors = {level.metric: level.bound for level in levels if level.is_minimum}
    ceilings = {level.metric: level.bound for level in levels if not level.is_minimum}
    for (low, least), (high, most) in product(floors.items(), ceilings.items()):
        if (low, high) in _NO_MORE_THAN and least > most:
            raise draft.error(
                f"goal.require.{low}",
                f"it is never above {high}, so it cannot be at least {least:g} while that is at "
                f"most {most:g}. Loosen one of the two.",
            )
    wants_all = floors.get("share_served") == 1 or ceilings.get("rejected") == 0
    if wants_all and (floors.get("rejected", 0) > 0 or ceilings.get("share_served", 1) < 1):
        problem = "one level has every request served, and another has some rejected. Remove one."
        raise draft.error("goal.require", problem)
