"""What a scenario's study keys ask for: the axes, the seeds and the baseline."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

from dvrplab.scenario.draft import Draft, Settings
from dvrplab.scenario.schema import Scenario
from dvrplab.scenario.study_keys import StudyKeys
from dvrplab.studies.design.axes import as_number, axes_of, cell, dotted, spread
from dvrplab.studies.outline import VARIANT, Level
from sim import limits
from sim.errors import suggestion


class Grid:
    def __init__(self, draft: Draft, settings: Settings) -> None:
        self.draft = draft
        self.scenario = scenario = draft.validated()
        self.named = {
            name: dict(dotted(changes or {})) for name, changes in scenario.variants.items()
        }
        if self.named and all(self.named.values()) and not isinstance(scenario.baseline, str):
            self.named = {"baseline": {}, **self.named}
        pinned = dict(dotted(settings or {}))  # a key that is set for this call is no longer swept
        swept = {key: values for key, values in dotted(scenario.sweep) if key not in pinned}
        self.axes = ({VARIANT: list(self.named)} if self.named else {}) | axes_of(
            swept, draft.folder
        )
        self.level = self._add_level()
        given = [
            draft.changed({"seed": seed}).validated().seed for seed in self.axes.pop("seed", [])
        ]
        self.seeds = list(dict.fromkeys(given)) or list(
            range(scenario.seed, scenario.seed + scenario.replications)
        )
        self.is_race = any(keys and keys.race for keys in (scenario.goal, scenario.breaking_point))
        self._check_keys()

    def __iter__(self) -> Iterator[dict[str, Any]]:
        runs = math.prod(map(len, self.axes.values())) * len(self.seeds)
        limits.at_most(runs, limits.STUDY_RUNS, "runs", "the study")
        return (
            dict(zip(self.axes, values, strict=True)) for values in product(*self.axes.values())
        )

    def draft_at(self, point: dict[str, Any]) -> Draft:
        plain = self.draft.changed(dict.fromkeys(StudyKeys.model_fields))
        named = plain.changed(self.named.get(point.get(VARIANT, "")))
        return named.changed({key: value for key, value in point.items() if key != VARIANT})

    def baseline(self, own: Scenario) -> dict[str, int | None]:
        """By default it has the values of `own`. A key whose own value is not swept has None."""
        given = self.scenario.baseline or {}
        wanted = {VARIANT: given} if isinstance(given, str) else dict(dotted(given))
        if unknown := wanted.keys() - self.axes.keys():
            raise self.draft.error("baseline", f"{min(unknown)} is not swept")
        usual = dict(dotted(own.model_dump(by_alias=True)))
        usual["optimizer"] = own.optimizer.name
        usual[VARIANT] = next((name for name, changes in self.named.items() if not changes), None)
        indexes: dict[str, int | None] = {}
        for key, values in self.axes.items():
            value = (usual | wanted).get(key)
            found = [index for index, other in enumerate(values) if _is_same(value, other)]
            if key in wanted and not found:
                hint = suggestion(str(value), [str(cell(other)) for other in values])
                raise self.draft.error("baseline", f"{value} is not a value of {key}. {hint}")
            indexes[key] = found[0] if found else None
        return indexes

    def _add_level(self) -> Level | None:
        keys = self.scenario.breaking_point
        if keys is None:
            return None
        [(key, _)] = dotted({keys.key: None})
        if key in self.axes or key == "seed":
            raise self.draft.error("breaking_point.key", f"{key} is already swept")
        self.axes[key] = spread(keys.easy, keys.to, keys.step, "breaking_point")
        bound = keys.at_most if keys.at_least is None else keys.at_least
        return Level(
            key=key, metric=keys.metric, bound=bound or 0.0, is_minimum=keys.at_most is None
        )

    def _check_keys(self) -> None:
        for key in (*self.axes, *(key for changes in self.named.values() for key in changes)):
            if key.partition(".")[0] in (*StudyKeys.model_fields, "seed"):
                raise self.draft.error("sweep", f"{key} is the same for the whole study")
        for name, changes in self.named.items():
            if both := changes.keys() & self.axes.keys():
                raise self.draft.error(
                    f"variants.{name}", f"it sets {min(both)}, which is swept too"
                )


def _is_same(first: Any, second: Any) -> bool:
    number = as_number(first)
    return cell(first) == cell(second) if number is None else number == as_number(second)
