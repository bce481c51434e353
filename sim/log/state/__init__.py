"""The fold over events. A live run and a replay both learn all that they know from it."""

from collections.abc import Callable

from sim.log.events import Event
from sim.log.state.books import ImpossibleEventError
from sim.log.state.requests import RequestFold
from sim.log.state.vehicles import VehicleFold
from sim.model.instance import Instance

__all__ = ["ImpossibleEventError", "State"]


class State(RequestFold, VehicleFold):
    def __init__(self, day: Instance) -> None:
        super().__init__(day)
        self._handlers: dict[str, Callable[[Event], None]] = {
            name.removeprefix("_on_"): getattr(self, name)
            for name in dir(self)
            if name.startswith("_on_")
        }

    def apply(self, event: Event) -> None:
        if (time := event["t"]) < self.time:
            raise ImpossibleEventError(f"time runs back from {self.time:g} to {time:g}")
        if self.complete or self.failure is not None:
            raise ImpossibleEventError("the run has already ended")
        self.time = time
        self._handlers[event["event"]](event)

    def _on_failure(self, event: Event) -> None:
        self.failure = event["cause"]

    def _on_end(self, _: Event) -> None:
        self.complete = True
