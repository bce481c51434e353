"""What every process shares: the clock, the log, and the state that the log gives."""

import heapq
import math
from collections.abc import Generator
from dataclasses import dataclass
from enum import IntEnum
from operator import attrgetter
from typing import Any

import simpy

from sim.garbage_collector import collecting_seldom
from sim.limits import VEHICLES
from sim.log.state import State
from sim.log.writer import EventLog
from sim.model.disruptions import DisruptionDraws
from sim.model.instance import Instance
from sim.model.policy import Policy

Process = Generator[simpy.Event, Any, None]


class Turn(IntEnum):
    """The order of simultaneous events. Driver v has the turn `DRIVERS + v`."""

    ARRIVALS = 2  # SimPy's own priorities, 0 and 1, start and end processes
    CANCELLATIONS = 3
    DRIVERS = 4
    DISPATCHER = DRIVERS + VEHICLES + 1


class Clock(simpy.Environment):
    """SimPy with absolute times, since `now + (time - now)` is not always `time`.

    With turns, the order of events depends on the state alone and not on who asked first. That is
    what lets a fork take up a day in the middle and live it exactly as its parent did.
    """

    # SimPy's own property costs a call, and processes read the time at every step.
    now = property(attrgetter("_now"))

    def at(self, time: float, turn: int) -> simpy.Event:
        event = simpy.Event(self)
        event._ok, event._value = True, None
        when = time if time > self._now else self._now
        heapq.heappush(self._queue, (when, turn, next(self._eid), event))  # type: ignore[misc]
        return event

    def run_out(self) -> None:
        """Run until all that is left is waiting for ever."""
        queue = self._queue
        with collecting_seldom():
            while queue and queue[0][0] < math.inf:
                self.step()


class Alarm:
    """A sleep that another process can cut short."""

    def __init__(self, clock: Clock, turn: int) -> None:
        self._clock, self._turn = clock, turn
        self._sleep: simpy.Event | None = None

    def sleep_until(self, time: float) -> simpy.Event:
        self._sleep = self._clock.at(time, self._turn)
        return self._sleep

    def ring(self) -> None:
        sleep, self._sleep = self._sleep, None
        if sleep is not None and sleep.callbacks:
            waking = self._clock.at(self._clock.now, self._turn)
            waking.callbacks, sleep.callbacks = sleep.callbacks, []


@dataclass(frozen=True)
class World:
    """Processes read `state`, and change it only by recording events."""

    day: Instance
    policy: Policy
    draws: DisruptionDraws
    clock: Clock
    log: EventLog
    state: State
    dispatcher: Alarm

    def report_news(self, trigger: str) -> None:
        """Wake the dispatcher, if it replans on such news or has closed the day."""
        if trigger in self.policy.replan_on or self.clock.now >= self.day.closes:
            self.dispatcher.ring()
