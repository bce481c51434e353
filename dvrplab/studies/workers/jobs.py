"""One run of a study, as a worker does it. A job brings all that it needs, and touches no file."""

import gzip
import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from dvrplab.days.dispatching import simulate
from dvrplab.days.hindsight import HINDSIGHT_HEADER, play_hindsight
from dvrplab.days.warm_up import warm_up
from dvrplab.days.working_day import WorkingDay
from dvrplab.scenario.optimizers import Choice
from dvrplab.scenario.schema import Scenario
from dvrplab.scenario.setup import set_up
from dvrplab.studies.workers.imports import is_installed
from dvrplab.version import __version__
from optim.kernels.threads import thread_limit
from optim.protocol import OptimizerError
from optim.registry import BUILT_IN
from sim.errors import InputError
from sim.formats.reading import Reading


@dataclass(frozen=True)
class Recipe:
    """All of a run but its seed. `fault` is why its files could not be read."""

    scenario: Scenario
    reading: Reading | None
    choice: Choice
    is_hindsight: bool
    fault: str | None

    def packed(self, *, with_code: bool) -> bytes:
        """Each run unpacks its own copy, so that an optimizer object remembers no other day.

        The reading is left out, since it may be large and many recipes share it.
        """
        try:
            with _by_value(self.choice) if with_code else nullcontext():
                return cloudpickle.dumps(replace(self, reading=None))
        except Exception as error:
            raise InputError(
                f"optimizer: {self.choice.name} cannot be sent to a worker ({error}). Pass its "
                "class, and open files and locks in its constructor."
            ) from None


@contextmanager
def _by_value(choice: Choice) -> Iterator[None]:
    """Send along a plug-in's module that is not installed, for workers that cannot see the file."""
    module = sys.modules.get(choice.maker.__module__)
    file = getattr(module, "__file__", None) or ""
    if choice.name in BUILT_IN or not file or is_installed(Path(file)):
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)


class Job(NamedTuple):
    id: str
    recipe: bytes
    reading: bytes
    seed: int
    keep_log: bool
    version: str = __version__


class Outcome(NamedTuple):
    """`error` is None for a run that went well."""

    summary: dict[str, Any]
    error: str | None
    log: bytes | None = None


def work(job: Job) -> Outcome:
    file = io.BytesIO() if job.keep_log else None
    try:
        summary = _simulate(job, file)
        fault = next(iter(summary["violations"]), None)
    except Exception as error:
        is_ours = isinstance(error, InputError | OptimizerError)
        summary, fault = {}, str(error) if is_ours else f"{type(error).__name__}: {error}"
    log = gzip.compress(file.getvalue(), 4, mtime=0) if file and file.tell() else None
    return Outcome(summary, fault, log)


def _simulate(job: Job, file: io.BytesIO | None) -> dict[str, Any]:
    if job.version != __version__:
        raise InputError(f"the worker has dvrplab {__version__}, and the study {job.version}")
    try:
        recipe: Recipe = pickle.loads(job.recipe)
    except (ImportError, OSError) as error:
        raise InputError(
            f"optimizer: cannot be loaded on a worker ({type(error).__name__}: {error}). Only "
            "your own modules are sent; put the packages and data files that they need there."
        ) from None
    if recipe.fault:
        raise InputError(recipe.fault)
    setup = set_up(recipe.scenario.model_copy(update={"seed": job.seed}), pickle.loads(job.reading))
    with thread_limit(1):
        warm_up(recipe.choice, setup, hindsight=recipe.is_hindsight)
        if not recipe.is_hindsight:
            return simulate(setup, recipe.choice, file).summary
        day = WorkingDay(setup, recipe.choice, file, HINDSIGHT_HEADER)
        play_hindsight(day)
        return day.result().summary
