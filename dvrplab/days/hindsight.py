"""The day as it could have gone, had every request been known in advance."""

import time
from pathlib import Path

from agents.simulation import Simulation
from dvrplab.api.run import Script, into_folder
from dvrplab.days.result import PathLike, Run
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.optimizers import Choice, choose
from dvrplab.scenario.schema import Disruptions, OptimizerKeys, Scenario
from dvrplab.scenario.setup import Setup, gather, set_up
from optim.budget import Budgeted
from optim.kernels.threads import thread_limit

HINDSIGHT_HEADER = {"hindsight": True}
_DISPATCHING = ("n_ts", "t_ac", "commitment", "latency", "replan_on", "on_optimizer_error")


def hindsight(
    source: Source = None,
    settings: Settings = None,
    *,
    seed: int | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Run:
    """Find a short day with every release known in advance and still respected.

    The result is heuristic, not a proven bound. Disruptions are left out, and of the optimizer's
    keys only the budget counts. The arguments are those of `run`.
    """
    scenario, reading = gather(draft_of(source, settings, seed))
    budget = scenario.optimizer.model_dump(include={"evaluations", "seconds"})
    scenario, choice = foreseen(scenario, **budget)
    setup = set_up(scenario, reading)
    with thread_limit(threads):
        script = foreseeing(setup)
        return into_folder(setup, choice, script, out, overwrite, progress, HINDSIGHT_HEADER)


def foreseen(scenario: Scenario, **budget: float | None) -> tuple[Scenario, Choice]:
    """Return the scenario without the keys that mean nothing once all is known."""
    optimizer = OptimizerKeys.model_validate({"name": "lns", **budget})
    plain = {key: Scenario.model_fields[key].default for key in _DISPATCHING}
    changes = plain | {"disruptions": Disruptions(), "optimizer": optimizer}
    return scenario.model_copy(update=changes), choose(optimizer, Path())


def foreseeing(setup: Setup) -> Script:
    def script(simulation: Simulation) -> float:
        from optim.lns.hindsight import best_day

        keys, began = setup.scenario.optimizer, time.perf_counter()
        budget = Budgeted(evaluations=keys.evaluations, seconds=keys.seconds)
        found = best_day(simulation.ledger.day, setup.policy, budget, setup.scenario.seed)
        seconds = time.perf_counter() - began
        simulation.play(*found)
        return seconds

    return script
