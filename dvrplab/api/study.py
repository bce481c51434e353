"""Running a study, or what is left of one."""

import pickle
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, Literal

from dvrplab.days.result import REPORT_NAME, STUDY_NAME, PathLike
from dvrplab.days.warm_up import warm_up
from dvrplab.progress import progress_bar
from dvrplab.reports.study_page import study_page
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import breaking_points
from dvrplab.studies.analysis.figures import figures_of, run_rows
from dvrplab.studies.design.design import Design
from dvrplab.studies.design.grid import Grid
from dvrplab.studies.findings.finding import finding
from dvrplab.studies.outline import Outline, run_id
from dvrplab.studies.store import TABLE_FILES, Store
from dvrplab.studies.workers.jobs import Job, Outcome
from dvrplab.studies.workers.pools import DaskPool, LocalPool, run_all
from sim.errors import InputError, missing_extra
from sim.files.saving import save
from sim.formats.sheets import write_csv


@dataclass(frozen=True)
class Study:
    """`runs` counts the study's runs, and `new` the simulations that were not yet in its folder."""

    folder: Path
    runs: int
    new: int
    _analysis: Analysis = field(repr=False)

    @property
    def failed(self) -> int:
        return self._analysis.figures.failed

    @property
    def finding(self) -> list[str]:
        """What the study found, in sentences."""
        return finding(self._analysis)

    @property
    def breaking_points(self) -> list[dict[str, Any]]:
        return list(breaking_points(self._analysis))

    def rows(
        self, table: Literal["runs", "summary", "pooled"] = "runs"
    ) -> Iterator[dict[str, Any]]:
        """Yield the rows of runs.csv, summary.csv or pooled.csv."""
        if table not in TABLE_FILES:
            raise InputError(f"there is no table '{table}'; choose from {', '.join(TABLE_FILES)}")
        if table == "runs":
            return run_rows(self._analysis.outline, Store(self.folder))
        return self._analysis.summary_rows() if table == "summary" else self._analysis.pooled_rows()

    def to_pandas(self, table: Literal["runs", "summary", "pooled"] = "runs") -> Any:
        try:
            import pandas
        except ImportError:
            raise missing_extra("to_pandas", "pandas") from None
        return pandas.DataFrame(self.rows(table))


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
    fails becomes a row with its cause. With `dry_run`, nothing is run or written.
    """
    if jobs is not None and (jobs < 1 or scheduler):
        raise InputError("jobs: give 1 or more, and leave it out when there is a scheduler")
    grid = Grid(draft_of(source, settings), settings)
    design, keep_logs = Design(grid), grid.scenario.keep_logs
    outline, store = (
        design.outline,
        Store(Path("studies", grid.draft.name) if out is None else Path(out)),
    )
    store.check_folder()
    wanted = _wanted(outline, store, keep_logs)
    new = sum(map(len, wanted.values()))
    if not dry_run:
        save(store.folder / STUDY_NAME, outline.model_dump_json(exclude_defaults=True))
        if new:
            _run(design, store, wanted, keep_logs, jobs, scheduler, progress)
    analysis = Analysis(figures_of(outline, store))
    result = Study(store.folder, len(outline.variants) * len(outline.seeds), new, analysis)
    if not dry_run:
        _write_table(store.folder / TABLE_FILES["runs"], result.rows("runs"))
        _write_table(store.folder / TABLE_FILES["summary"], result.rows("summary"))
        _write_table(store.folder / TABLE_FILES["pooled"], result.rows("pooled"))
        save(store.folder / REPORT_NAME, study_page(analysis))
    return result


def _wanted(outline: Outline, store: Store, keep_logs: bool) -> dict[str, list[int]]:
    """Return the seeds that each digest still needs."""
    digests = dict.fromkeys(d for v in outline.variants for d in (v.digest, v.hindsight) if d)
    needs = (
        (digest, [s for s in outline.seeds if not store.is_done(run_id(digest, s), keep_logs)])
        for digest in digests
    )
    return {digest: seeds for digest, seeds in needs if seeds}


def _run(
    design: Design,
    store: Store,
    wanted: dict[str, list[int]],
    keep_logs: bool,
    processes: int | None,
    scheduler: str | None,
    progress: bool,
) -> None:
    def jobs() -> Iterator[Job]:
        reading, day = None, pickle.dumps(None)
        for digest, recipe in design.recipes(set(wanted)):
            if recipe.reading is not reading:
                reading, day = recipe.reading, pickle.dumps(recipe.reading)
            if scheduler is None:
                warm_up(recipe.choice, progress)  # here, so that the workers find it compiled
            packed = recipe.packed(with_code=scheduler is not None)
            yield from (
                Job(run_id(digest, seed), packed, day, seed, keep_logs) for seed in wanted[digest]
            )

    total, count = sum(map(len, wanted.values())), 0
    pool = (
        DaskPool(scheduler, design.code.packed())
        if scheduler
        else LocalPool(min(processes or _cores(), total))
    )
    with closing(pool), progress_bar("Running", total, progress, counts=True) as advance:

        def done(job: Job, outcome: Outcome) -> None:
            nonlocal count
            store.put(job.id, outcome)
            advance(count := count + 1)

        run_all(pool, jobs(), done)


def _cores() -> int:
    from loky import cpu_count

    return cpu_count()


def _write_table(path: Path, rows: Iterator[dict[str, Any]]) -> None:
    if (first := next(rows, None)) is None:
        path.unlink(missing_ok=True)  # from when the study was another
    else:
        write_csv(path, list(first), (row.values() for row in chain([first], rows)))
