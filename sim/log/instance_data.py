"""An instance as plain data, for a log's header or a .json file. Nothing is lost."""

import math
from dataclasses import asdict
from typing import Annotated, Any, NotRequired, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from sim import limits
from sim.errors import InputError
from sim.model.costs import Costs
from sim.model.fleet import VehicleType
from sim.model.instance import DEPOT_ID, Instance, Loading, simple_day
from sim.model.request import Order
from sim.model.travel import Floats, Rounding, Travel

_Number = Annotated[float, Field(ge=-100 * limits.MAGNITUDE, le=100 * limits.MAGNITUDE)]
_Amount = Annotated[float, Field(ge=0, le=100 * limits.MAGNITUDE)]
_Positive = Annotated[float, Field(gt=0, le=limits.MAGNITUDE)]


class RequestColumns(TypedDict):
    """One entry a request in each list. A null leaves that side of the window open.

    `place` is a row of the travel data. Without it, the requests have a row each, in their order.
    """

    id: Annotated[list[str], Field(max_length=limits.REQUESTS)]
    size: list[_Amount]
    service: list[_Amount]
    release: list[_Number]
    earliest: list[_Number | None]
    latest: list[_Number | None]
    place: NotRequired[list[Annotated[int, Field(ge=0)]]]
    value: NotRequired[list[_Amount]]


class CostData(TypedDict):
    """A price of 0 is none."""

    per_vehicle: _Amount
    per_owned_vehicle: _Amount
    per_distance: _Amount
    per_hour: _Amount
    per_driving_hour: _Amount
    per_overtime_hour: _Amount
    per_late_hour: _Amount
    per_waiting_hour: _Amount
    per_rejection: _Amount


class TravelData(TypedDict):
    """A row for each place; row 0 is the depot's. A null in a matrix is an unreachable pair."""

    coordinates: list[tuple[_Number, _Number]] | None
    geographic: bool
    distances: list[list[_Amount | None]] | None
    durations: list[list[_Amount | None]] | None
    speed: _Positive
    detour: _Positive
    rounding: Rounding


class InstanceData(TypedDict):
    """The day before any cut-off. `vehicles` and `capacity` are null where there is no limit."""

    name: str
    opens: _Number
    closes: _Number
    clock: bool
    vehicles: Annotated[int, Field(ge=1, le=limits.VEHICLES)] | None
    capacity: _Positive | None
    reloads: bool
    loading: Loading
    assumptions: list[str]
    requests: RequestColumns
    travel: TravelData
    costs: NotRequired[CostData]


_FIELDS = ("id", "size", "service", "release", "earliest", "latest")


def data_of(instance: Instance) -> dict[str, Any]:
    """Return data for orjson, which writes arrays as lists and infinities as null."""
    travel = {name: getattr(instance.travel, name) for name in TravelData.__annotations__}
    columns = {name: [getattr(r, name) for r in instance.orders] for name in _FIELDS}
    if not instance.legs.has_own_places:
        columns["place"] = instance.legs.places[1:].tolist()
    if instance.has_values:
        columns["value"] = [request.value for request in instance.requests]
    return {
        "name": instance.name,
        "opens": instance.opens,
        "closes": instance.closes,
        "clock": instance.clock,
        "vehicles": instance.vehicle_type.vehicles,
        "capacity": instance.vehicle_type.capacity,
        "reloads": instance.vehicle_type.reloads,
        "loading": instance.loading,
        "assumptions": instance.assumptions,
        "requests": columns,
        "travel": {
            name: np.ascontiguousarray(value) if isinstance(value, np.ndarray) else value
            for name, value in travel.items()
        },
        **({"costs": asdict(instance.costs)} if instance.costs else {}),
    }


def instance_from(data: InstanceData, where: object) -> Instance:
    """Build an instance from data whose types have been validated."""
    columns, roads = data["requests"], data["travel"]
    ids = columns["id"]
    values = columns.get("value", [0.0] * len(ids))
    rows = zip(*map(cast(dict[str, Any], columns).__getitem__, _FIELDS), values, strict=True)
    try:
        orders = tuple(
            Order(name, size, service, release, _or(first, -math.inf), _or(last, math.inf), value)
            for name, size, service, release, first, last, value in rows
        )
        own = columns.get("place", range(1, len(ids) + 1))
        given = roads["coordinates"] or roads["distances"] or roads["durations"] or ()
        places = len(given) if "place" in columns else len(ids) + 1
        if len(own) != len(ids):
            raise ValueError(own)
        travel = Travel(
            _array(roads["coordinates"], (places, 2)),
            roads["geographic"],
            _array(roads["distances"], (places, places)),
            _array(roads["durations"], (places, places)),
            roads["speed"],
            roads["detour"],
            roads["rounding"],
        )
    except ValueError:
        raise InputError(f"{where}: the instance's lists differ in length") from None
    faults = {
        "has neither coordinates nor distances": not (roads["coordinates"] or roads["distances"]),
        "has a place that is not a row of its travel data": max(own, default=0) >= places,
        "repeats an id, or uses `depot` as one": len({DEPOT_ID, *ids}) <= len(ids),
        "closes no later than it opens": data["closes"] <= data["opens"],
        "has a window that ends before it starts": any(r.latest < r.earliest for r in orders),
    }
    if fault := next((fault for fault, holds in faults.items() if holds), None):
        raise InputError(f"{where}: the instance {fault}")
    day = simple_day(
        data["name"],
        orders,
        travel,
        data["opens"],
        data["closes"],
        VehicleType(data["vehicles"], data["capacity"] or math.inf, data["reloads"]),
        places=own,
        costs=Costs(**data["costs"]) if "costs" in data else None,
        loading=data["loading"],
        clock=data["clock"],
        assumptions=tuple(data["assumptions"]),
    )
    # A file may have rows that no request uses.
    return day.among(range(1, len(ids) + 1)) if "place" in columns else day


def _or(time: float | None, otherwise: float) -> float:
    return otherwise if time is None else time


def _array(rows: list[Any] | None, shape: tuple[int, int]) -> Floats | None:
    if rows is None:
        return None
    values = np.array(rows, dtype=np.float64)
    if values.shape != shape:
        raise ValueError(values.shape)
    return np.where(np.isnan(values), math.inf, values)
