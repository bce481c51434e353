"""The values of a swept key: a list, a range or a file pattern."""

import math
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import orjson

from dvrplab.scenario.changes import plain_key
from dvrplab.scenario.files import find_files
from dvrplab.scenario.values import listed, number_or_clock
from sim import limits
from sim.clock import format_time, parse_clock
from sim.errors import InputError
from sim.file_names import escaped

DEFAULT_STEPS = 10
_YEAR = 2001  # for dates without one


def axes_of(sweep: Mapping[str, Any], folder: Path) -> dict[str, list[Any]]:
    axes = {}
    for key, given in dotted(sweep):
        if isinstance(given, Mapping):
            if unknown := given.keys() - {"from", "to", "step"} or {"from", "to"} - given.keys():
                raise InputError(
                    f"sweep.{key}: a range is {{from, to, step}}; see '{min(unknown)}'"
                )
            between = _dates if key == "date" else spread
            values = between(given["from"], given["to"], given.get("step"), f"sweep.{key}")
        else:
            values = list(given if isinstance(given, range) else listed(given))
        if key == "instance":
            values = [name for value in values for name in _files(str(value), folder)]
        if not values:
            raise InputError(f"sweep.{key}: has no values")
        axes[key] = values
    return axes


def dotted(keys: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each leaf with its dotted key. A range is a leaf."""
    for key, value in keys.items():
        name = prefix + plain_key(key)
        if isinstance(value, Mapping) and value and not value.keys() & {"from", "to"}:
            yield from dotted(value, f"{name}.")
        else:
            yield name, value


def _files(name: str, folder: Path) -> list[str]:
    is_pattern = any(sign in name for sign in "*?[") and not (folder / name).exists()
    return find_files(name, folder) if is_pattern else [escaped(name)]


def _dates(first: Any, last: Any, step: Any, key: str) -> list[Any]:
    """Return the dates from one to the other, both included. `step` is in days."""
    ends = [str(first), str(last)]
    has_year = all(len(end) > len("12-31") for end in ends)
    try:
        begin, end = (date.fromisoformat(e if has_year else f"{_YEAR}-{e}") for e in ends)
    except ValueError:
        raise InputError(
            f"{key}: a range needs two dates such as 2024-06-03, or two such as 06-03"
        ) from None
    if end < begin or not isinstance(step, int | None) or (step is not None and step < 1):
        raise InputError(f"{key}: a range of dates runs forwards, by a whole number of days")
    days = [begin + timedelta(later) for later in range(0, (end - begin).days + 1, step or 1)]
    return [day.isoformat() if has_year else f"{day:%m-%d}" for day in days]


def spread(first: Any, last: Any, step: Any, key: str) -> list[Any]:
    """Return the values from one end to the other, both included. They may be clock times."""
    try:
        ends = [number_or_clock(value) for value in (first, last)]
        size = None if step is None else abs(magnitude(number_or_clock(step)))
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    is_clock = isinstance(ends[0], str)
    if is_clock != isinstance(ends[1], str) or size == 0:
        raise InputError(f"{key}: a range needs two ends of one kind, and a step above 0")
    begin, end = map(magnitude, ends)
    span = abs(end - begin)
    if size is None:
        is_whole = is_clock or (isinstance(first, int) and isinstance(last, int) and span > 1)
        size = max(round(span / DEFAULT_STEPS), 1) if is_whole else span / DEFAULT_STEPS or 1
    limits.at_most(span / size, limits.STUDY_RUNS, "values", key)
    count = math.ceil(span / size - 1e-9)
    values = [round(begin + math.copysign(size * n, end - begin), 12) for n in range(count)] + [end]
    if is_clock:
        return [format_time(value, clock=True, seconds=value % 1 > 0) for value in values]
    return [int(value) for value in values] if all(v.is_integer() for v in values) else values


def magnitude(value: float | str) -> float:
    return parse_clock(value) or 0.0 if isinstance(value, str) else value


def as_number(value: Any) -> float | None:
    """Return where a swept value lies on an axis; None if it is no number, share or time."""
    try:
        return magnitude(number_or_clock(value))
    except ValueError:
        return None


def cell(value: Any) -> str | int | float:
    """Spell a swept value for a table, so that `--set` would read it back."""
    value = escaped(value)
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        return value
    text = orjson.dumps(
        value, default=_name, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS
    )
    plain = orjson.loads(text)
    return (
        plain
        if isinstance(plain, str | int | float) and not isinstance(plain, bool)
        else text.decode()
    )


def _name(value: Any) -> str:
    return (
        escaped(str(value))
        if isinstance(value, Path)
        else getattr(value, "__name__", type(value).__name__)
    )
