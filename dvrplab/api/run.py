"""Simulating one day."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from agents.planner import Planner
from agents.simulation import Past, Simulation
from dvrplab.days.result import PathLike, Run, check_folder, new_log, save_run
from dvrplab.days.warm_up import warm_up
from dvrplab.progress import progress_bar
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.setup import Setup, prepare
from dvrplab.version import __version__
from optim.kernels.threads import thread_limit
from sim.log.events import Event
from sim.log.instance_data import data_of

# Lives the day, and returns the seconds that its optimizer took.
Script = Callable[[Simulation], float]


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
        return into_folder(setup, choice, dispatching(setup, choice), out, overwrite, progress)


def into_folder(
    setup: Setup,
    choice: Choice,
    script: Script,
    out: PathLike | None,
    overwrite: bool,
    progress: bool,
    header: Mapping[str, Any] | None = None,
) -> Run:
    folder = None if out is None else Path(out)
    check_folder(folder, overwrite)
    warm_up(choice, progress)
    with new_log(folder, overwrite) as file:
        result = live(setup, choice, script, file, progress, header, folder)
    save_run(result)
    return result


def live(
    setup: Setup,
    choice: Choice,
    script: Script,
    file: IO[bytes] | None,
    progress: bool = False,
    header: Mapping[str, Any] | None = None,
    folder: Path | None = None,
) -> Run:
    instance, resolved = setup.instance, setup.resolved(choice)
    with progress_bar("Simulating", instance.day_length, progress) as advance:

        def follow(event: Event) -> None:
            if event["event"] in ("epoch", "end"):
                advance(event["t"] - instance.opens)

        listeners = [follow] if progress else []
        seed = setup.scenario.seed
        simulation = Simulation(instance, setup.policy, setup.disruptions, seed, file, listeners)
        began = time.perf_counter()
        # Only breakdowns need version 2, and an older dvrplab can open any other day.
        version = 2 if setup.disruptions.breakdown_share else 1
        first = {"t": instance.opens, "event": "header", "format_version": version}
        about = {"version": __version__, **(header or {}), "scenario": resolved}
        simulation.log.begin(first | about | {"instance": data_of(instance)})
        optimizing = script(simulation)
        simulation.log.flush()
        seconds = {"seconds_total": time.perf_counter() - began, "seconds_optimizer": optimizing}
    ledger = simulation.ledger
    return Run(ledger.summary() | seconds, resolved, folder, instance, ledger.state)


def dispatching(setup: Setup, choice: Choice, past: Past | None = None) -> Script:
    """Build the optimizer now, so that a fault in it comes before any file is touched."""
    fallback = None
    if setup.scenario.on_optimizer_error == "insertion":
        from optim.insertion import Insertion

        fallback = Insertion()
    optimizer = choice.build()

    def script(simulation: Simulation) -> float:
        planner = Planner(optimizer, fallback)
        with _closing(optimizer):
            simulation.dispatch(planner, past)
        return planner.seconds

    return script


@contextmanager
def _closing(optimizer: object) -> Iterator[None]:
    try:
        yield
    finally:
        if callable(close := getattr(optimizer, "close", None)):
            close()
