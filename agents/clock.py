"""SimPy's environment, with exact times and a fixed order for simultaneous events.

With both, what happens next depends on the state alone, and not on when a wait began or who asked
first. That is what lets a fork take up a day in the middle and go on exactly as its parent did.
"""

import math
from collections.abc import Generator
from enum import IntEnum
from typing import Any

import simpy
from simpy.events import NORMAL, EventPriority
from simpy.resources.base import Get, Put

from sim.limits import VEHICLES

Process = Generator[simpy.Event, Any, None]


class Turn(IntEnum):
    """The order of simultaneous events. Driver v has the turn `DRIVERS + v`."""

    ARRIVALS = 2  # SimPy's own priorities, 0 and 1, start, interrupt and end processes
    CANCELLATIONS = 3
    DRIVERS = 4
    DISPATCHER = DRIVERS + VEHICLES + 1


class Clock(simpy.Environment):
    """A process's turn is the priority of its timeouts, and of what a resource grants it.

    Its start, an interrupt and any other event reach it at once, as usual. It then yields
    `timeout(0)` to wait for its turn.
    """

    def __init__(self, initial_time: float) -> None:
        super().__init__(initial_time)
        self._turns: dict[simpy.Process | None, EventPriority] = {}

    def start(self, generator: Process, turn: int) -> simpy.Process:
        """Start a process that has this turn."""
        process = self.process(generator)
        self._turns[process] = EventPriority(int(turn))
        return process

    def schedule(
        self, event: simpy.Event, priority: EventPriority = NORMAL, delay: float = 0
    ) -> None:
        if isinstance(event, simpy.Timeout):
            priority = self._turns.get(self.active_process, priority)
        elif isinstance(event, (Put, Get)):
            priority = self._turns.get(event.proc, priority)
        simpy.Environment.schedule(self, event, priority, delay)  # `super()` is slower

    def at(self, time: float) -> simpy.Event:
        """Return a timeout that ends exactly at `time`: at once if past, and never if infinite."""
        now = self.now
        if time <= now:
            return simpy.Timeout(self, 0)
        if time == math.inf:
            return self.event()
        if now + (time - now) == time:
            return simpy.Timeout(self, time - now)
        return self.start(self._approach(time), self._turns.get(self.active_process, NORMAL))

    def _approach(self, time: float) -> Process:
        """Rounding can make every delay miss a time. From just short of it, the rest is exact."""
        yield self.timeout(math.nextafter(time - self.now, 0))
        yield self.at(time)
