"""A day with its scenario's types of vehicle."""

import math
from collections.abc import Iterator
from dataclasses import replace

from dvrplab.scenario.changes import plain_key
from dvrplab.scenario.fleet_keys import Fleet, VehicleCosts, Vehicles
from dvrplab.scenario.profiles import notes_on_profiles, with_own_streets
from dvrplab.scenario.schema import Scenario
from dvrplab.scenario.shifts import TypeKeys, with_working_time
from sim import limits
from sim.errors import InputError, suggestion
from sim.model.fleet import Depot, VehicleType
from sim.model.instance import Instance
from sim.model.travel import Travel


def with_speed(day: Instance, scenario: Scenario) -> Instance:
    if (speed := scenario.fleet.speed) is None:
        return day
    travel = day.travel.at_speed(speed / (60 if day.clock else 1))
    if travel.speed != day.travel.speed:
        refuse_speed_without_effect(travel)
    return replace(day, travel=travel)


def refuse_speed_without_effect(travel: Travel) -> None:
    """Where durations are all that is known, the speed turns them into distances."""
    has_lengths = travel.distances is not None or travel.coordinates is not None
    if travel.durations is not None and has_lengths and not travel.profile:
        raise InputError("fleet.speed: has no effect where a matrix gives the durations; remove it")


def with_types(day: Instance, scenario: Scenario) -> Instance:
    """Named types take the place of a file's only one. A file's own types are changed by name."""
    fleet, day = scenario.fleet, _with_units(day, scenario)
    bases = _bases(day, fleet)
    _refuse_keys_without_effect(fleet, [*bases])
    types = [_changed(base, TypeKeys.of(name, fleet), day) for name, base in bases.items()]
    manned = {kind.depot or day.depots[0].name for kind in types}
    for depot in day.depots:
        keys = (scenario.depots or {}).get(name := plain_key(depot.name))
        if keys is not None and depot.name not in manned:
            raise InputError(
                f"depots.{name}: has no vehicles. Give it a type, as fleet.types.NAME with "
                f"depot: {name}, or remove it."
            )
    if not (kept := tuple(kind for kind in types if kind.vehicles != 0)):
        raise InputError("fleet.types: every type has 0 vehicles; give one of them some")
    limits.at_most(sum(kind.vehicles or 0 for kind in kept), limits.VEHICLES, "vehicles", "fleet")
    return with_own_streets(replace(day, vehicle_types=kept), fleet)


def notes_on_fleet(day: Instance, before: Instance, scenario: Scenario) -> Iterator[str]:
    """Say what the scenario's types were left to have, and which skills match nothing."""
    had = {plain_key(kind.name) for kind in before.vehicle_types}
    for kind in day.vehicle_types:
        if kind.name not in (scenario.fleet.types or {}) or kind.name in had:
            continue
        given, key = TypeKeys.of(kind.name, scenario.fleet).given, f"fleet.types.{kind.name}"
        if _has_own_types(before):
            yield f"The type {kind.name} is added to those of the file ({key})."
        if given.vehicles is None:
            yield f"There are as many of {kind.name} as needed ({key}.vehicles)."
        if given.capacity is None:
            room = (
                f"a capacity of {kind.capacity:g}" if kind.capacity < math.inf else "no load limit"
            )
            yield f"The type {kind.name} has {room} ({key}.capacity)."
        if given.depot is None and len(day.depots) > 1:
            yield f"The type {kind.name} is based at {day.depots[0].name} ({key}.depot)."
    yield from notes_on_profiles(day, scenario.fleet)
    if scenario.fleet.gives("skills") or scenario.columns.skills or scenario.generate:
        needed = {skill for request in day.requests for skill in request.skills}
        offered = {skill for kind in day.vehicle_types for skill in kind.skills}
        if lacking := ", ".join(sorted(needed - offered)):
            yield f"No vehicle has the skill {lacking}, so orders that need it are rejected."
        if spare := ", ".join(sorted(offered - needed)):
            key = "generate.skills" if scenario.generate else "columns.skills"
            yield f"No order needs the skill {spare} ({key})."


def _has_own_types(day: Instance) -> bool:
    return any(kind.name for kind in day.vehicle_types)


def _bases(day: Instance, fleet: Fleet) -> dict[str, VehicleType]:
    """Return each type as it is before the scenario's keys, by the name in those keys."""
    own = {plain_key(kind.name): kind for kind in day.vehicle_types}
    if len(own) < len(day.vehicle_types):  # names that differ only in letter case
        own = {kind.name: kind for kind in day.vehicle_types}
    if not fleet.types:
        return own
    if not _has_own_types(day):
        return {name: replace(day.vehicle_type, name=name, vehicles=None) for name in fleet.types}
    no_limits = (math.inf,) * len(day.units[1:])
    for name, keys in fleet.types.items():
        # One key alone is more likely a change to a misspelt type than a new one.
        if name not in own and len(keys.model_fields_set) < 2 and keys.vehicles != 0:
            raise InputError(
                f"fleet.types.{name}: the day has no such type. {suggestion(name, own)} To add "
                "one, give at least its `vehicles` and its `capacity`."
            )
        own.setdefault(name, VehicleType(name=name, further_capacities=no_limits))
    return own


