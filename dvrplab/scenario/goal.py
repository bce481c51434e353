"""The keys of a study's goal. Each docstring is the help that editors show."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_validator

from dvrplab.scenario.changes import plain_key
from dvrplab.scenario.values import NumberOrShare, Section, Share

Name = Annotated[str, AfterValidator(plain_key)]


class Bounds(Section):
    at_least: NumberOrShare | None = None
    at_most: NumberOrShare | None = None

    @model_validator(mode="before")
    @classmethod
    def _says_which_side(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or not keys or keys.keys() - cls.model_fields.keys():
            raise ValueError(
                f"give a level as {{at_least: ..}} or {{at_most: ..}}, not {keys!r:.60}"
            )
        return keys

    @model_validator(mode="after")
    def _can_hold(self) -> Self:
        least, most = self.at_least, self.at_most
        if least is not None and most is not None and least > most:
            raise ValueError(f"no figure is at least {least:g} and at most {most:g}; swap the two")
        return self


class GoalKeys(Section):
    """What a study is to recommend a setting by."""

    minimize: Name | None = None
    """A metric, or a swept number. By default the cost, or else the distance."""
    maximize: Name | None = None
    """The same, where more is better."""
    require: dict[str, Bounds] = {}
    """Service levels: metrics, each with the bounds that its mean must keep."""
    within: Share | None = None
    """A setting this close to the best is as good: by default 1% of it, or 0.1% of a share."""
    race: bool = False
    """Give more seeds only to the settings that are still in contention."""

    @model_validator(mode="after")
    def _has_one_aim(self) -> Self:
        if self.minimize and self.maximize:
            raise ValueError("give minimize or maximize, not both; put the other under `require`")
        return self
