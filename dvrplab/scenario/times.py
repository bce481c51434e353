"""A scenario's times, which may be clock times, in the day's own unit."""

from sim.clock import DAY, format_time, next_morning_if_before, parse_clock
from sim.errors import InputError
from sim.model.instance import Instance


def time_of(value: float | str, day: Instance, key: str) -> float:
    if isinstance(value, str) and not day.clock:
        raise InputError(
            f"{key}: {value} is a clock time, and this day has no clock; give a number"
        )
    if not isinstance(value, str) and day.clock and 0 < value <= 24:
        raise InputError(f"{key}: this day has a clock, so write {value:g} as a time such as 08:00")
    return parse_clock(value) or 0.0 if isinstance(value, str) else value


def time_in_shift(value: float | str, day: Instance, key: str) -> float:
    """Read a time within the day, where 01:00 on a night shift is 25:00."""
    time = time_of(value, day, key)
    is_night = isinstance(value, str) and time + DAY <= day.closes
    return next_morning_if_before(time, day.opens) if is_night else time


def end_of(value: float | str, begins: float, day: Instance, key: str) -> float:
    """Read the end of a period, which may be on the next morning."""
    ends = time_of(value, day, key)
    return ends + DAY if isinstance(value, str) and ends < min(begins, DAY / 2) else ends


def share_of_day(moment: float | str, day: Instance, key: str) -> float:
    if not isinstance(moment, str):
        return moment
    share = (time_in_shift(moment, day, key) - day.opens) / day.day_length
    if not 0 <= share <= 1:
        hours = spelt(day.opens, day.closes, day)
        raise InputError(f"{key}: {moment} is outside the depot's hours, {hours}")
    return share


def spelt(begins: float, ends: float, day: Instance) -> str:
    return f"{format_time(begins, day.clock)} to {format_time(ends, day.clock)}"
