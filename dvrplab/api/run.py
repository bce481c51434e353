"""Simulating one day."""

from dvrplab.api._run_folder import open_day, save_run
from dvrplab.days.dispatching import build_optimizers, dispatch
from dvrplab.days.result import Run
from dvrplab.paths import PathLike
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.setup import prepare
from optim.kernels.threads import thread_limit


def run(
    source: Source = None,
    settings: Settings = None,
    *,
    seed: int | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Run:
    """Simulate a day.

    `source` is a scenario or instance file, a log, a shipped scenario's name, a mapping of scenario
    keys, or nothing for the built-in day. `settings` has dotted keys, as `--set` does; its
    `optimizer` may be a class or an object. With `out`, the log, summary, schedule and report go
    into that folder. Raises InputError for bad input, and OptimizerError if the optimizer fails.
    """
    setup, choice = prepare(draft_of(source, settings, seed))
    with thread_limit(threads):
        optimizers = build_optimizers(setup, choice)
        with open_day(setup, choice, out, overwrite, progress) as day:
            dispatch(day, optimizers)
            result = day.result()
        return save_run(result, out)
