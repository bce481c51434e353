"""The dispatcher's wait for a plan, which comes from outside the simulation."""

from collections.abc import Generator
from typing import Any, NamedTuple

import simpy

from agents.board import Board
from agents.plan_checks import checked
from agents.world import World
from optim.protocol import Optimizer, OptimizerError, Plan, Snapshot


class Failure(NamedTuple):
    """Why the optimizer has no plan, and which other may make one."""

    cause: str
    fallback: Optimizer | None


class Planning:
    """While `snapshot` is set, the clock must stand still until `answer` is called."""

    def __init__(self, world: World, board: Board) -> None:
        self._world, self._board = world, board
        self._answered = world.clock.event()
        self.snapshot: Snapshot | None = None

    def ask(self, snapshot: Snapshot) -> Generator[simpy.Event, Any, Plan]:
        """Return the plan for a snapshot, once the latency has passed."""
        if not snapshot.pending:
            return Plan([])
        world = self._world
        self.snapshot, self._answered = snapshot, world.clock.event()
        answer: Plan | Failure = yield self._answered
        yield world.clock.at(snapshot.time + world.policy.plan_delay(world.day))
        if isinstance(answer, Plan):
            return answer
        cause, fallback = answer
        world.log.record("optimizer_error", cause=cause, fallback=fallback is not None)
        if fallback is None:
            raise OptimizerError(f"the optimizer failed at time {snapshot.time:g}: {cause}")
        return checked(fallback.plan(snapshot), snapshot, self._board)

    def answer(self, answer: Plan | Failure) -> None:
        self.snapshot = None
        self._answered.succeed(answer)
