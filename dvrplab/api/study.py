"""Running a study, or what is left of one."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from dvrplab.paths import REPORT_NAME, PathLike
from dvrplab.reports.study_days import missing_day_pages
from dvrplab.reports.study_page import study_page
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.figures import figures_of
from dvrplab.studies.design.design import Design
from dvrplab.studies.design.grid import Grid
from dvrplab.studies.outline import Outline
from dvrplab.studies.result import Study
from dvrplab.studies.runner import Runner, rounds_of
from dvrplab.studies.store import TABLE_FILES, Store
from sim.errors import InputError
from sim.files.saving import save
from sim.formats.sheets import write_csv


def study(
    source: Source,
    settings: Settings = None,
    *,
    out: PathLike | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    dry_run: bool = False,
    progress: bool = False,
) -> Study:
    """Run every variant with every seed, into `out` (by default studies/NAME).

    Runs that the folder already has are kept. `jobs` is the number of local processes, by default
    one a core; `scheduler` is the address of a Dask cluster to use in their place. A run that
    fails becomes a row with its cause. With `dry_run`, nothing is run or written, and a race that
    has runs to make is counted as its full grid.
    """
    if jobs is not None and (jobs < 1 or scheduler):
        raise InputError("jobs: give 1 or more, and leave it out when there is a scheduler")
    grid = Grid(draft_of(source, settings), settings)
    design = Design(grid)
    store = Store(Path("studies", grid.draft.name) if out is None else Path(out))
    store.check_folder()
    with Runner(design, store, grid.scenario.keep_logs, jobs, scheduler, progress) as runner:
        for outline in rounds_of(design.outline, store, grid.is_race):
            wanted = runner.missing(outline)
            if not dry_run:
                store.put_outline(outline)
                if wanted:
                    runner.run(wanted, _stage(outline))
            elif wanted:  # where a race goes from here is not known, so count the whole grid
                runner.missing(outline := design.outline)
                break
    analysis = Analysis(figures_of(outline, store))
    result = Study(store.folder, outline.size, runner.new, analysis)
    if not dry_run:
        _write_table(store.folder / TABLE_FILES["runs"], result.rows("runs"))
        _write_table(store.folder / TABLE_FILES["summary"], result.rows("summary"))
        _write_table(store.folder / TABLE_FILES["pooled"], result.rows("pooled"))
        for path, page in missing_day_pages(analysis, store):
            save(path, page)
        save(store.folder / REPORT_NAME, study_page(analysis, store, store.folder))
    return result


def _stage(outline: Outline) -> str:
    if outline.race is None:
        return "Running"
    return (
        "Confirming" if outline.race.confirmed else f"Racing to {max(outline.race.seeds):2} seeds"
    )


def _write_table(path: Path, rows: Iterator[dict[str, Any]]) -> None:
    if (first := next(rows, None)) is None:
        path.unlink(missing_ok=True)  # from when the study was another
    else:
        write_csv(path, list(first), (row.values() for row in chain([first], rows)))
