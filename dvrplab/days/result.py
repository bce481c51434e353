"""What a run gives back, and the folder that it leaves."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from dvrplab.scenario.files import LOG_NAME
from sim.errors import InputError
from sim.files.saving import save_json
from sim.formats.geojson import write_geojson
from sim.formats.schedules import write_schedule, write_solution
from sim.log.schedule import Row, schedule_of
from sim.log.state import State
from sim.model.instance import Instance

PathLike = str | os.PathLike[str]

REPORT_NAME, COMPARISON_NAME, STUDY_NAME = "report.html", "comparison.json", "study.json"
RUN_FILES = (
    LOG_NAME,
    f"{LOG_NAME}.gz",
    "summary.json",
    "schedule.csv",
    COMPARISON_NAME,
    REPORT_NAME,
)


@dataclass(frozen=True)
class Run:
    """`summary` is what `--json` prints, and `scenario` has every key as it was resolved.

    A fork also has a `comparison` with its parent, as `compare` gives it.
    """

    summary: dict[str, Any]
    scenario: dict[str, Any]
    folder: Path | None
    _instance: Instance = field(repr=False)
    _state: State = field(repr=False)
    comparison: dict[str, Any] | None = None

    @property
    def schedule(self) -> list[Row]:
        """The rows of schedule.csv as named tuples; with a clock, in minutes from midnight."""
        return schedule_of(self._state)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What was taken for granted where the input was silent."""
        return self._instance.assumptions

    def export(self, file: PathLike) -> None:
        """Write the schedule as .csv, as a VRPLIB .sol, or as .geojson."""
        path = check_export(file)
        if path.suffix.lower() == ".geojson":
            write_geojson(self._state, path)
        elif path.suffix.lower() == ".sol":
            write_solution(self.schedule, self._instance, self.summary["distance"], path)
        else:
            write_schedule(self.schedule, self._instance.clock, path)


def check_export(file: PathLike) -> Path:
    if Path(file).suffix.lower() not in (".csv", ".sol", ".geojson"):
        raise InputError(f"{file}: the name must end in .csv, .sol or .geojson")
    return Path(file)


def refuse_to_overwrite(path: Path, overwrite: bool) -> None:
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: already exists. Choose another name, or add --overwrite.")


def check_folder(folder: Path | None, overwrite: bool) -> None:
    if folder is None:
        return
    if os.path.lexists(folder / STUDY_NAME):
        raise InputError(f"{folder}: holds a study. Choose another folder.")
    if not overwrite and any(os.path.lexists(folder / name) for name in RUN_FILES):
        raise InputError(
            f"{folder}: already holds a run. Choose another folder, or add --overwrite."
        )


@contextmanager
def new_log(folder: Path | None, overwrite: bool) -> Iterator[IO[bytes] | None]:
    """Open the folder's log. What an earlier run left goes first, so that no two are mixed."""
    if folder is None:
        yield None
        return
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in RUN_FILES if overwrite else ():
            (folder / name).unlink(missing_ok=True)
        with (folder / LOG_NAME).open("xb", buffering=1 << 16) as file:
            yield file
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror})") from None


def save_run(run: Run) -> None:
    if run.folder is not None:
        from dvrplab.api.report import report

        run.export(run.folder / "schedule.csv")
        save_json(run.folder / "summary.json", run.summary)
        report(run.folder)
