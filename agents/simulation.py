"""One working day: the processes put together and run to their end."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from agents.board import Board
from agents.customers import arrivals, cancellations
from agents.dispatcher import Dispatcher
from agents.driver import Drivers
from agents.planner import Planner
from agents.playback import playback
from agents.world import Alarm, Clock, Process, Turn, World
from optim.protocol import OptimizerError, Snapshot
from sim.log.events import Event
from sim.log.ledger import Ledger
from sim.log.writer import EventLog, Listener
from sim.model.disruptions import DisruptionDraws, Disruptions
from sim.model.instance import Instance
from sim.model.policy import Policy
from sim.model.routes import Route


@dataclass(frozen=True)
class Past:
    """The events before `until`, for a fork to go on from.

    The optimizer is shown the snapshots from `settings_since` on again, so that one with a memory
    takes up exactly where the parent's was. Settings that begin at `until` open with an epoch.
    """

    events: Iterable[Event]
    until: float
    settings_since: float


class Simulation:
    def __init__(
        self,
        instance: Instance,
        policy: Policy,
        disruptions: Disruptions | None = None,
        seed: int = 1,
        file: IO[bytes] | None = None,
        listeners: Sequence[Listener] = (),
    ) -> None:
        self.ledger = ledger = Ledger(instance, policy)
        self.log = EventLog(file, [ledger.state.apply, ledger.audit.see, *listeners])
        self._policy = policy
        self._draws = DisruptionDraws(instance, ledger.day, disruptions or Disruptions(), seed)
        self._board = Board(ledger.state, policy, seed)

    def dispatch(self, planner: Planner, past: Past | None = None) -> None:
        """Live the day, or the rest of it, with a dispatcher that asks the planner."""
        unanswered = None if past is None else self._relive(past, planner)
        forked = past is not None and past.settings_since == past.until

        def work(world: World, drivers: Drivers) -> Process:
            return Dispatcher(world, self._board, planner, drivers).work(unanswered, forked=forked)

        try:
            self._run(work, self.ledger.day.opens if past is None else past.until)
        except OptimizerError as error:
            raise error from planner.cause

    def play(self, routes: Sequence[Route], evaluations: int) -> None:
        """Live the day along fixed routes, given by the stops of the ledger's day."""

        def work(world: World, drivers: Drivers) -> Process:
            return playback(world, drivers, routes, evaluations)

        self._run(work, self.ledger.day.opens, go_home=False)

    def _relive(self, past: Past, planner: Planner) -> Snapshot | None:
        """Record the past again. Return the snapshot of an epoch that it leaves unanswered."""
        state, snapshot = self.ledger.state, None
        for event in past.events:
            if event["event"] == "epoch":
                snapshot = self._board.snapshot(event["t"], state.last_epoch)
            is_ours = event["event"] == "plan" and event["t"] >= past.settings_since
            if is_ours and snapshot is not None and snapshot.pending:
                with suppress(Exception, SystemExit):  # the past has a record of such failures
                    planner.ask(snapshot)
            self.log.record(**event)
        return snapshot if state.is_planning else None

    def _run(
        self, manage: Callable[[World, Drivers], Process], now: float, *, go_home: bool = True
    ) -> None:
        day, state, clock = self.ledger.day, self.ledger.state, Clock(now)
        alarm = Alarm(clock, Turn.DISPATCHER)
        world = World(day, self._policy, self._draws, clock, self.log, state, alarm)
        drivers = Drivers(world, go_home=go_home)
        for process in (arrivals(world), cancellations(world, drivers), manage(world, drivers)):
            clock.process(process)
        try:
            clock.run_out()
        except BaseException as error:
            cause = "interrupted" if isinstance(error, KeyboardInterrupt) else str(error)
            self.log.record("failure", t=state.time, cause=cause or type(error).__name__)
            raise
        self.log.record("end", t=max(day.closes, state.time), complete=True)
