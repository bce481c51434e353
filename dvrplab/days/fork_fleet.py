"""The fleet of a fork. Its vehicles keep their types, and with them their working rules."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from dvrplab.scenario.fleet import with_speed, with_types
from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.log.events import Event
from sim.model.instance import Instance

_CHANGEABLE = ("vehicles", "capacity", "speed", "reloads", "costs")


def fleet_of_fork(
    parent: Instance,
    scenario: Scenario,
    logged: Mapping[str, Any],
    keys: Mapping[str, Any],
    *,
    is_unplanned: bool = False,
) -> Instance:
    """`logged` has the parent's scenario keys, and `keys` the fork's.

    A real past `is_unplanned`, so nothing in it rests on the time that it takes to set up.
    """
    before, after = (dict(_leaves(given.get("fleet", {}), "fleet")) for given in (logged, keys))
    if before == after:
        return parent
    for key in sorted(k for k in before.keys() | after.keys() if before.get(k) != after.get(k)):
        word = key.split(".")[3 if key.startswith("fleet.types.") else 1]
        if word not in _CHANGEABLE and not (is_unplanned and word == "setup_time"):
            raise InputError(
                f"{key}: the plans before the fork rest on it. Of a fleet, a fork can change "
                f"{', '.join(_CHANGEABLE)}; for the rest, run the day anew."
            )
        if key not in after and key != f"fleet.{word}":
            raise InputError(f"{key}: a fork cannot take this key away; give it a value")
    # The depots are as they were, and one may have lost its vehicles before.
    day = with_types(with_speed(parent, scenario), scenario.model_copy(update={"depots": None}))
    had, has = ([kind.name for kind in each.vehicle_types] for each in (parent, day))
    if had != has or day.units != parent.units:
        raise InputError(
            "fleet: a fork cannot add or drop a type of vehicle or a unit of load; run the day anew"
        )
    return day


def _leaves(keys: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in keys.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{prefix}.{key}")
        else:
            yield f"{prefix}.{key}", value


def refuse_renumbering(parent: Instance, day: Instance, past: Iterable[Event]) -> None:
    """Vehicles are numbered type by type, so one type's count moves the numbers of the next."""
    if len(parent.vehicle_types) == 1:
        return
    for number in sorted({event["vehicle"] for event in past if event.get("vehicle")}):
        was, would = (each.view_of(number - 1).vehicle_type.name for each in (parent, day))
        if was != would:
            raise InputError(
                f"fleet.types: vehicle {number} is already at work as a {was}, and these counts "
                f"would make it a {would}. Vehicles are numbered type by type, so change the count "
                "of the last type, or run the day anew."
            )
