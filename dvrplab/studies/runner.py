"""Doing the runs that a study's store still lacks, all at once or round by round."""

import pickle
from collections.abc import Iterator
from contextlib import ExitStack, closing

from dvrplab.progress import progress_bar
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.figures import figures_of
from dvrplab.studies.design.design import Design
from dvrplab.studies.outline import Outline, run_id
from dvrplab.studies.selection.race import first_round, next_round
from dvrplab.studies.store import Store
from dvrplab.studies.workers.compiling import Compiler
from dvrplab.studies.workers.jobs import Job, Outcome
from dvrplab.studies.workers.pools import DaskPool, LocalPool, Pool, run_all

Wanted = dict[str, list[int]]


def rounds_of(outline: Outline, store: Store, is_race: bool) -> Iterator[Outline]:
    """Yield the study as it grows. The store must have the runs of each before the next is due.

    A race starts from its first round every time, and sees no run that it has not asked for. It
    thus goes the same way whatever the store held.
    """
    if not is_race:
        yield outline
        return
    race = first_round(outline)
    while True:
        yield (outline := outline.model_copy(update={"race": race}))
        if race.is_over:
            return
        race = next_round(Analysis(figures_of(outline, store)))


class Runner(ExitStack):
    """Keeps its workers from round to round. `new` counts the runs that it was given."""

    def __init__(
        self,
        design: Design,
        store: Store,
        keep_logs: bool,
        processes: int | None,
        scheduler: str | None,
        progress: bool,
    ) -> None:
        super().__init__()
        self._design, self._store, self._keep_logs = design, store, keep_logs
        self._processes, self._scheduler, self._progress = processes, scheduler, progress
        self._pool: Pool | None = None
        self._compiler = Compiler(progress)
        self._seen: set[str] = set()
        self.new = 0

    def missing(self, outline: Outline) -> Wanted:
        """Return the seeds that each digest still needs. A run that fails is asked for once."""
        wanted: Wanted = {}
        for variant, seeds in outline.runs():
            for digest in filter(None, (variant.digest, variant.hindsight)):
                for seed in seeds:
                    if (run := run_id(digest, seed)) not in self._seen:
                        self._seen.add(run)
                        if not self._store.is_done(run, self._keep_logs):
                            wanted.setdefault(digest, []).append(seed)
                            self.new += 1
        return wanted

    def run(self, wanted: Wanted, label: str) -> None:
        total, count = sum(map(len, wanted.values())), 0
        pool = self._pool = self._pool or self.enter_context(closing(self._new_pool()))
        with progress_bar(label, total, self._progress, counts=True) as advance:

            def done(job: Job, outcome: Outcome) -> None:
                nonlocal count
                self._store.put(job.id, outcome)
                advance(count := count + 1)

            run_all(pool, self._jobs(wanted), done)

    def _new_pool(self) -> Pool:
        if self._scheduler:
            return DaskPool(self._scheduler, self._design.code.packed())
        from loky import cpu_count

        # A process starts only once it has a job.
        return LocalPool(min(self._processes or cpu_count(), 2 * self._design.outline.size))

    def _jobs(self, wanted: Wanted) -> Iterator[Job]:
        reading, day = None, pickle.dumps(None)
        for digest, recipe in self._design.recipes(set(wanted)):
            if recipe.reading is not reading:
                reading, day = recipe.reading, pickle.dumps(recipe.reading)
            if self._scheduler is None:
                self._compiler.prepare(recipe)
            packed = recipe.packed(with_code=self._scheduler is not None)
            for seed in wanted[digest]:
                yield Job(run_id(digest, seed), packed, day, seed, self._keep_logs)
