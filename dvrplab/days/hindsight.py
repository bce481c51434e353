"""The day as it could have gone, had every request been known in advance."""

import time
from dataclasses import replace
from pathlib import Path

from dvrplab.days.working_day import WorkingDay
from dvrplab.scenario.optimizers import Choice, choose
from dvrplab.scenario.past.checks import without_history
from dvrplab.scenario.schema import Disruptions, OptimizerKeys, Scenario
from optim.budget import Budgeted
from optim.support import refuse_unsupported
from sim.formats.reading import Reading

HINDSIGHT_HEADER = {"hindsight": True}
_PLANNING = ("n_ts", "slice_length", "latency", "replan_on", "on_optimizer_error")
_DISPATCHING = (*_PLANNING, "t_ac", "commitment", "forecast")


def for_hindsight(scenario: Scenario, **budget: float | None) -> tuple[Scenario, Choice]:
    """Return the scenario without the keys that mean nothing once all is known."""
    optimizer = OptimizerKeys.model_validate({"name": "lns", **budget})
    plain = {key: Scenario.model_fields[key].default for key in _DISPATCHING}
    changes = plain | {"disruptions": Disruptions(), "optimizer": optimizer}
    return scenario.model_copy(update=changes), choose(optimizer, Path())


def without_past(reading: Reading | None) -> Reading | None:
    """A run's log has its history in its instance."""
    if reading is None or (reading.past is None and reading.instance.history is None):
        return reading
    return replace(reading, instance=without_history(reading.instance), past=None)


def play_hindsight(day: WorkingDay) -> None:
    """Plan all routes before opening, and drive the day along them."""
    from optim.lns import Lns
    from optim.lns.hindsight import best_day

    setup, simulation = day.setup, day.simulation
    refuse_unsupported(Lns, "hindsight", setup.instance)
    keys, began = setup.scenario.optimizer, time.perf_counter()
    budget = Budgeted(evaluations=keys.evaluations, seconds=keys.seconds)
    found = best_day(simulation.ledger.day, setup.policy, budget, setup.scenario.seed)
    day.seconds_optimizer += time.perf_counter() - began
    simulation.play(*found)
