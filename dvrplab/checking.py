"""Checking a schedule from anywhere."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from dvrplab.results import PathLike
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.inputs import hints_of
from dvrplab.scenario.setup import gather, set_up
from sim.formats.schedules import read_schedule
from sim.verification import verify


def check(
    source: Source, schedule: PathLike, settings: Settings = None, *, seed: int | None = None
) -> dict[str, Any]:
    """Hold a schedule.csv or a VRPLIB .sol to the day's rules.

    Returns `distance`, `requests`, `served`, `vehicles_used` and the list of `violations`.
    """
    setup = set_up(*gather(draft_of(source, settings, seed)))
    routes = read_schedule(Path(schedule), setup.instance, hints_of(setup.scenario))
    return asdict(verify(setup.instance, setup.policy, routes))
