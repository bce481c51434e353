"""A day that is set up and has its header, for something to drive, and the run that it gives."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import IO, Any

from agents.simulation import Simulation
from dvrplab.days.result import Run
from dvrplab.progress import progress_bar
from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.setup import Setup
from dvrplab.version import __version__
from sim.log.events import Event
from sim.log.instance_data import data_of
from sim.log.versions import version_needed
from sim.log.writer import Listener
from sim.model.instance import Instance


class WorkingDay:
    """Whatever drives `simulation` adds the time that it spent planning to `seconds_optimizer`.

    `file` gets the log, and `header` has further keys for its first line.
    """

    def __init__(
        self,
        setup: Setup,
        choice: Choice,
        file: IO[bytes] | None = None,
        header: Mapping[str, Any] | None = None,
        listeners: Sequence[Listener] = (),
    ) -> None:
        self.setup, self._scenario = setup, setup.resolved(choice)
        self.simulation = Simulation(
            setup.instance, setup.policy, setup.disruptions, setup.scenario.seed, file, listeners
        )
        self.seconds_optimizer, self._began = 0.0, time.perf_counter()
        self.simulation.log.begin(_header(setup, self._scenario, header or {}))

    def result(self) -> Run:
        """Flush the log, and sum the day up."""
        self.simulation.log.flush()
        seconds = {
            "seconds_total": time.perf_counter() - self._began,
            "seconds_optimizer": self.seconds_optimizer,
        }
        ledger, instance = self.simulation.ledger, self.setup.instance
        return Run(ledger.summary() | seconds, self._scenario, None, instance, ledger.state)


def _header(setup: Setup, scenario: dict[str, Any], further: Mapping[str, Any]) -> Event:
    is_new = bool(setup.disruptions.breakdown_share or {"slice_length", "forecast"} & {*scenario})
    return {
        "t": setup.instance.opens,
        "event": "header",
        "format_version": version_needed(setup.instance, has_newer_settings=is_new),
        "version": __version__,
        **further,
        "scenario": scenario,
        "instance": data_of(setup.instance),
    }


@contextmanager
def day_progress(instance: Instance, shown: bool) -> Iterator[list[Listener]]:
    """Yield the listeners that move a progress bar through the day."""
    with progress_bar("Simulating", instance.day_length, shown) as advance:

        def follow(event: Event) -> None:
            if event["event"] in ("epoch", "end"):
                advance(event["t"] - instance.opens)

        yield [follow] if shown else []
