"""Simulating the rest of a logged day under other settings."""

import os
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from dvrplab.api._run_folder import open_day, save_run
from dvrplab.api.compare import compare
from dvrplab.days.dispatching import build_optimizers, dispatch
from dvrplab.days.fork import fork_of
from dvrplab.days.observed.model_keys import model_keys
from dvrplab.days.replays.recording import Recording
from dvrplab.days.result import Run
from dvrplab.paths import COMPARISON_NAME, PathLike
from dvrplab.scenario.draft import Settings
from optim.kernels.threads import thread_limit
from sim.errors import InputError
from sim.files.saving import save_json


def fork(
    log: PathLike,
    settings: Settings | PathLike = None,
    *,
    at: float | str,
    out: PathLike | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Run:
    """Keep the events before `at`, and simulate the rest. The result has a `comparison`.

    For a real day, `settings` may be a scenario file, whose speed and service time then hold.
    """
    parent = Recording(log)
    if isinstance(settings, str | os.PathLike):
        settings = model_keys(settings, parent.instance)
    time = parent.time(at)
    if out is not None and Path(out).resolve() == parent.path.parent.resolve():
        raise InputError(f"{out}: holds the log that is being forked. Choose another folder.")
    setup, choice, header, past = fork_of(parent, time, settings)
    optimizers = build_optimizers(setup, choice)
    with thread_limit(threads), TemporaryDirectory() as scratch:
        folder = scratch if out is None else out  # the comparison reads the fork's log
        with open_day(setup, choice, folder, overwrite, progress, header) as day:
            dispatch(day, optimizers, past)
            run = day.result()
        run = save_run(run, out)
        comparison = compare(parent.path, folder)
    if run.folder is not None:
        save_json(run.folder / COMPARISON_NAME, comparison)
    return replace(run, comparison=comparison)
