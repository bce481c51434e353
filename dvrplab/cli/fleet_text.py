"""The types and depots that `inspect` finds, a line for each."""

from collections.abc import Iterator, Sequence
from typing import Any

from dvrplab.formatting import counted
from sim.clock import format_time

_MOST_SHOWN = 12


def fleet_lines(found: dict[str, Any]) -> dict[str, str]:
    """Return nothing for a plain fleet."""
    lines = {}
    for title, key, parts in (("Depot", "depots", _of_depot), ("Type", "types", _of_type)):
        for keys in found.get(key, [])[:_MOST_SHOWN]:
            name = title if keys["name"] in ("", "depot") else f"{title} {keys['name']}"
            lines[name] = "; ".join(parts(keys, found["clock"]))
        if rest := len(found.get(key, [])[_MOST_SHOWN:]):
            lines[f"More {key}"] = f"{rest:,}, which --json lists"
    return lines


def _period(times: Sequence[float], clock: bool) -> str:
    return " to ".join(format_time(time, clock) for time in times)


def _of_depot(keys: dict[str, Any], clock: bool) -> Iterator[str]:
    if keys["at"]:
        yield "at " + ", ".join(f"{axis} {value:.8g}" for axis, value in sorted(keys["at"].items()))
    yield f"open {_period((keys['opens'], keys['closes']), clock)}"
    if keys["loading_time"]:
        docks = f" at {counted(keys['docks'], 'dock')}" if keys["docks"] else ""
        yield f"loading takes {keys['loading_time']:g}{' min' * clock}{docks}"


def _of_type(keys: dict[str, Any], clock: bool) -> Iterator[str]:
    rooms, minutes = keys["capacity"], " min" * clock
    rooms = rooms if isinstance(rooms, dict) else {"capacity": rooms}
    yield counted(keys["vehicles"], "vehicle") if keys["vehicles"] else "unlimited"
    limits = (f"{unit} {room:g}" for unit, room in rooms.items() if room is not None)
    yield ", ".join(limits) or "no capacity limit"
    if keys["depot"] != "depot":
        yield f"from {keys['depot']}"
    if "profile" in keys:
        yield f"on a {keys['profile']}'s streets"
    if keys["speed"]:
        yield f"{keys['speed']:g} km/h" if clock else f"speed {keys['speed']:g}"
    yield f"works {_period(keys['shift'], clock)}"
    if keys["max_duration"]:
        yield f"for at most {keys['max_duration']:g}{minutes}"
    for pause in keys["breaks"]:
        yield f"a break of {pause['length']:g}{minutes} starts {_period(pause['between'], clock)}"
    if keys["setup_time"]:
        yield f"setup takes {keys['setup_time']:g}{minutes} an address"
    if keys["skills"]:
        yield f"skills {', '.join(keys['skills'])}"
    if not keys["reloads"]:
        yield "no reloads" if keys["returns"] else "does not return to its depot"
    if keys["costs"]:
        yield ", ".join(f"{key} {price:.10g}" for key, price in keys["costs"].items())
