"""Savings in starting and ending that change the whole process, and so are the command's alone."""

import gc
import sys
from collections.abc import Mapping
from importlib import import_module
from typing import Any


def import_structlog_alone() -> None:
    """Where it finds rich, structlog loads most of it, for tracebacks that no log of ours has."""
    if "rich" in sys.modules:
        return
    sys.modules["rich"] = None  # type: ignore[assignment]  # makes its import fail
    try:
        import_module("structlog")
    finally:
        del sys.modules["rich"]


def skip_collecting_at_exit(scenario: Mapping[str, Any]) -> None:
    """Leave the memory to the system, unless a plug-in may count on Python to close its files."""
    from dvrplab.scenario.optimizers import is_safe

    if is_safe(scenario["optimizer"]):
        gc.freeze()