def _refuse_keys_without_effect(fleet: Fleet, names: list[str]) -> None:
    types = [(fleet.types or {}).get(name, Vehicles()) for name in names]
    for key in Vehicles.model_fields:
        shared, own = getattr(fleet, key), [getattr(keys, key) for keys in types]
        if shared is None or None in own:
            continue
        if not isinstance(shared, dict | VehicleCosts) or all(
            _parts(shared).keys() <= _parts(value).keys() for value in own
        ):
            raise InputError(
                f"fleet.{key}: has no effect, since each type gives its own; remove it"
            )


def _parts(value: object) -> dict[str, float]:
    """Return the units of a capacity, or the prices of costs. A type's join the fleet's."""
    if isinstance(value, VehicleCosts):
        return value.model_dump(exclude_none=True)
    return value if isinstance(value, dict) else {}


def _with_units(day: Instance, scenario: Scenario) -> Instance:
    """A capacity in one unit may give a name to the sizes of a file that has none."""
    units = scenario.fleet.units()
    if len(units) == 1 and not day.units:
        return replace(day, units=units)
    known = [plain_key(unit) for unit in day.units]
    for key, keys in scenario.fleet.sections():
        if isinstance(keys.capacity, float) and len(known) > 1:
            example = ", ".join(f"{unit}: ..." for unit in known)
            raise InputError(f"{key}.capacity: say which unit it is in, as {{{example}}}")
        for unit in _parts(keys.capacity):
            if unit not in known:
                has = f"loads in {', '.join(known)}" if known else "one size each, so give a number"
                raise InputError(
                    f"{key}.capacity.{unit}: no order has a load in this unit; they have {has}"
                )
    return day


def _changed(kind: VehicleType, keys: TypeKeys, day: Instance) -> VehicleType:
    given = keys.given
    names = "vehicles", "reloads", "returns", "setup_time", "profile"
    plain = {key: getattr(given, key) for key in names}
    kind = replace(kind, **{key: value for key, value in plain.items() if value is not None})
    if not kind.returns or kind.end_place is not None:
        if given.reloads:
            raise InputError(
                f"{keys.key('reloads')}: a vehicle that does not return to its depot cannot reload "
                "there. Remove this key, or let it return."
            )
        kind = replace(kind, reloads=False)
    if given.skills is not None:
        kind = replace(kind, skills=frozenset(given.skills))
    if given.depot is not None:
        kind = replace(kind, depot=_depot_named(given.depot, day, keys.key("depot")).name)
    if given.speed is not None:
        kind = replace(kind, speed_factor=_speed_factor(keys, day, day.travel.of(kind.profile)))
    if prices := _parts(keys.fleet.costs) | _parts(keys.own.costs):
        kind = replace(kind, prices=tuple((dict(kind.prices) | prices).items()))
    depot = next((depot for depot in day.depots if depot.name == kind.depot), day.depots[0])
    return with_working_time(_with_capacity(kind, keys, day), keys, depot, day)


def _with_capacity(kind: VehicleType, keys: TypeKeys, day: Instance) -> VehicleType:
    if isinstance(keys.given.capacity, float):
        return replace(kind, capacity=keys.given.capacity)
    if not (given := _parts(keys.fleet.capacity) | _parts(keys.own.capacity)):
        return kind
    pairs = zip(day.units, (kind.capacity, *kind.further_capacities), strict=True)
    first, *further = (given.get(plain_key(unit), had) for unit, had in pairs)
    return replace(kind, capacity=first, further_capacities=tuple(further))


def _speed_factor(keys: TypeKeys, day: Instance, travel: Travel) -> float:
    if keys.own.speed is None:
        return 1.0
    if travel.durations is not None and not travel.profile:
        raise InputError(
            f"{keys.key('speed')}: has no effect where a matrix gives the durations; remove it"
        )
    return keys.own.speed / (60 if day.clock else 1) / travel.speed


def _depot_named(name: str, day: Instance, key: str) -> Depot:
    depots = {plain_key(depot.name): depot for depot in day.depots}
    if name not in depots:
        hint = suggestion(name, depots)
        raise InputError(f"{key}: there is no depot '{name}'; name it under `depots`. {hint}")
    return depots[name]
