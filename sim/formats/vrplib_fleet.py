"""The vehicles of a VRPLIB instance, as PyVRP's dialect gives them: a row for each."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from sim import limits
from sim.formats.sections import Sections
from sim.model.costs import Costs
from sim.model.fleet import VehicleType

_DEPOT = "VEHICLES_DEPOT_SECTION"
_ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"
_RELOAD = "VEHICLES_RELOAD_DEPOT_SECTION"
_FIXED_COST, _DISTANCE_COST = "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"
_DURATION = "VEHICLES_MAX_DURATION"
# Each is a key that holds for all vehicles, or a section.
_FIGURES = ("CAPACITY", _DURATION, _FIXED_COST, _DISTANCE_COST)
_SECTIONS = (_DEPOT, _ALLOWED, _RELOAD, *(f"{key}_SECTION" for key in _FIGURES))
FLEET_KEYS = frozenset({"VEHICLES", *_FIGURES, *_SECTIONS})
_OF_PLAIN_FLEETS = {"VEHICLES", "CAPACITY", _RELOAD}

# Whole costs of a unit of distance from here up are taken for hundredths, in a file of type HFVRP.
_LEAST_IN_HUNDREDTHS = 10
_IN_HUNDREDTHS = "The vehicles' costs are in hundredths, as in PyVRP's HFVRP instances."


class Fleet(NamedTuple):
    types: tuple[VehicleType, ...]
    skills: dict[int, frozenset[str]]
    """What each client needs, if not every vehicle may serve it."""
    costs: Costs
    assumptions: tuple[str, ...]


def has_rich_fleet(file: Sections) -> bool:
    return bool((FLEET_KEYS - _OF_PLAIN_FLEETS) & {*file.values, *file.sections})


def read_fleet(file: Sections, depots: Sequence[int], clients: Sequence[int]) -> Fleet:
    """Each run of vehicles that are alike becomes a type, so that they keep their numbers."""
    count = file.count("VEHICLES", 1, limits.VEHICLES)
    listed = [name for name in _SECTIONS if name in file.sections]
    if listed and count is None:
        raise file.error(file.sections[listed[0]][0], f"{listed[0]} needs the key VEHICLES")
    vehicles = range(1, (count or 1) + 1)
    homes = _homes(file, vehicles, depots)
    prices, assumptions = _prices(file, vehicles)
    are_alike = len(set(prices)) == 1
    skills, needs = _skills(file, vehicles, clients)
    each = [
        VehicleType(
            capacity=capacity,
            reloads=reloads,
            depot=str(home) if len(depots) > 1 else None,
            max_duration=duration,
            skills=own_skills,
            prices=() if are_alike else (("per_distance", price[1]), ("per_vehicle", price[0])),
        )
        for capacity, reloads, home, duration, own_skills, price in zip(
            _limits(file, "CAPACITY", vehicles),
            _reloads(file, vehicles, homes),
            homes,
            _limits(file, _DURATION, vehicles),
            skills,
            prices,
            strict=True,
        )
    ]
    types = [replace(kind, vehicles=count and len(list(run))) for kind, run in groupby(each)]
    if len(types) > 1:
        types = [replace(kind, name=f"type_{n}") for n, kind in enumerate(types, 1)]
    fixed, per_distance = prices[0] if are_alike else (0.0, 1.0)
    costs = Costs(per_vehicle=fixed, per_distance=per_distance)
    return Fleet(tuple(types), needs, costs, assumptions)


def _figures(file: Sections, key: str, vehicles: range, default: float) -> list[float]:
    section, for_all = f"{key}_SECTION", file.number(key)
    if for_all is not None and section in file.sections:
        raise file.error(file.values[key][0], f"{key} and {section} are both given; keep one")
    return file.column(section, vehicles, default if for_all is None else for_all, least=0)


def _limits(file: Sections, key: str, vehicles: range) -> list[float]:
    file.positive(key)
    figures = _figures(file, key, vehicles, math.inf)
    if 0 in figures:
        problem = f"in {key}_SECTION, vehicle {figures.index(0) + 1} has 0; it must be above 0"
        raise file.error(file.sections[f"{key}_SECTION"][0], problem)
    return figures


def _prices(file: Sections, vehicles: range) -> tuple[list[tuple[float, float]], tuple[str, ...]]:
    """Return each vehicle's fixed cost and cost of a unit of distance, and what was assumed."""
    fixed = _figures(file, _FIXED_COST, vehicles, 0.0)
    rates = _figures(file, _DISTANCE_COST, vehicles, 1.0)
    is_scaled = file.text("TYPE").upper() == "HFVRP" and all(
        rate.is_integer() and rate >= _LEAST_IN_HUNDREDTHS for rate in rates
    )
    unit = 100 if is_scaled else 1
    prices = [(cost / unit, rate / unit) for cost, rate in zip(fixed, rates, strict=True)]
    return prices, (_IN_HUNDREDTHS,) if is_scaled else ()


