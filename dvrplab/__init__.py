"""Discrete-event simulation of dynamic vehicle routing. Import from this package alone."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dvrplab.version import __version__

if TYPE_CHECKING:
    from dvrplab.checking import check
    from dvrplab.fitting import fit
    from dvrplab.foreknowledge import hindsight
    from dvrplab.forking import fork
    from dvrplab.generating import generate
    from dvrplab.inspecting import inspect
    from dvrplab.proving import check_optimizer
    from dvrplab.replays.comparing import compare
    from dvrplab.replays.replaying import Replay, replay
    from dvrplab.reports.reporting import report
    from dvrplab.results import Run
    from dvrplab.running import run
    from dvrplab.studies.studying import Study, study
    from optim.protocol import Optimizer, OptimizerError, Plan, Request, Snapshot, Vehicle
    from sim.errors import InputError

# Each name is imported when first used, so that the command starts at once.
_HOMES = {
    "InputError": "sim.errors",
    "Optimizer": "optim.protocol",
    "OptimizerError": "optim.protocol",
    "Plan": "optim.protocol",
    "Replay": "dvrplab.replays.replaying",
    "Request": "optim.protocol",
    "Run": "dvrplab.results",
    "Snapshot": "optim.protocol",
    "Study": "dvrplab.studies.studying",
    "Vehicle": "optim.protocol",
    "check": "dvrplab.checking",
    "check_optimizer": "dvrplab.proving",
    "compare": "dvrplab.replays.comparing",
    "fit": "dvrplab.fitting",
    "fork": "dvrplab.forking",
    "generate": "dvrplab.generating",
    "hindsight": "dvrplab.foreknowledge",
    "inspect": "dvrplab.inspecting",
    "replay": "dvrplab.replays.replaying",
    "report": "dvrplab.reports.reporting",
    "run": "dvrplab.running",
    "study": "dvrplab.studies.studying",
}

__all__ = [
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
    "check",
    "check_optimizer",
    "compare",
    "fit",
    "fork",
    "generate",
    "hindsight",
    "inspect",
    "replay",
    "report",
    "run",
    "study",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'dvrplab' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
