"""A type's shift, breaks and longest duration, held to its depot's hours."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from dvrplab.scenario.fleet_keys import Fleet, Vehicles
from dvrplab.scenario.times import end_of, spelt, time_of
from sim.clock import DAY
from sim.errors import InputError
from sim.model.fleet import Break, Depot, VehicleType
from sim.model.instance import Instance

_MOST_HOURS = 24  # a duration of at most so many minutes was probably meant as hours


class TypeKeys(NamedTuple):
    """What a scenario says of one type: its `own` keys, laid over the fleet's in `given`."""

    name: str
    fleet: Fleet
    own: Vehicles
    given: Vehicles

    @classmethod
    def of(cls, name: str, fleet: Fleet) -> "TypeKeys":
        own = (fleet.types or {}).get(name, Vehicles())
        return cls(
            name, fleet, own, fleet.model_copy(update={k: v for k, v in own if v is not None})
        )

    def key(self, word: str) -> str:
        """Return the dotted key that a value came from."""
        is_own = getattr(self.own, word) is not None
        return f"fleet.types.{self.name}.{word}" if is_own else f"fleet.{word}"


def with_working_time(
    kind: VehicleType, keys: TypeKeys, depot: Depot, day: Instance
) -> VehicleType:
    given, whose = keys.given, f" of {kind.name}" if kind.name else ""
    hours = spelt(depot.opens, depot.closes, day)
    if given.shift is not None:
        shift = _period(given.shift, depot.opens, depot.closes, day, keys.key("shift"))
        if not depot.opens <= shift[0] < shift[1] <= depot.closes:
            raise InputError(
                f"{keys.key('shift')}: {spelt(*shift, day)} is not a stretch of its depot's hours, "
                f"{hours}. Change the shift, or the depot's `opens` and `closes`."
            )
        kind = replace(kind, shift=shift)
    starts, ends = max(depot.opens, kind.shift[0]), min(depot.closes, kind.shift[1])
    if ends < starts:
        raise InputError(f"depot: its hours, {hours}, leave nothing of the shift{whose}")
    if given.breaks is not None:
        key = keys.key("breaks")
        breaks = [
            Break(b.length, *_period(b.between, starts, ends, day, key)) for b in given.breaks
        ]
        kind = replace(kind, breaks=tuple(sorted(breaks, key=lambda b: (b.latest, b.earliest))))
    if given.breaks or given.shift:
        _check_breaks(kind, starts, ends, day, keys.key("breaks" if given.breaks else "shift"))
    if (longest := given.max_duration) is not None:
        if day.clock and longest <= _MOST_HOURS:
            problem = f"it counts minutes, so write {longest:g} hours as {longest * 60:g}"
            raise InputError(f"{keys.key('max_duration')}: {problem}")
        if longest <= depot.loading_time:
            problem = f"{longest:g} is over before the loading, which takes {depot.loading_time:g}"
            raise InputError(f"{keys.key('max_duration')}: {problem}")
        kind = replace(kind, max_duration=longest)
    return kind


def _period(
    times: list[float | str], opens: float, closes: float, day: Instance, key: str
) -> tuple[float, float]:
    """Clock times are the next morning's where the hours run past midnight."""
    begins = time_of(times[0], day, key)
    if isinstance(times[0], str) and begins < opens and begins + DAY <= closes:
        begins += DAY
    ends = end_of(times[1], begins, day, key)
    if ends < begins:
        raise InputError(f"{key}: {spelt(begins, ends, day)} ends before it starts; swap the two")
    return begins, ends


def _check_breaks(kind: VehicleType, starts: float, ends: float, day: Instance, key: str) -> None:
    def told(pause: Break) -> str:
        return f"a break of {pause.length:g} that starts from {spelt(*pause[1:], day)}"

    for pause in kind.breaks:
        if pause.earliest < starts or pause.latest + pause.length > ends:
            whose = f" of {kind.name}" if kind.name else ""
            raise InputError(
                f"{key}: {told(pause)} does not lie within the working hours{whose}, "
                f"{spelt(starts, ends, day)}. Change the break's `between`, or the shift."
            )
    for first, second in pairwise(kind.breaks):
        if first.latest + first.length > second.latest:
            raise InputError(
                f"{key}: {told(first)} may still last when {told(second)} must begin. Move their "
                "`between` apart, or make them one."
            )