def _homes(file: Sections, vehicles: range, depots: Sequence[int]) -> list[int]:
    if len(depots) > 1 and _DEPOT not in file.sections:
        problem = f"there are several depots, so {_DEPOT} must give the depot of each vehicle"
        raise file.error(file.sections["DEPOT_SECTION"][0], problem)
    homes = file.column(_DEPOT, vehicles, depots[0], least=0)
    for vehicle, home in zip(vehicles, homes, strict=True):
        if home not in depots:
            problem = f"in {_DEPOT}, vehicle {vehicle} is at {home:g}, which is not a depot"
            raise file.error(file.sections[_DEPOT][0], problem)
    return list(map(int, homes))


def _lists(file: Sections, name: str, vehicles: range) -> dict[int, tuple[int, frozenset[float]]]:
    """Return the line and the nodes of each vehicle that a section has a row for."""
    rows: dict[int, tuple[int, frozenset[float]]] = {}
    for line, text in file.lines(name):
        vehicle, *nodes = file.numbers(line, text, name)
        if not vehicle.is_integer() or int(vehicle) not in vehicles or vehicle in rows:
            problem = f"vehicle {vehicle:g} is repeated, or not one of 1 to {len(vehicles)}"
            raise file.error(line, f"in {name}, {problem}")
        rows[int(vehicle)] = line, frozenset(nodes)
    return rows


def _reloads(file: Sections, vehicles: range, homes: Sequence[int]) -> list[bool]:
    if _RELOAD not in file.sections:
        return [file.text("TYPE").upper().startswith("MT")] * len(vehicles)
    rows = _lists(file, _RELOAD, vehicles)
    for vehicle, (line, depots) in rows.items():
        if depots - {homes[vehicle - 1]}:
            problem = "a reload at another depot than the vehicle's own"
            raise file.error(line, f"{problem} is not something that dvrplab can simulate")
    return [vehicle in rows and bool(rows[vehicle][1]) for vehicle in vehicles]


def _skills(
    file: Sections, vehicles: range, clients: Sequence[int]
) -> tuple[list[frozenset[str]], dict[int, frozenset[str]]]:
    """Return the vehicles' skills and the clients'. Clients of the same vehicles share one."""
    if _ALLOWED not in file.sections:
        return [frozenset()] * len(vehicles), {}
    rows, known = _lists(file, _ALLOWED, vehicles), frozenset(clients)
    if missing := [vehicle for vehicle in vehicles if vehicle not in rows]:
        raise file.error(file.sections[_ALLOWED][0], f"{_ALLOWED} lacks vehicle {missing[0]}")
    for line, nodes in rows.values():
        if strangers := nodes - known:
            raise file.error(line, f"in {_ALLOWED}, {min(strangers):g} is not a client")
    names: dict[tuple[int, ...], str] = {}
    needs = {}
    for client in clients:
        allowed = tuple(vehicle for vehicle in vehicles if client in rows[vehicle][1])
        if len(allowed) < len(vehicles):
            needs[client] = frozenset({names.setdefault(allowed, f"group_{len(names) + 1}")})
    skills = [frozenset(name for who, name in names.items() if v in who) for v in vehicles]
    return skills, needs
