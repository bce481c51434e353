"""The folder that `run`, `start`, `hindsight` and `fork` leave."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from dvrplab.api._overwriting import check_folder
from dvrplab.days.result import Run
from dvrplab.days.warm_up import warm_up
from dvrplab.days.working_day import WorkingDay, day_progress
from dvrplab.paths import LOG_NAME, RUN_FILES, SCHEDULE_NAME, SUMMARY_NAME, PathLike
from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.setup import Setup
from sim.errors import InputError
from sim.files.saving import save_json


@contextmanager
def open_day(
    setup: Setup,
    choice: Choice,
    out: PathLike | None,
    overwrite: bool,
    progress: bool,
    header: Mapping[str, Any] | None = None,
) -> Iterator[WorkingDay]:
    """Yield a day that logs into `out`, if there is one. Take its result inside the block."""
    check_folder(out, overwrite)
    warm_up(choice, setup, progress, hindsight=bool(header and header.get("hindsight")))
    with new_log(out, overwrite) as file, day_progress(setup.instance, progress) as listeners:
        yield WorkingDay(setup, choice, file, header, listeners)


def save_run(run: Run, out: PathLike | None) -> Run:
    """Add the schedule, summary and report to the closed log. Return the run with its folder."""
    if out is None:
        return run
    from dvrplab.api.report import report

    folder = Path(out)
    run.export(folder / SCHEDULE_NAME)
    save_json(folder / SUMMARY_NAME, run.summary)
    report(folder)
    return replace(run, folder=folder)


@contextmanager
def new_log(out: PathLike | None, overwrite: bool) -> Iterator[IO[bytes] | None]:
    """Open the folder's log. What an earlier run left goes first, so that no two are mixed."""
    if out is None:
        yield None
        return
    folder = Path(out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in RUN_FILES if overwrite else ():
            (folder / name).unlink(missing_ok=True)
        with (folder / LOG_NAME).open("xb", buffering=1 << 16) as file:
            yield file
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror})") from None
