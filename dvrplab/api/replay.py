"""Rebuilding a day from its log alone."""

import math
from dataclasses import dataclass, field
from typing import Any

from dvrplab.days.replays.recording import Recording
from dvrplab.days.replays.result import situation
from dvrplab.days.replays.stories import request_story, vehicle_story
from dvrplab.days.result import PathLike, Run
from sim.errors import InputError
from sim.garbage_collector import collecting_seldom


@dataclass(frozen=True)
class Replay(Run):
    """A day up to some time. Its `summary` also says whether the day is `complete` by then.

    `story` has the time, kind and wording of each event of the request or vehicle followed.
    """

    story: list[dict[str, Any]] = field(default_factory=list)
    _time: float = field(default=0.0, repr=False)

    @property
    def state(self) -> dict[str, Any]:
        """The `time`, what each of the `vehicles` is doing, and the `requests` by their status."""
        return situation(self._state, self._time)


@collecting_seldom()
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
