"""Compiling an optimizer before the day starts, so that no budget or timing includes it."""

from dataclasses import replace

from agents.planner import Planner
from agents.simulation import Simulation
from dvrplab.progress import compile_notice
from dvrplab.scenario.optimizers import Choice, is_safe
from optim.protocol import Optimizer, Plan, Snapshot
from sim import generator
from sim.model.costs import Costs
from sim.model.policy import Policy

_warm: set[str] = set()


def warm_up(choice: Choice, progress: bool = False, *, is_simple: bool = True) -> None:
    """Take a built-in optimizer through a tiny day, once in each process for each kind of day."""
    options = {k: v for k, v in choice.described().items() if k not in ("evaluations", "seconds")}
    key = repr((options, is_simple))
    if key in _warm or not is_safe(options):
        return
    day = generator.generate(generator.Recipe(requests=8), seed=0)
    day = generator.with_releases(day, "steady", 0.5, 0.5, seed=0)
    day = day if is_simple else replace(day, costs=Costs(per_distance=1))
    with compile_notice(choice.name, progress):
        optimizer = choice.build()
        for candidate in getattr(optimizer, "candidates", lambda: [optimizer])():
            Simulation(day, Policy(n_ts=4)).dispatch(Planner(_InAHurry(candidate)))
    _warm.add(key)


class _InAHurry:
    def __init__(self, optimizer: Optimizer) -> None:
        self._optimizer = optimizer

    def plan(self, snapshot: Snapshot) -> Plan:
        return self._optimizer.plan(replace(snapshot, budget_share=1e-12))
