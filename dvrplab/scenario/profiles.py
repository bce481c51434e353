"""Which types of vehicle drive a map's streets as vans, and which as bicycles."""

from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

from dvrplab.scenario.changes import plain_key
from dvrplab.scenario.fleet_keys import Fleet
from sim.errors import InputError
from sim.model.instance import Instance
from sim.model.streets import Profile


def profiles_of(fleet: Fleet, day: Instance) -> list[Profile]:
    """Return those that a file's day will need with this fleet, the van first."""
    of_file = {plain_key(kind.name): kind.profile for kind in day.vehicle_types}
    usual = of_file.pop("", "van") if fleet.types else "van"
    own = {name: keys.profile for name, keys in (fleet.types or {}).items()}
    used = {own.get(name) or fleet.profile or of_file.get(name, usual) for name in own | of_file}
    return [profile for profile in get_args(Profile) if profile in used]


def with_own_streets(day: Instance, fleet: Fleet) -> Instance:
    """Keep the legs of the profiles that the day's types have."""
    used = {kind.profile for kind in day.vehicle_types}
    if day.travel.profile is None:
        if key := next((key for key, keys in fleet.sections() if keys.profile), None):
            raise InputError(f"{key}.profile: has no effect without a map in travel.streets")
        return day
    kept = [own for own in day.travel.each if own.profile in used]
    if lacking := used.difference(own.profile for own in kept):
        raise InputError(
            f"fleet: this day has no legs for a {min(lacking)}; give its map as travel.streets"
        )
    return replace(day, travel=replace(kept[0], others=tuple(kept[1:])))


def notes_on_profiles(day: Instance, fleet: Fleet) -> Iterator[str]:
    if day.travel.profile is None or fleet.profile:
        return
    stated = {name for name, keys in (fleet.types or {}).items() if keys.profile}
    vans = [k.name for k in day.vehicle_types if k.profile == "van" and k.name not in stated]
    if vans and not fleet.types:
        yield "Vehicles keep to the streets that a van may use (fleet.profile)."
    for name in vans if fleet.types else ():
        if name != "van":
            key = f"fleet.types.{name}.profile"
            yield f"The type {name} keeps to the streets that a van may use ({key})."
