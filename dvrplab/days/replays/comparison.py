"""Where two days part, and what came of it."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from dvrplab.days.replays.against_real import against_real, summaries
from dvrplab.days.replays.recording import Recording
from sim.log.bill import BILL
from sim.log.events import Event
from sim.log.metrics import METRICS, PAIR_METRICS, QUEUEING

Numbered = dict[str, Any]


def comparison_of(a: Recording, b: Recording) -> dict[str, Any]:
    """Read both logs to their ends."""
    recordings = a, b
    commits: tuple[list[Numbered], list[Numbered]] = [], []
    streams = [_numbered(*pair) for pair in zip(recordings, commits, strict=True)]
    parting = _first_difference(*streams)
    for stream in streams:
        for _ in stream:
            pass
    first, second = summaries(a, b)
    is_priced = "cost" in first or "cost" in second
    names = (*(BILL if is_priced else ()), *METRICS)
    names += tuple(name for name in (*PAIR_METRICS, *QUEUEING) if name in first or name in second)
    real = against_real(a, b)
    if "real_in_model" in real:
        real["real_in_model"] = {name: real["real_in_model"].get(name) for name in names}
    return {
        "first_difference": parting,
        "first_commitment": _first_difference(*map(iter, commits)),
        "complete": all(recording.ledger.state.complete for recording in recordings),
        "clock": all(recording.instance.clock for recording in recordings),
        "metrics": {name: _both(first.get(name), second.get(name)) for name in names},
        **({"same_prices": _prices(a) == _prices(b)} if is_priced else {}),
        **real,
    }


def _prices(recording: Recording) -> tuple[Any, ...]:
    day = recording.instance
    return day.costs, {kind.name: dict(kind.prices) for kind in day.vehicle_types if kind.prices}


def _numbered(recording: Recording, commits: list[Numbered]) -> Iterator[Numbered]:
    for event in recording.events():
        numbered: Event = {"line": recording.reader.line, "event": event}
        if event["event"] == "commit":
            commits.append(numbered)
        yield numbered


def _first_difference(
    first: Iterator[Numbered], second: Iterator[Numbered]
) -> dict[str, Any] | None:
    for a, b in zip_longest(first, second):
        if a is None or b is None or a["event"] != b["event"]:
            return {"a": a, "b": b}
    return None


def _both(a: float | None, b: float | None) -> dict[str, float | None]:
    return {"a": a, "b": b, "difference": None if a is None or b is None else b - a}
