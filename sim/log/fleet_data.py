"""A day's depots and types of vehicle as plain data."""

import math
from dataclasses import asdict
from itertools import pairwise
from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from sim.log.plain_values import Amount, Count, Number, Place, Positive, or_else
from sim.model.fleet import Break, Depot, VehicleType
from sim.model.instance import Instance
from sim.model.streets import Profile

OwnPrice = Literal[
    "per_vehicle",
    "per_owned_vehicle",
    "per_distance",
    "per_hour",
    "per_driving_hour",
    "per_overtime_hour",
]


class DepotData(TypedDict):
    """`place` is a row of the travel data, and the first depot's is 0."""

    name: str
    place: Place
    opens: Number
    closes: Number
    loading_time: Amount
    docks: Count | None


class BreakData(TypedDict):
    """It starts between `earliest` and `latest`."""

    length: Amount
    earliest: Number | None
    latest: Number | None


class TypeData(TypedDict):
    """A null is no limit. A null `depot` is the first, and a null `end_place` its depot's."""

    name: str
    vehicles: Count | None
    capacity: Amount | None
    further_capacities: list[Amount | None]
    reloads: bool
    depot: str | None
    speed_factor: Positive
    shift: tuple[Number | None, Number | None]
    max_duration: Amount | None
    breaks: list[BreakData]
    skills: list[str]
    returns: bool
    end_place: Place | None
    prices: dict[OwnPrice, Amount]
    setup_time: NotRequired[Amount]
    profile: NotRequired[Profile]


class FleetData(TypedDict):
    """`units` names those of the loads. Each after the first has its `further_capacities`."""

    depots: Annotated[list[DepotData], Field(min_length=1)]
    types: Annotated[list[TypeData], Field(min_length=1)]
    units: list[str]
    late_by: Amount


def needs_fleet_data(day: Instance) -> bool:
    """Tell whether the day has more than a count, a capacity and one depot's hours can say."""
    if not day.has_plain_fleet or day.units:
        return True
    kind, depot = day.vehicle_type, day.depot
    return bool(kind.name or kind.depot or kind.profile != "van") or depot != Depot(
        0, depot.opens, depot.closes
    )


def fleet_data_of(day: Instance) -> dict[str, Any]:
    types = [
        {key: value for key, value in asdict(kind).items() if key != "setup_time" or value}
        | {
            "breaks": [pause._asdict() for pause in kind.breaks],
            "skills": sorted(kind.skills),
            "prices": dict(kind.prices),
        }
        for kind in day.vehicle_types
    ]
    for data in types if day.travel.profile is None else ():
        del data["profile"]
    depots = [asdict(depot) for depot in day.depots]
    return {"depots": depots, "types": types, "units": day.units, "late_by": day.late_by}


def fleet_from(data: FleetData) -> dict[str, Any]:
    """Return the fields of an `Instance`."""
    return {
        "depots": tuple(Depot(**depot) for depot in data["depots"]),
        "vehicle_types": tuple(map(_type_from, data["types"])),
        "units": tuple(data["units"]),
        "late_by": data["late_by"],
    }


def _type_from(data: TypeData) -> VehicleType:
    begins, ends = data["shift"]
    return VehicleType(
        vehicles=data["vehicles"],
        capacity=or_else(data["capacity"], math.inf),
        reloads=data["reloads"],
        name=data["name"],
        depot=data["depot"],
        further_capacities=tuple(or_else(c, math.inf) for c in data["further_capacities"]),
        speed_factor=data["speed_factor"],
        shift=(or_else(begins, -math.inf), or_else(ends, math.inf)),
        max_duration=or_else(data["max_duration"], math.inf),
        breaks=tuple(
            Break(b["length"], or_else(b["earliest"], -math.inf), or_else(b["latest"], math.inf))
            for b in data["breaks"]
        ),
        skills=frozenset(data["skills"]),
        returns=data["returns"],
        end_place=data["end_place"],
        prices=tuple(data["prices"].items()),
        setup_time=data.get("setup_time", 0.0),
        profile=data.get("profile", "van"),
    )


def fleet_faults(day: Instance, places: int) -> dict[str, bool]:
    """Return what may be wrong with a stored fleet, and whether it is."""
    depots, types, further = day.depots, day.vehicle_types, len(day.units[1:])
    names = {depot.name for depot in depots}
    named = {kind.depot for kind in types} | {request.depot for request in day.requests}
    loads = [k.further_capacities for k in types] + [r.further_sizes for r in day.requests]
    used = [depot.place for depot in depots] + [kind.end_place or 0 for kind in types]
    return {
        "has a depot or an end of routes that is not a row of its travel data": max(used) >= places,
        "has its first depot at another place than 0": depots[0].place != 0,
        "repeats the name of a depot": len(names) < len(depots),
        "repeats the name of a type": len({kind.name for kind in types}) < len(types),
        "repeats the name of a unit": len(set(day.units)) < len(day.units),
        "names a depot that it does not have": not named <= {None, *names},
        "has a depot that closes no later than it opens": any(d.closes <= d.opens for d in depots),
        "has docks without a loading time": any(d.docks and not d.loading_time for d in depots),
        "has loads or capacities that do not match its units": {*map(len, loads)} != {further},
        "has a type with prices, and no costs": not day.costs and any(k.prices for k in types),
        "has other profiles than its types": {kind.profile for kind in types}
        != {own.profile or "van" for own in day.travel.each},
        "has a shift that ends before it starts": any(k.shift[1] < k.shift[0] for k in types),
        "has breaks that cannot all be taken in order": not all(map(_has_room_for_breaks, types)),
        "has a type that reloads, and does not return to its depot": any(
            kind.reloads and (not kind.returns or kind.end_place is not None) for kind in types
        ),
    }


def _has_room_for_breaks(kind: VehicleType) -> bool:
    return all(pause.earliest <= pause.latest for pause in kind.breaks) and all(
        first.earliest + first.length <= second.latest for first, second in pairwise(kind.breaks)
    )
