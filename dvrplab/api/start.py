"""Simulating one day step by step, with plans from the caller."""

import time
from contextlib import ExitStack
from typing import Self

from dvrplab.api._overwriting import check_folder
from dvrplab.api._run_folder import new_log, save_run
from dvrplab.days.result import Run
from dvrplab.days.working_day import WorkingDay
from dvrplab.paths import PathLike
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.setup import Setup, prepare
from optim.protocol import OptimizerError, Plan, Snapshot
from sim.errors import InputError
from sim.log.ledger import Ledger

BY_HAND = Choice("by_hand", maker=None)


def start(
    source: Source = None,
    settings: Settings = None,
    *,
    seed: int | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> "Day":
    """Begin a day, and stop at the first snapshot that needs a plan.

    The arguments are those of `run`. No optimizer is called: one that the scenario names is only
    written into the log, which otherwise says `by_hand`.
    """
    setup, choice = prepare(draft_of(source, settings, seed))
    is_named = "optimizer" in setup.scenario.model_fields_set
    return Day(setup, choice if is_named else BY_HAND, out, overwrite)


class Day:
    """A day under way, made by `start`. As a context manager, it closes itself."""

    def __init__(self, setup: Setup, choice: Choice, out: PathLike | None, overwrite: bool) -> None:
        self._out = out
        self._run: Run | None = None
        self._log = ExitStack()
        check_folder(out, overwrite)
        with self._log:
            self._day = WorkingDay(setup, choice, self._log.enter_context(new_log(out, overwrite)))
            self._day.simulation.start()
            self._log = self._log.pop_all()
        self._pause()

    @property
    def snapshot(self) -> Snapshot | None:
        """What an optimizer would be shown now; None once the day is over."""
        return self._day.simulation.snapshot

    @property
    def _ledger(self) -> Ledger:
        """For `dvrplab.gym`. It knows the requests to come, so it is not public."""
        return self._day.simulation.ledger

    def step(self, plan: Plan) -> None:
        """Answer the snapshot, and go on to the next.

        A faulty plan raises OptimizerError and changes nothing, so another may be given.
        """
        if (snapshot := self.snapshot) is None:
            raise InputError("the day is over, and takes no more plans")
        seconds = time.perf_counter() - self._paused_at
        try:
            self._day.simulation.step(plan)
        except BaseException as error:
            if self.snapshot is not snapshot:
                with self._log:
                    raise
            if isinstance(error, OptimizerError):
                raise OptimizerError(
                    f"the caller failed at time {snapshot.time:g}: {error}. "
                    "The day still waits for a plan."
                ) from None
            raise
        self._day.seconds_optimizer += seconds
        self._pause()

    def result(self) -> Run:
        """Return the run of a day that has come to its end."""
        if self._run is not None:
            return self._run
        if self.snapshot is None:
            cause = self._day.simulation.ledger.state.failure or "its files were not saved"
            raise InputError(f"the day has no result ({cause})")
        raise InputError(
            f"the day is not over: it waits for a plan at time {self.snapshot.time:g}. "
            "Call step(plan) until snapshot is None."
        )

    def close(self) -> None:
        """Abandon a day that is not over. Its log says so, and can still be replayed and forked."""
        with self._log:
            self._day.simulation.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _pause(self) -> None:
        self._paused_at = time.perf_counter()
        if self.snapshot is None:
            with self._log:
                run = self._day.result()
            self._run = save_run(run, self._out)
