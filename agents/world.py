"""What every process shares: the clock, the log, and the state that the log gives."""

from dataclasses import dataclass
from functools import cached_property

from agents.alarm import Alarm
from agents.clock import Clock
from sim.log.events import naming
from sim.log.state import State
from sim.log.writer import EventLog
from sim.model.disruptions import DisruptionDraws
from sim.model.instance import Instance
from sim.model.policy import Policy


@dataclass(frozen=True)
class World:
    """Processes read `state`, and change it only by recording events."""

    day: Instance
    policy: Policy
    draws: DisruptionDraws
    clock: Clock
    log: EventLog
    state: State
    dispatcher_alarm: Alarm

    @cached_property
    def names(self) -> list[dict[str, str]]:
        """The fields by which an event names each stop."""
        return [naming(self.day, stop) for stop in range(len(self.day.stops))]

    def cancel_too_late(self, stop: int) -> None:
        """Record that a pair's customer would withdraw it, unless the log has that already."""
        if stop not in self.state.cancelled_too_late:
            self.log.record("cancel_too_late", request=self.day.request_at[stop].id)

    def notify_dispatcher(self, trigger: str) -> None:
        """Wake the dispatcher, if it replans on this trigger or has closed the day."""
        if trigger in self.policy.replan_on or self.clock.now >= self.day.closes:
            self.dispatcher_alarm.ring()
