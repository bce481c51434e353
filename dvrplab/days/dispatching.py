"""Driving a day with an optimizer."""

from typing import IO, NamedTuple

from agents.planner import Planner
from agents.simulation import Past
from dvrplab.days.result import Run
from dvrplab.days.working_day import WorkingDay
from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.setup import Setup
from optim.protocol import Optimizer


class Optimizers(NamedTuple):
    """`fallback` plans the epochs at which `chosen` fails."""

    chosen: Optimizer
    fallback: Optimizer | None


def build_optimizers(setup: Setup, choice: Choice) -> Optimizers:
    """Every dispatched day gets its optimizers here, before any file is touched."""
    fallback = None
    if setup.scenario.on_optimizer_error == "insertion":
        from optim.insertion import Insertion

        fallback = Insertion()
    return Optimizers(choice.build(), fallback)


def dispatch(day: WorkingDay, optimizers: Optimizers, past: Past | None = None) -> None:
    """Simulate the day, or what `past` leaves of it, and then close the optimizer."""
    planner = Planner(optimizers.chosen, optimizers.fallback)
    try:
        day.simulation.dispatch(planner, past)
    finally:
        if callable(close := getattr(optimizers.chosen, "close", None)):
            close()
    day.seconds_optimizer += planner.seconds


def simulate(setup: Setup, choice: Choice, file: IO[bytes] | None = None) -> Run:
    """Dispatch a whole day. `file` gets its log."""
    optimizers = build_optimizers(setup, choice)
    day = WorkingDay(setup, choice, file)
    dispatch(day, optimizers)
    return day.result()
