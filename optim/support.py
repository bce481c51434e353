"""What a day asks of its optimizer, and whether the optimizer says that it can do it."""

import math
from collections.abc import Callable, Collection
from typing import NamedTuple

from sim.errors import InputError, suggestion
from sim.model.fleet import VehicleType
from sim.model.instance import Instance


class Feature(NamedTuple):
    meaning: str
    is_needed: Callable[[Instance], bool]


def _has_missing_roads(day: Instance) -> bool:
    matrices = (day.travel.distances, day.travel.durations)
    return any(matrix is not None and matrix.max() == math.inf for matrix in matrices)


def _of_a_type(meaning: str, has_it: Callable[[VehicleType], bool]) -> Feature:
    return Feature(meaning, lambda day: any(map(has_it, day.vehicle_types)))


def _has_types(day: Instance) -> bool:
    first, *others = day.vehicle_types
    return bool(others or first.prices) or first.speed_factor != 1


FEATURES = {
    "capacity": Feature(
        "a limit on a vehicle's load",
        lambda day: any(math.isfinite(kind.capacity) for kind in day.vehicle_types),
    ),
    "windows": Feature("time windows", lambda day: day.with_windows > 0),
    "per_request": Feature("parcels loaded at the depot", lambda day: day.loading == "per_request"),
    "matrix_only": Feature(
        "places without coordinates", lambda day: day.travel.coordinates is None
    ),
    "missing_roads": Feature("places with no road between them", _has_missing_roads),
    "several_depots": Feature("several depots", lambda day: len(day.depots) > 1),
    "vehicle_types": Feature("vehicles that differ", _has_types),
    "several_loads": Feature("loads in several units", lambda day: len(day.units) > 1),
    "shifts": _of_a_type("shifts", lambda kind: kind.shift != VehicleType().shift),
    "max_duration": _of_a_type("a longest duration", lambda kind: kind.max_duration < math.inf),
    "breaks": _of_a_type("breaks", lambda kind: bool(kind.breaks)),
    "skills": Feature("skills", lambda day: any(request.skills for request in day.requests)),
    "open_routes": _of_a_type(
        "routes that do not end at their depot",
        lambda kind: not kind.returns or kind.end_place is not None,
    ),
    "loading_time": Feature(
        "a loading time at the depot", lambda day: any(d.loading_time for d in day.depots)
    ),
    "late_by": Feature("lateness that may be planned", lambda day: day.late_by > 0),
    "costs": Feature("prices to minimise", lambda day: day.costs is not None),
    "setup_time": _of_a_type("a setup time at each address", lambda kind: kind.setup_time > 0),
    "pairs": Feature("pickups, with a delivery or for the depot", lambda day: day.has_pickups),
}

# What an optimizer supports if it does not say. Plug-ins rely on this, so it never grows.
UNDECLARED = ("capacity", "windows", "per_request", "matrix_only", "missing_roads")
EVERYTHING = tuple(FEATURES)


def supported_by(optimizer: object, name: str) -> Collection[str]:
    declared = getattr(optimizer, "supported_features", None)
    if declared is None:
        return UNDECLARED
    where = f"optimizer: the supported_features of {name}"
    if isinstance(declared, str) or not isinstance(declared, Collection):
        raise InputError(f"{where} must be a list of names, and is {declared!r:.60}")
    if unknown := [str(feature) for feature in declared if feature not in list(FEATURES)]:
        raise InputError(
            f"{where} has the unknown '{unknown[0]}'. {suggestion(unknown[0], FEATURES)}"
        )
    return declared


def lacking(supported: Collection[str], day: Instance) -> list[str]:
    unsupported = (key for key in FEATURES if key not in supported)
    return [key for key in unsupported if FEATURES[key].is_needed(day)]


def refuse_unsupported(optimizer: object, name: str, day: Instance) -> None:
    if missing := lacking(supported_by(optimizer, name), day):
        needs = " and ".join(f"{key} ({FEATURES[key].meaning})" for key in missing)
        unpriced = ", or take the scenario's prices away with costs=null" * (missing == ["costs"])
        raise InputError(
            f"optimizer: this day needs {needs}, which {name} does not list in its "
            f"supported_features. Choose an optimizer that does{unpriced}."
        )
    for price in getattr(optimizer, "unsupported_prices", ()):
        if getattr(day.costs, price, 0):
            raise InputError(
                f"costs.{price}: {name} cannot plan for this price. "
                "Set it to 0, or choose another optimizer."
            )
