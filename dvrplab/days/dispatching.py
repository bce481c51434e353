"""Driving a day with an optimizer."""

from typing import IO, NamedTuple

from agents.planner import Planner
from agents.simulation import Past
from dvrplab.days.result import Run
from dvrplab.days.working_day import WorkingDay
from dvrplab.scenario.costs import refuse_two_prices_of_waiting
from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.setup import Setup
from optim.protocol import Optimizer
from optim.support import refuse_unsupported
from sim.errors import InputError


class Optimizers(NamedTuple):
    """`fallback` plans the epochs at which `chosen` fails."""

    chosen: Optimizer
    fallback: Optimizer | None


def build_optimizers(setup: Setup, choice: Choice) -> Optimizers:
    """Build a day's optimizers before any file is touched. Refuse a day that they cannot plan."""
    refuse_two_prices_of_waiting(setup.instance, choice)
    fallback = None
    if setup.scenario.on_optimizer_error == "insertion":
        from optim.insertion import Insertion

        fallback = Insertion()
        refuse_unsupported(fallback, "insertion", setup.instance)
    chosen = choice.build()
    try:
        refuse_unsupported(chosen, choice.name, setup.instance)
    except InputError:
        close(chosen)
        raise
    return Optimizers(chosen, fallback)


def close(optimizer: Optimizer) -> None:
    if callable(method := getattr(optimizer, "close", None)):
        method()


def dispatch(day: WorkingDay, optimizers: Optimizers, past: Past | None = None) -> None:
    """Simulate the day, or what `past` leaves of it, and then close the optimizer."""
    planner = Planner(optimizers.chosen, optimizers.fallback)
    try:
        day.simulation.dispatch(planner, past)
    finally:
        close(optimizers.chosen)
    day.seconds_optimizer += planner.seconds


def simulate(setup: Setup, choice: Choice, file: IO[bytes] | None = None) -> Run:
    """Dispatch a whole day. `file` gets its log."""
    optimizers = build_optimizers(setup, choice)
    day = WorkingDay(setup, choice, file)
    dispatch(day, optimizers)
    return day.result()
