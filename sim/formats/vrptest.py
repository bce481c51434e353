"""VRPTEST, the format of Kilby, Prosser and Shaw's dynamic benchmark."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.files.saving import save
from sim.files.text import stem
from sim.formats.reading import BENCHMARK_CUT_OFF, Reading
from sim.formats.sections import Sections, has_key, read_sections
from sim.model.fleet import VehicleType
from sim.model.instance import Instance, simple_day
from sim.model.request import Order
from sim.model.travel import Travel

_KNOWN = {
    *("VRPTEST", "NAME", "NUM_DEPOTS", "NUM_CAPACITIES", "NUM_VISITS", "NUM_LOCATIONS"),
    *("NUM_VEHICLES", "CAPACITIES", "SPEED", "DATA_SECTION", "DEPOTS", "DEMAND_SECTION"),
    *("LOCATION_COORD_SECTION", "DEPOT_LOCATION_SECTION", "VISIT_LOCATION_SECTION"),
    *("DURATION_SECTION", "DEPOT_TIME_WINDOW_SECTION", "TIME_WINDOW_SECTION", "TIME_AVAIL_SECTION"),
}
_FEATURES = {"MAX_TIME": "a limit on a route's duration", "ORDER": "paired pickups and deliveries"}


def is_vrptest(text: str) -> bool:
    return has_key(text, r"VRPTEST\b|NUM_VISITS\s*:")


def read_vrptest(text: str, path: Path) -> Reading:
    file = read_sections(text, path)
    if not file.has_end:
        raise InputError(f"{path}: has no EOF line; is the file cut off?")
    file.refuse_others(_KNOWN, _FEATURES)
    hours = file.rows("DEPOT_TIME_WINDOW_SECTION", 2)
    if file.number("NUM_DEPOTS") not in (None, 1) or len(hours) > 1:
        raise InputError(f"{path}: has several depots, and dvrplab can simulate only one")
    if file.number("NUM_CAPACITIES") not in (None, 1):
        raise InputError(
            f"{path}: has several kinds of capacity, and dvrplab can simulate only one"
        )
    if not hours:
        raise InputError(f"{path}: DEPOT_TIME_WINDOW_SECTION is empty")
    [(depot, (opens, closes))] = hours.items()

    visits = file.count("NUM_VISITS", 0, limits.REQUESTS)
    demands = file.rows("DEMAND_SECTION", 1)
    if visits not in (None, len(demands)):
        raise InputError(
            f"{path}: NUM_VISITS is {visits}, but DEMAND_SECTION has {len(demands)} rows"
        )
    sizes = [size for (size,) in demands.values()]
    if sizes and min(sizes) < 0 < max(sizes):
        raise InputError(f"{path}: mixes pickups with deliveries, which dvrplab cannot simulate")
    ids = list(demands)
    services = file.column("DURATION_SECTION", ids, 0.0, least=0)
    releases = file.column("TIME_AVAIL_SECTION", ids, opens, least=min(opens, 0))
    windows = [[-math.inf, math.inf]] * len(ids)
    if "TIME_WINDOW_SECTION" in file.sections:
        windows = file.table("TIME_WINDOW_SECTION", ids, 2).tolist()
    requests = tuple(
        Order(str(name), abs(size), service, release, earliest, latest)
        for name, size, service, release, (earliest, latest) in zip(
            ids, sizes, services, releases, windows, strict=True
        )
    )
    travel = Travel(_coordinates(file, depot, ids), speed=file.positive("SPEED") or 1.0)
    fleet = VehicleType(
        file.count("NUM_VEHICLES", 1, limits.VEHICLES), file.positive("CAPACITIES") or math.inf
    )
    instance = simple_day(file.text("NAME") or stem(path), requests, travel, opens, closes, fleet)
    return Reading(instance, "VRPTEST", BENCHMARK_CUT_OFF)


def _coordinates(file: Sections, depot: int, ids: list[int]) -> np.ndarray:
    spots = file.rows("LOCATION_COORD_SECTION", 2)
    if file.number("NUM_LOCATIONS") not in (None, len(spots)):
        problem = f"LOCATION_COORD_SECTION has {len(spots)} rows, which is not NUM_LOCATIONS"
        raise file.error(file.values["NUM_LOCATIONS"][0], problem)
    locations = [
        *file.table("DEPOT_LOCATION_SECTION", [depot], 1)[:, 0].tolist(),
        *file.table("VISIT_LOCATION_SECTION", ids, 1)[:, 0].tolist(),
    ]
    if missing := set(locations) - spots.keys():
        line = file.sections["LOCATION_COORD_SECTION"][0]
        raise file.error(line, f"LOCATION_COORD_SECTION lacks location {min(missing):g}")
    return np.array([spots[location] for location in locations])


def write_vrptest(instance: Instance, path: Path) -> None:
    """Write a planar day. Requests are numbered from 1, since the format has no other ids."""
    if not instance.has_plain_fleet:
        raise InputError(
            f"{path}: VRPTEST holds only one depot, and vehicles that are alike and have nothing "
            "but a capacity; write .json instead"
        )
    travel, requests, fleet = instance.travel, instance.orders, instance.vehicle_type
    is_plain = instance.loading == "bulk" and fleet.reloads and travel.detour == 1
    coordinates = instance.legs.coordinates
    if coordinates is None or travel.geographic or travel.has_shortcuts or not is_plain:
        raise InputError(
            f"{path}: VRPTEST holds only exact straight roads on a plane, with bulk loading and "
            "reloads; write .json instead"
        )
    capacity = min(fleet.capacity, sum(request.size for request in requests) + 1)
    lines = [
        "VRPTEST 1.0",
        f"NAME: {' '.join(instance.name.split())}",
        "NUM_DEPOTS: 1",
        "NUM_CAPACITIES: 1",
        f"NUM_VISITS: {len(requests)}",
        f"NUM_LOCATIONS: {len(requests) + 1}",
        f"NUM_VEHICLES: {fleet.vehicles or len(requests)}",
        f"CAPACITIES: {_spelt(capacity)}",
        *([f"SPEED: {_spelt(travel.speed)}"] if travel.speed != 1 else []),
        "DATA_SECTION",
        *_section("DEPOTS", [()], first=0),
        *_section("DEMAND_SECTION", [(-request.size,) for request in requests]),
        *_section("LOCATION_COORD_SECTION", coordinates.tolist(), first=0),
        *_section("DEPOT_LOCATION_SECTION", [(0,)], first=0),
        *_section("VISIT_LOCATION_SECTION", [(n + 1,) for n in range(len(requests))]),
        *_section("DURATION_SECTION", [(request.service,) for request in requests]),
        *_section("DEPOT_TIME_WINDOW_SECTION", [(instance.opens, instance.closes)], first=0),
        *_section("TIME_AVAIL_SECTION", [(max(r.release, instance.opens),) for r in requests]),
    ]
    if any(math.isfinite(r.earliest) or math.isfinite(r.latest) for r in requests):
        opens, closes = instance.opens, instance.closes
        windows = [
            (min(max(r.earliest, opens), r.latest), max(min(r.latest, closes), r.earliest))
            for r in requests
        ]
        lines += _section("TIME_WINDOW_SECTION", windows)
    save(path, "\n".join([*lines, "EOF", ""]))


def _section(name: str, rows: Iterable[Iterable[float]], first: int = 1) -> list[str]:
    numbered = enumerate(rows, first)
    return [name, *("  " + " ".join(map(_spelt, (key, *row))) for key, row in numbered)]


def _spelt(number: float) -> str:
    return repr(number + 0.0).removesuffix(".0")
