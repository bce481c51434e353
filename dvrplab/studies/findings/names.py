"""Keys and their values in a planner's words: `cut-off 14:00` and `5 vans`."""

import re
from collections.abc import Iterable

from dvrplab.studies.analysis.figures import Keys
from dvrplab.studies.design.axes import as_number
from dvrplab.studies.outline import DAY_KEYS, VARIANT, Cell, Outline
from sim.clock import format_time, next_morning_if_before

MOST_NAMED = 4

# Each key's title, and how a value of it reads.
_KEYS = {
    "t_co": ("cut-off", "cut-off {}"),
    "t_ac": ("buffer", "buffer {}"),
    "volume": ("demand", "demand at {}"),
    "latency": ("delay of a plan", "a delay of {}"),
    "service_time": ("time at a stop", "{} a stop"),
    "late_by": ("lateness allowed", "up to {} late"),
    "commitment": ("commitment", "{} commitment"),
    "optimizer": ("optimizer", "{}"),
    "optimizer.name": ("optimizer", "{}"),
    "depot.opens": ("opening time", "opening at {}"),
    "depot.closes": ("closing time", "closing at {}"),
    "depot.loading_time": ("loading time", "loading time {}"),
    "fleet.speed": ("speed", "speed {}"),
    "fleet.capacity": ("capacity", "capacity {}"),
    "generate.dod": ("degree of dynamism", "dynamism {}"),
    "redraw.dod": ("degree of dynamism", "dynamism {}"),
    **{key: (key, "{}") for key in (VARIANT, *DAY_KEYS)},
}
_COUNTS = {
    "fleet.vehicles": "vehicle",
    "depot.docks": "dock",
    "n_ts": "slice",
    "generate.requests": "request",
    "optimizer.evaluations": "evaluation",
}
# A type with another name, such as `early`, does not take a plural.
_VEHICLES = {"van", "truck", "car", "bike", "bicycle", "scooter", "trailer", "courier", "driver"}
# A variant with such a name would change the sense of a sentence: "Recommended: none."
_NO_NAMES = {"none", "nothing", "neither", "no", "all", "both", "any", "either", "each", "one"}
_MINUTES = ("service_time", "late_by", "loading_time", "max_duration")
_PERCENT = ("t_co", "t_ac", "volume", "dod", "repair_time")


def spelt(value: Cell) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def listing(items: Iterable[str], most: int = MOST_NAMED) -> str:
    """Join names, with semicolons if they hold commas."""
    names = list(items)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    if any("," in name for name in names) and len(names) > 1:
        return f"{'; '.join(names[:-1])}; and {names[-1]}"
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


class Names:
    def __init__(self, outline: Outline) -> None:
        self._clock, self._vehicle = outline.clock, outline.vehicle
        self._hours = outline.hours if outline.clock else None

    def label(self, keys: Keys) -> str:
        """Name a setting or a day."""
        return ", ".join(self.phrase(key, value) for key, value in keys.items()) or "the scenario"

    def phrase(self, key: str, value: Cell) -> str:
        text = self.counted(key, value)
        if key == VARIANT and text.lower() in _NO_NAMES:
            return f'variant "{text}"'
        if value in ("true", "false") and key not in _KEYS:
            return f"{self.title(key)} {'on' if value == 'true' else 'off'}"
        if self.noun(key) and (count := as_number(value)) is not None:
            is_timed = key == "n_ts" and self._hours
            return f"{text} of {self._minutes(1 / count)}" if is_timed else text
        return _KEYS.get(key, ("", f"{self.title(key)} {{}}"))[1].replace("{}", text)

    def counted(self, key: str, value: Cell) -> str:
        """Spell a value, with what it counts if it is a count."""
        text, noun, count = self.value(key, value), self.noun(key), as_number(value)
        return f"{text} {noun}{'s' * (count != 1)}" if noun and count is not None else text

    def title(self, key: str) -> str:
        if noun := self.noun(key):
            return f"number of {noun}s"
        if key in _KEYS:
            return _KEYS[key][0]
        key = re.sub(r"^(fleet\.types|fleet|depots|disruptions|optimizer)\.", "", key)
        return re.sub(r"[._]", " ", key.replace("costs.", "price "))

    def noun(self, key: str) -> str | None:
        """Return what a key counts, if it counts anything."""
        if key == "fleet.vehicles" and self._vehicle:
            key = f"fleet.types.{self._vehicle}.vehicles"
        if named := re.fullmatch(r"fleet\.types\.(.+)\.vehicles", key):
            words = named[1].replace("_", " ")
            return words if words.split(" ")[-1] in _VEHICLES else f"{words} vehicle"
        if named := re.fullmatch(r"depots\.(.+)\.docks", key):
            return f"{named[1].replace('_', ' ')} dock"
        return _COUNTS.get(key)

    def value(self, key: str, value: Cell) -> str:
        """Spell a value with its unit, but without its key."""
        number = self.number(key, value)
        if number is None:
            return spelt(value)
        if self.is_time(key, value):
            return format_time(number, clock=True)
        return self.amount(key, number)

    def number(self, key: str, value: Cell) -> float | None:
        """Return where a value lies on its axis. Times of day are in minutes."""
        number = None if key in (VARIANT, *DAY_KEYS) else as_number(value)
        if number is None or key != "t_co" or not self._hours:
            return number
        opens, closes = self._hours
        if ":" in str(value):
            return next_morning_if_before(number, opens)
        return opens + number * (closes - opens)

    def is_time(self, key: str, value: Cell) -> bool:
        return ":" in str(value) or (key == "t_co" and self._hours is not None)

    def amount(self, key: str, number: float) -> str:
        last = key.rpartition(".")[2]
        if self._hours and key == "t_ac":
            return self._minutes(number)
        if last in _PERCENT or last.endswith(("_share", "_cv")):
            return f"{100 * number:.10g}%{' of the day' * (key == 't_co')}"
        if key == "latency":
            return f"{number:.10g} slice{'' if number == 1 else 's'}"
        unit = " min" if last in _MINUTES else " km/h" if last == "speed" else ""
        return f"{number:,.10g}{unit * self._clock}"

    def _minutes(self, share_of_day: float) -> str:
        assert self._hours is not None
        return f"{round(share_of_day * (self._hours[1] - self._hours[0]), 1):g} min"
