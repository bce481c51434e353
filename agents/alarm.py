"""A sleep that another process can cut short."""

import simpy

from agents.clock import Clock, Process


class Alarm:
    """Interrupts its process only while that sleeps, so no other wait has to expect it."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._sleeper: simpy.Process | None = None

    def sleep_until(self, time: float) -> Process:
        return self.wait_for(self._clock.at(time))

    def wait_for(self, event: simpy.Event) -> Process:
        self._sleeper = self._clock.active_process
        try:
            yield event
        except simpy.Interrupt:
            yield self._clock.timeout(0)  # an interrupt comes out of turn
        self._sleeper = None

    def ring(self) -> None:
        if self._sleeper is not None:
            self._sleeper.interrupt()
            self._sleeper = None
