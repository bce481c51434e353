"""Rebuilding a day from its log alone."""

import math

from dvrplab.days.replays.recording import Recording
from dvrplab.days.replays.result import Replay
from dvrplab.days.replays.stories import request_story, vehicle_story
from dvrplab.paths import PathLike
from sim.errors import InputError
from sim.garbage_collector import collecting_seldom


@collecting_seldom(10_000_000)  # it makes no garbage at all
def replay(
    log: PathLike,
    *,
    at: float | str | None = None,
    request: str | None = None,
    vehicle: int | None = None,
) -> Replay:
    """Read a log or a run's folder, to its end or up to `at`: a number, "13:30" or "40%"."""
    if request is not None and vehicle is not None:
        raise InputError("follow a request or a vehicle, not both")
    recording = Recording(log)
    until = math.inf if at is None else recording.time(at)
    events, state, story = recording.events(until), recording.ledger.state, []
    if request is not None:
        story = list(request_story(events, state, str(request)))
    elif vehicle is not None:
        story = list(vehicle_story(events, state, vehicle))
    for _ in events:
        pass
    summary = recording.ledger.summary() | {"complete": state.complete}
    if state.failure is not None:
        summary["failure"] = state.failure
    time = state.time if at is None else until
    folder = recording.path.parent
    return Replay(summary, recording.scenario, folder, recording.instance, state, None, story, time)
