"""Discrete-event simulation of dynamic vehicle routing. Import from this package alone."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dvrplab.version import __version__

if TYPE_CHECKING:
    from dvrplab.api.calibrate import calibrate
    from dvrplab.api.check import check
    from dvrplab.api.check_optimizer import check_optimizer
    from dvrplab.api.compare import compare
    from dvrplab.api.fit import fit
    from dvrplab.api.fork import fork
    from dvrplab.api.generate import generate
    from dvrplab.api.hindsight import hindsight
    from dvrplab.api.inspect import inspect
    from dvrplab.api.reconstruct import reconstruct
    from dvrplab.api.replay import replay
    from dvrplab.api.report import report
    from dvrplab.api.run import run
    from dvrplab.api.start import Day, start
    from dvrplab.api.study import study
    from dvrplab.days.replays.result import Replay
    from dvrplab.days.result import Run
    from dvrplab.studies.result import Study
    from optim.protocol import Optimizer, OptimizerError, Plan, Request, Snapshot, Vehicle
    from sim.errors import InputError

# Each name is imported when first used, so that the command starts at once.
_HOMES = {
    "Day": "dvrplab.api.start",
    "InputError": "sim.errors",
    "Optimizer": "optim.protocol",
    "OptimizerError": "optim.protocol",
    "Plan": "optim.protocol",
    "Replay": "dvrplab.days.replays.result",
    "Request": "optim.protocol",
    "Run": "dvrplab.days.result",
    "Snapshot": "optim.protocol",
    "Study": "dvrplab.studies.result",
    "Vehicle": "optim.protocol",
    "calibrate": "dvrplab.api.calibrate",
    "check": "dvrplab.api.check",
    "check_optimizer": "dvrplab.api.check_optimizer",
    "compare": "dvrplab.api.compare",
    "fit": "dvrplab.api.fit",
    "fork": "dvrplab.api.fork",
    "generate": "dvrplab.api.generate",
    "hindsight": "dvrplab.api.hindsight",
    "inspect": "dvrplab.api.inspect",
    "reconstruct": "dvrplab.api.reconstruct",
    "replay": "dvrplab.api.replay",
    "report": "dvrplab.api.report",
    "run": "dvrplab.api.run",
    "start": "dvrplab.api.start",
    "study": "dvrplab.api.study",
}

__all__ = [
    "Day",
    "InputError",
    "Optimizer",
    "OptimizerError",
    "Plan",
    "Replay",
    "Request",
    "Run",
    "Snapshot",
    "Study",
    "Vehicle",
    "__version__",
    "calibrate",
    "check",
    "check_optimizer",
    "compare",
    "fit",
    "fork",
    "generate",
    "hindsight",
    "inspect",
    "reconstruct",
    "replay",
    "report",
    "run",
    "start",
    "study",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'dvrplab' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
