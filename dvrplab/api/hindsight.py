"""Planning a day with every release known in advance."""

from dataclasses import replace

from dvrplab.api._run_folder import open_day, save_run
from dvrplab.days.hindsight import HINDSIGHT_HEADER, for_hindsight, play_hindsight, without_past
from dvrplab.days.result import Run
from dvrplab.paths import PathLike
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.setup import gather, set_up
from optim.kernels.threads import thread_limit


def hindsight(
    source: Source = None,
    settings: Settings = None,
    *,
    seed: int | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Run:
    """Find a short day with every release known in advance and still respected.

    The result is heuristic, not a proven bound. Disruptions are left out, and of the optimizer's
    keys only the budget counts. The arguments are those of `run`.
    """
    scenario, reading = gather(draft_of(source, settings, seed).changed({"forecast": None}))
    budget = scenario.optimizer.model_dump(include={"evaluations", "seconds"})
    scenario, choice = for_hindsight(scenario, **budget)
    setup = set_up(scenario, without_past(reading))
    with thread_limit(threads):
        with open_day(setup, choice, out, overwrite, progress, HINDSIGHT_HEADER) as day:
            play_hindsight(day)
            result = replace(day.result(), _is_hindsight=True)
        return save_run(result, out)
