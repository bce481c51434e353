"""Compiling in a study's own process, so that its workers do not each do so."""

import math
import re
from collections.abc import Hashable
from contextlib import suppress

from dvrplab.days.warm_up import warm_up
from dvrplab.scenario.setup import set_up
from dvrplab.studies.workers.jobs import Recipe
from sim.errors import InputError


class Compiler:
    def __init__(self, progress: bool) -> None:
        self._progress, self._kinds = progress, set[Hashable]()

    def prepare(self, recipe: Recipe) -> None:
        if (kind := _kind_of(recipe)) not in self._kinds:
            self._kinds.add(kind)
            with suppress(InputError):  # its runs will report it
                setup = set_up(recipe.scenario, recipe.reading)
                warm_up(recipe.choice, setup, self._progress, hindsight=recipe.is_hindsight)


def _kind_of(recipe: Recipe) -> Hashable:
    """Return what may call for other kernels, without setting the day up: figures do not."""
    reading, keys = recipe.reading, recipe.scenario
    stated = keys.model_dump_json(exclude={"instance", "date", "optimizer"})
    words = re.sub(r"[\d.]+", "", f"{stated}{recipe.choice.described()}")
    day = reading and reading.instance
    has_past = bool(reading and reading.past and reading.past.history)
    traits = day and (day.is_simple, day.has_pickups, any(r.latest < math.inf for r in day.orders))
    return words, recipe.is_hindsight, has_past, traits
