"""Doing the runs that a study's store still lacks."""

import math
import pickle
import re
from collections.abc import Hashable, Iterator
from contextlib import closing, suppress

from dvrplab.days.warm_up import warm_up
from dvrplab.progress import progress_bar
from dvrplab.scenario.setup import set_up
from dvrplab.studies.design.design import Design
from dvrplab.studies.outline import Outline, run_id
from dvrplab.studies.store import Store
from dvrplab.studies.workers.jobs import Job, Outcome, Recipe
from dvrplab.studies.workers.pools import DaskPool, LocalPool, run_all
from sim.errors import InputError


def missing_runs(outline: Outline, store: Store, keep_logs: bool) -> dict[str, list[int]]:
    """Return the seeds that each digest still needs."""
    digests = dict.fromkeys(d for v in outline.variants for d in (v.digest, v.hindsight) if d)
    needs = (
        (digest, [s for s in outline.seeds if not store.is_done(run_id(digest, s), keep_logs)])
        for digest in digests
    )
    return {digest: seeds for digest, seeds in needs if seeds}


def run_missing(
    design: Design,
    store: Store,
    wanted: dict[str, list[int]],
    keep_logs: bool,
    processes: int | None,
    scheduler: str | None,
    progress: bool,
) -> None:
    def jobs() -> Iterator[Job]:
        reading, day, warm = None, pickle.dumps(None), set[Hashable]()
        for digest, recipe in design.recipes(set(wanted)):
            if recipe.reading is not reading:
                reading, day = recipe.reading, pickle.dumps(recipe.reading)
            if scheduler is None and (kind := _kind_of(recipe)) not in warm:
                warm.add(kind)
                with suppress(InputError):  # here, so that the workers find it compiled
                    setup = set_up(recipe.scenario, recipe.reading)
                    warm_up(recipe.choice, setup, progress, hindsight=recipe.is_hindsight)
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


def _kind_of(recipe: Recipe) -> Hashable:
    """Return what may call for other kernels, without setting the day up: figures do not."""
    reading, keys = recipe.reading, recipe.scenario
    stated = keys.model_dump_json(exclude={"instance", "date", "optimizer"})
    words = re.sub(r"[\d.]+", "", f"{stated}{recipe.choice.described()}")
    day = reading and reading.instance
    has_past = bool(reading and reading.past and reading.past.history)
    traits = day and (day.is_simple, day.has_pickups, any(r.latest < math.inf for r in day.orders))
    return words, recipe.is_hindsight, has_past, traits


def _cores() -> int:
    from loky import cpu_count

    return cpu_count()
