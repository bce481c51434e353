"""Clock times. A day with a clock counts in minutes from its midnight."""

import re

HOUR = 60.0
DAY = 24 * HOUR

_CLOCK_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def parse_clock(text: str) -> float | None:
    """Return the minutes that `8:30` or `08:30:15` stands for, or None for other text."""
    match = _CLOCK_TIME.fullmatch(text.strip())
    if match is None:
        return None
    hours, minutes, seconds = match.groups("0")
    return int(hours) * 60 + int(minutes) + float(seconds) / 60


def format_time(time: float, clock: bool, *, seconds: bool = False) -> str:
    """Spell a time for people. Hours run past 24, so that later always sorts later."""
    if not clock:
        return f"{time:.2f}".rstrip("0").rstrip(".")
    if not seconds:
        return "{:02d}:{:02d}".format(*divmod(round(time), 60))
    minutes, rest = divmod(round(time * 60), 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{rest:02d}"


def next_morning_if_before(time: float, opens: float) -> float:
    """Return a clock time as a shift that runs past midnight means it: 03:00 as 27:00."""
    return time + DAY if time < opens else time
