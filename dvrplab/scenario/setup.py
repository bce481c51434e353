"""A scenario made ready to run."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from dvrplab.scenario.day import instance_of
from dvrplab.scenario.draft import Draft
from dvrplab.scenario.generated import defaults_of
from dvrplab.scenario.inputs import POLICY_KEYS, read_inputs
from dvrplab.scenario.optimizers import Choice, choose
from dvrplab.scenario.schema import Generate, Scenario
from dvrplab.scenario.study_keys import StudyKeys
from dvrplab.scenario.times import share_of_day
from sim import limits
from sim.errors import InputError
from sim.formats.reading import Reading
from sim.model.disruptions import Disruptions, RushHour
from sim.model.instance import Instance
from sim.model.policy import Policy

MATRIX_KEYS = ("distances", "durations", "osrm", "streets")

InputReader = Callable[[Scenario, Path], Reading | None]


@dataclass(frozen=True)
class Setup:
    scenario: Scenario
    instance: Instance
    policy: Policy
    disruptions: Disruptions

    def resolved(self, optimizer: Choice) -> dict[str, Any]:
        """Return the scenario with every default and clock time worked out, as the log has it."""
        keys = stated(self.scenario, optimizer) | asdict(self.policy)
        del keys["n_ts" if self.policy.slice_length else "slice_length"]
        keys["disruptions"]["rush_hours"] = [
            {"from": begins, "to": ends, "speed": speed}
            for begins, ends, speed in self.disruptions.rush_hours
        ]
        return keys


def gather(draft: Draft, read: InputReader = read_inputs) -> tuple[Scenario, Reading | None]:
    """Do all that needs the disk, and return the scenario with its file's defaults filled in."""
    scenario = draft.validated()
    reading = read(scenario, draft.folder)
    if reading is None or scenario.instance is None:
        if defaults := defaults_of(scenario.generate or Generate()):
            scenario = draft.over(defaults).validated()
        return scenario.model_copy(update={"generate": scenario.generate or Generate()}), reading
    return draft.over(reading.defaults).validated(), reading


def set_up(scenario: Scenario, reading: Reading | None) -> Setup:
    return setup_on(instance_of(scenario, reading), scenario)


def setup_on(day: Instance, scenario: Scenario) -> Setup:
    keys = {key: getattr(scenario, key) for key in POLICY_KEYS}
    keys["t_co"] = share_of_day(scenario.t_co, day, "t_co")
    keys["replan_on"] = tuple(sorted(set(scenario.replan_on)))
    chances = scenario.disruptions.model_dump(exclude={"rush_hours"})
    disruptions = Disruptions(**chances, rush_hours=_rush_hours(scenario, day))
    if scenario.slice_length and day.day_length / scenario.slice_length > limits.SLICES:
        raise InputError(
            f"slice_length: {scenario.slice_length:g} cuts the day into more than "
            f"{limits.SLICES:,} slices; give at least {day.day_length / limits.SLICES:g}"
        )
    return Setup(scenario, day, Policy(**keys), disruptions)


def prepare(draft: Draft) -> tuple[Setup, Choice]:
    scenario, reading = gather(draft)
    return set_up(scenario, reading), choose(scenario.optimizer, draft.folder)


def stated(scenario: Scenario, optimizer: Choice) -> dict[str, Any]:
    """Return the keys that bear on one run. Files go by name alone, wherever they were found."""
    left_out = {*StudyKeys.model_fields, "description", "optimizer"}
    left_out |= {"n_ts"} if scenario.slice_length else set()
    keys = scenario.model_dump(mode="json", by_alias=True, exclude_none=True, exclude=left_out)
    if scenario.forecast:  # a key of forecast.generate that is not given is today's
        keys["forecast"] = scenario.forecast.model_dump(mode="json", exclude_unset=True)
    files = [(keys, "instance"), (keys.get("forecast", {}), "history")]
    for section, key in (*files, *((keys["travel"], k) for k in MATRIX_KEYS)):
        if key in section:
            section[key] = Path(section[key]).name
    return {k: v for k, v in keys.items() if v != {}} | {"optimizer": optimizer.described()}


def _rush_hours(scenario: Scenario, day: Instance) -> tuple[RushHour, ...]:
    key = "disruptions.rush_hours"
    spells = sorted(
        RushHour(
            share_of_day(spell.begins, day, key), share_of_day(spell.to, day, key), spell.speed
        )
        for spell in scenario.disruptions.rush_hours
    )
    edges = [edge for spell in spells for edge in spell[:2]]
    if any(later < earlier for earlier, later in pairwise(edges)):
        raise InputError(f"{key}: each must end after it begins, and no two may overlap")
    return tuple(spells)
