"""An episode is a day, and a step says which of the pending requests to send now."""

import math
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import ArrayLike

from dvrplab.api.start import BY_HAND, Day
from dvrplab.days.dispatching import build_optimizers, close
from dvrplab.days.result import Run
from dvrplab.gym.observation import Observation, observed, ranked, space_of
from dvrplab.gym.reward import cost_so_far, default_rejection_cost
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.setup import prepare
from optim.protocol import Optimizer, Plan, Snapshot
from sim.errors import InputError, suggestion

_OPTIONS = ("settings", "out", "overwrite")
Info = dict[str, Any]


class DispatchEnv(gymnasium.Env[Observation, ArrayLike]):
    """`source` and `settings` are those of `run`, and the scenario's optimizer makes the routes.

    `slots` is how many pending requests an observation holds. `rejection_cost` is for a rejection
    that has no price of its own.
    """

    def __init__(
        self,
        source: Source = None,
        settings: Settings = None,
        slots: int = 100,
        rejection_cost: float | None = None,
    ) -> None:
        if not isinstance(slots, int | np.integer) or slots < 1:
            raise InputError(f"slots: must be a whole number from 1, and is {slots!r}")
        if rejection_cost is not None and not 0 < rejection_cost < math.inf:
            raise InputError(
                f"rejection_cost: must be a number above 0, or sending nothing would pay best, "
                f"and is {rejection_cost!r}"
            )
        self._draft, self._slots = draft_of(source, settings), int(slots)
        self._given_rejection_cost = rejection_cost
        self.observation_space = space_of(self._slots)
        self.action_space = gymnasium.spaces.MultiBinary(self._slots)
        self._day: Day | None = None
        self._requests: dict[int, bool] = {}
        self._episode, self._is_running = ExitStack(), False

    @property
    def snapshot(self) -> Snapshot | None:
        """All that the observation is made from; None once the day is over."""
        return self._day.snapshot if self._day else None

    @property
    def places(self) -> list[int]:
        """The snapshot's place for each filled slot; for a pair, its pickup."""
        return list(self._requests)[: self._slots]

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, Info]:
        """Begin the day of this seed, or of one drawn from the last seed given.

        The options are `settings` for this episode alone, and `out` and `overwrite` as in `run`.
        """
        super().reset(seed=seed)
        options = options or {}
        for unknown in options.keys() - _OPTIONS:
            raise InputError(f"options: there is no '{unknown}'. {suggestion(unknown, _OPTIONS)}")
        seed = int(self.np_random.integers(2**31)) if seed is None else seed
        setup, choice = prepare(
            self._draft.changed(options.get("settings")).changed({"seed": seed})
        )
        self.close()
        self._optimizer, fallback = build_optimizers(setup, choice)
        self._episode.callback(close, self._optimizer)
        if fallback is not None:
            raise InputError(
                "on_optimizer_error: an environment has no fallback; leave the key out"
            )
        day = Day(setup, BY_HAND, options.get("out"), options.get("overwrite", False))
        self._day, self._is_running, self._paid = self._episode.enter_context(day), True, 0.0
        self._rejection_cost = self._given_rejection_cost or default_rejection_cost(day._ledger.day)
        return self._observe(), {"seed": seed, "rejection_cost": self._rejection_cost}

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, Info]:
        """Send the requests whose slots are 1, and go on to the next snapshot."""
        if self._day is None or not self._is_running:
            raise gymnasium.error.ResetNeeded("no day is under way. Call reset() first.")
        chosen = np.asarray(action)
        if chosen.shape != (self._slots,) or not np.isin(chosen, (0, 1)).all():
            raise InputError(f"action: must have a 0 or a 1 for each of the {self._slots} slots")
        if (snapshot := self.snapshot) is not None:
            sent = [
                stop
                for slot, (stop, cannot_wait) in enumerate(self._requests.items())
                if (chosen[slot] if slot < self._slots else cannot_wait)
            ]
            self._day.step(_sending(self._optimizer, snapshot, set(sent)))
        before, self._paid = self._paid, cost_so_far(self._day._ledger, self._rejection_cost)
        if is_over := self.snapshot is None:
            self.close()
        return self._observe(), before - self._paid, is_over, False, {"cost": self._paid}

    def result(self) -> Run:
        """Return the run of the episode that has just ended."""
        if self._day is None:
            raise gymnasium.error.ResetNeeded("no day has begun. Call reset() first.")
        return self._day.result()

    def close(self) -> None:
        self._is_running = False
        self._episode.close()

    def _observe(self) -> Observation:
        self._requests = ranked(self.snapshot) if self.snapshot else {}
        return observed(self.snapshot, self._requests, self._slots)


def _sending(optimizer: Optimizer, snapshot: Snapshot, sent: Collection[int]) -> Plan:
    """Route these requests alone, and commit each route whole. No vehicle then keeps a plan."""
    first_stop = snapshot.known.first_stop
    if not (pending := tuple(stop for stop in snapshot.pending if first_stop(stop) in sent)):
        return Plan([])
    # What to keep for later is the agent's choice, so the optimizer is told that no more will come.
    policy = replace(snapshot.policy, t_co=0.0, commitment="eager")
    known = (
        snapshot.known if snapshot.known.history is None else replace(snapshot.known, history=None)
    )
    plan = optimizer.plan(replace(snapshot, pending=pending, policy=policy, known=known))
    return Plan(plan.routes, plan.evaluations, dict(enumerate(map(len, plan.routes))))
