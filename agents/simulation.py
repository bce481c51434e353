"""One working day: the processes put together and run from one snapshot to the next."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO

from simpy.core import EmptySchedule

from agents.alarm import Alarm
from agents.board import Board
from agents.clock import Clock, Turn
from agents.customers import arrivals, cancellations
from agents.dispatcher import Dispatcher
from agents.driver import Drivers
from agents.plan_checks import checked
from agents.planner import Planner
from agents.planning import Failure, Planning
from agents.playback import playback
from agents.world import World
from optim.protocol import Optimizer, OptimizerError, Plan, Snapshot
from sim.garbage_collector import collecting_seldom
from sim.log.events import Event
from sim.log.ledger import Ledger
from sim.log.writer import Listener, event_log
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
    """One day, run once: by `dispatch`, by `play`, or by `start` and a `step` for each plan."""

    def __init__(
        self,
        instance: Instance,
        policy: Policy,
        disruptions: Disruptions | None = None,
        seed: int = 1,
        file: IO[bytes] | None = None,
        listeners: Sequence[Listener] = (),
        ledger: Ledger | None = None,
    ) -> None:
        self.ledger = ledger = ledger or Ledger(instance, policy)
        self._clock = clock = Clock(ledger.day.opens)
        self.log = event_log(file, clock, [ledger.state.apply, ledger.audit.see, *listeners])
        self._draws = DisruptionDraws(instance, ledger.day, disruptions or Disruptions(), seed)
        self._world = World(
            ledger.day, policy, self._draws, clock, self.log, ledger.state, Alarm(clock)
        )
        self._board = Board(ledger.state, policy, seed)
        self._planning = Planning(self._world, self._board)
        self._has_started = False

    @property
    def snapshot(self) -> Snapshot | None:
        """The snapshot that waits for a plan. None before the start, and once the day is over."""
        return None if self._is_over else self._planning.snapshot

    def start(self, past: Past | None = None, optimizer: Optimizer | None = None) -> None:
        """Run up to the first snapshot with pending requests. `optimizer` is shown the past's."""
        self._start_once()
        unanswered = None if past is None else self._restore(past, optimizer)
        forked = past is not None and past.settings_since == past.until
        drivers = self._start_drivers_and_customers(go_home=True)
        dispatcher = Dispatcher(self._world, self._board, self._planning, drivers)
        self._clock.start(dispatcher.work(unanswered, forked=forked), Turn.DISPATCHER)
        self._run()

    def step(self, plan: Plan) -> None:
        """Answer the snapshot, and run up to the next. A faulty plan raises and changes nothing."""
        self._planning.answer(checked(plan, self._waiting_snapshot(), self._board))
        self._run()

    def fail(self, error: BaseException, fallback: Optimizer | None = None) -> None:
        """Answer with the optimizer's error. Without a fallback, the day ends in OptimizerError."""
        self._waiting_snapshot()
        is_ours = isinstance(error, OptimizerError)
        cause = str(error) if is_ours else f"{type(error).__name__}: {error}"
        self._planning.answer(Failure(cause, fallback))
        try:
            self._run()
        except OptimizerError as failure:
            raise failure from error

    def close(self, cause: str = "abandoned") -> None:
        """End the log of an unfinished day with a `failure`. A day that is over stays as it is."""
        if not self._is_over:
            self.log.record("failure", t=self.ledger.state.time, cause=cause)
            self.log.flush()

    def dispatch(self, planner: Planner, past: Past | None = None) -> None:
        """Simulate the day, or the rest of it, with the planner's plans."""
        with collecting_seldom(), self._closing_on_error():
            self.start(past, planner)
            while (snapshot := self.snapshot) is not None:
                try:
                    self.step(planner.plan(snapshot))
                except (Exception, SystemExit) as error:
                    if self.snapshot is not snapshot:
                        raise  # the plan was taken, so the fault is not the optimizer's
                    self.fail(error, planner.fallback)

    def play(self, routes: Sequence[Route], evaluations: int) -> None:
        """Simulate the day along fixed routes, given by the stops of the ledger's day."""
        self._start_once()
        drivers = self._start_drivers_and_customers(go_home=False)
        self._clock.start(playback(self._world, drivers, routes, evaluations), Turn.DISPATCHER)
        self._run()

    @property
    def _is_over(self) -> bool:
        return self.ledger.state.complete or self.ledger.state.failure is not None

    def _start_once(self) -> None:
        if self._has_started or self._is_over:
            raise RuntimeError("a day can be started only once. Make a new simulation.")
        self._has_started = True

    def _waiting_snapshot(self) -> Snapshot:
        if self.snapshot is None:
            reason = "is over" if self._is_over else "has not started"
            raise RuntimeError(f"no snapshot waits for a plan, since the day {reason}")
        return self.snapshot

    def _restore(self, past: Past, optimizer: Optimizer | None) -> Snapshot | None:
        """Record the past again. Return the snapshot of an epoch that it leaves unanswered."""
        state, snapshot = self.ledger.state, None
        for event in past.events:
            if event["event"] == "epoch":
                snapshot = self._board.snapshot(event["t"], state.last_epoch)
            is_ours = event["event"] == "plan" and event["t"] >= past.settings_since
            if is_ours and optimizer is not None and snapshot is not None and snapshot.pending:
                with suppress(Exception, SystemExit):  # the past has a record of such failures
                    optimizer.plan(snapshot)
            self.log.record(**event)
        self._clock.run(until=self._clock.at(past.until))
        return snapshot if state.is_planning else None

    def _start_drivers_and_customers(self, *, go_home: bool) -> Drivers:
        drivers = Drivers(self._world, go_home=go_home)
        self._clock.start(arrivals(self._world), Turn.ARRIVALS)
        self._clock.start(cancellations(self._world, drivers), Turn.CANCELLATIONS)
        return drivers

    def _run(self) -> None:
        """Run until a snapshot waits for a plan, or nothing is left to happen."""
        clock, planning = self._clock, self._planning
        with collecting_seldom(), self._closing_on_error():
            try:
                while planning.snapshot is None:
                    clock.step()
            except EmptySchedule:
                ends = max(self.ledger.day.closes, self.ledger.state.time)
                self.log.record("end", t=ends, complete=True)
            self.log.flush()  # so that the log is whole if the optimizer kills the process

    @contextmanager
    def _closing_on_error(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            cause = "interrupted" if isinstance(error, KeyboardInterrupt) else str(error)
            self.close(cause or type(error).__name__)
            raise
