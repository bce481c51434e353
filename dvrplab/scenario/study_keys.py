"""The keys that turn a scenario into a study. A single run leaves them aside."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from dvrplab.scenario.goal import GoalKeys
from dvrplab.scenario.values import NumberOrShare, Section, Whole, listed
from sim import limits


class BreakingPoint(Section):
    """Goes from the easy end of a range to the hard one, to find where a service level is lost."""

    key: str
    easy: Any = Field(alias="from")
    to: Any
    step: Any = None
    metric: str = "share_served"
    at_least: NumberOrShare | None = None
    at_most: NumberOrShare | None = None
    race: bool = False
    """Give more seeds only to the values near the edge."""

    @model_validator(mode="after")
    def _has_one_level(self) -> Self:
        if (self.at_least is None) == (self.at_most is None):
            raise ValueError("give the service level as at_least or as at_most")
        return self


class Published(Section):
    """Means from elsewhere: a CSV with the columns instance, algorithm, mean and maybe budget."""

    file: str
    methods: Annotated[list[str], BeforeValidator(listed)] = []
    """Which to show, as `algorithm` or `algorithm budget`; all, if empty."""


class StudyKeys(Section):
    sweep: dict[str, Any] = {}
    """Scenario keys, each with a list, a range {from, to, step}, or a file pattern."""
    variants: dict[str, dict[str, Any] | None] = {}
    """Named sets of changes."""
    baseline: str | dict[str, Any] | None = None
    """What the others are compared with: a variant's name, or values of the swept keys."""
    replications: Annotated[Whole, Field(ge=1, le=limits.STUDY_RUNS)] = 10
    """The number of seeds, counting up from `seed`."""
    goal: GoalKeys | None = None
    breaking_point: BreakingPoint | None = None
    published: Published | None = None
    hindsight: bool = False
    """Also solve each day with every release known, and show the gap to that."""
    keep_logs: bool = True
