"""Turning an order log into the log of the day as it really went."""

from dvrplab.api._overwriting import check_folder
from dvrplab.api._run_folder import new_log, save_run
from dvrplab.days.observed.reconstruction import reconstruction_of
from dvrplab.days.observed.sources import real_day
from dvrplab.days.result import Run
from dvrplab.days.working_day import WorkingDay
from dvrplab.paths import PathLike
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.optimizers import choose


def reconstruct(
    source: Source,
    settings: Settings = None,
    *,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> Run:
    """Rebuild a day from an order log with a vehicle and a completion time, or from its scenario.

    The summary also has the `vehicle_names` in the order of their numbers, and the `findings`:
    what is odd in the file, and which rules the day broke. Its waits run until completion.
    """
    draft = draft_of(source, settings)
    check_folder(out, overwrite)
    setup, real, events = reconstruction_of(real_day(draft))
    choice = choose(setup.scenario.optimizer, draft.folder)  # for the day's forks
    with new_log(out, overwrite) as file:
        day = WorkingDay(setup, choice, file, {"format_version": 2, "real": real})
        for event in events:
            day.simulation.log.record(**event)
        run = day.result()
    return save_run(run, out)
